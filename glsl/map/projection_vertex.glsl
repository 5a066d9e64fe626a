// (s, t, r, q) are linear in position, so they can be found at the vertices and interpolated.
uniform mat4 map_from_world[LAYERS];
out vec4 map_strq[LAYERS];
#ifdef LAYERED
uniform vec4 partition_planes[LAYERS];
out float scores[LAYERS];
#endif

void project_into_map(vec3 point) {
    for (int i = 0; i < LAYERS; i++) {
        map_strq[i] = map_from_world[i] * vec4(point, 1.0);
#ifdef LAYERED
        scores[i] = dot(partition_planes[i], vec4(point, 1.0));
#endif
#ifdef DIVIDE_AT_VERTICES
        map_strq[i] /= map_strq[i].q;  // the mistake: s / q and t / q are not linear across a triangle
#endif
    }
}
