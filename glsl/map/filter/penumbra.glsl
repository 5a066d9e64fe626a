// An area light as a point sees it, in the map's terms. This holds under any warp.
uniform float light_radius;
#ifdef CUBE_FACES
uniform float nearest_caster;  // its distance from the light
#else
uniform float first_casters[LAYERS];  // the least depth of a caster
#endif

struct Penumbra {
    mat2 across;      // the change in s and t for one unit of the world across the light's ray
    vec2 w_growth;    // the relative change in w
    vec2 tilt;        // the change in depth
    float per_depth;  // units of the world along the ray for one of depth
    float to_light;
    float depth;      // the point's own, with no bias
    float max_gap;    // from the first caster to it
    vec2 min_radii;   // that span the fewest texels allowed, in s and in t
};

Penumbra penumbra_at(ShadowCoord coord, float min_texels) {
    vec3 to_light = map_light.xyz - coord.point * map_light.w;
    vec3 l = normalize(to_light), u = normalize(cross(l, abs(l.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0))), v = cross(l, u);
    float nudge = 1e-3 * length(coord.point);
    vec3 here = project(coord.layer, coord.point);
    vec3 du = project(coord.layer, coord.point + u * nudge) - here, dv = project(coord.layer, coord.point + v * nudge) - here;
    vec4 w = transpose(coord.layer.map_from_world)[3];
    Penumbra p;
    p.across = mat2(du.st, dv.st) / nudge;
    p.w_growth = w.xyz * mat2x3(u, v) / dot(w, vec4(coord.point, 1.0));
    p.tilt = vec2(du.z, dv.z) / nudge;
    p.per_depth = nudge / max(here.z - project(coord.layer, coord.point + l * nudge).z, 1e-12);
    p.to_light = length(to_light);
    p.depth = here.z;
#ifdef CUBE_FACES
    p.max_gap = (p.to_light - nearest_caster) / p.per_depth;
#else
    p.max_gap = here.z - first_casters[int(coord.layer.index)];
#endif
    mat2 rows = transpose(p.across);
    p.min_radii = min_texels / (vec2(length(rows[0]), length(rows[1])) * map_size);
    return p;
}

// The distance from the light of what lies deeper than the point by some depth, over the point's own. For a sun it is 1.
float relative_distance(Penumbra p, float deeper) {
    return max(1.0 + map_light.w * deeper * p.per_depth / p.to_light, 0.01);
}

// The radius of the penumbra behind a blocker that is nearer to the light by some depth, from similar triangles.
float spread(Penumbra penumbra, float depth) {
    float gap = depth * penumbra.per_depth;
    float radius = light_radius * gap / (map_light.w == 0.0 ? 1.0 : max(penumbra.to_light - gap, 0.05 * penumbra.to_light));
    return max(radius, min(penumbra.min_radii.s, penumbra.min_radii.t));
}
