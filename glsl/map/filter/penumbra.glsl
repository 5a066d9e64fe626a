// An area light as a point sees it, in the map's terms. This holds under any warp.
uniform float light_radius;
uniform float first_casters[LAYERS];  // the least depth of a caster

struct Penumbra {
    mat2 across;      // s and t for one unit of the world across the light's ray
    float per_depth;  // units of the world along it for one of depth
    float to_light;
    float depth;      // the point's own, with no bias
    float max_gap;    // from the first caster to it
    float min_radius;
};

Penumbra penumbra_at(ShadowCoord coord, float min_texels) {
    vec3 to_light = map_light.xyz - coord.point * map_light.w;
    vec3 l = normalize(to_light), u = normalize(cross(l, abs(l.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0))), v = cross(l, u);
    float nudge = 1e-3 * length(coord.point);
    vec3 here = project(coord.layer, coord.point);
    mat2 across = mat2(project(coord.layer, coord.point + u * nudge).st - here.st, project(coord.layer, coord.point + v * nudge).st - here.st) / nudge;
    float per_depth = nudge / max(here.z - project(coord.layer, coord.point + l * nudge).z, 1e-12);
    float min_radius = min_texels / min(length(across[0] * map_size), length(across[1] * map_size));
    return Penumbra(across, per_depth, length(to_light), here.z, here.z - first_casters[int(coord.layer.index)], min_radius);
}

// The radius of the penumbra behind a blocker that is nearer to the light by some depth, from similar triangles.
float spread(Penumbra penumbra, float depth) {
    float gap = depth * penumbra.per_depth;
    float radius = light_radius * gap / (map_light.w == 0.0 ? 1.0 : max(penumbra.to_light - gap, 0.05 * penumbra.to_light));
    return max(radius, penumbra.min_radius);
}
