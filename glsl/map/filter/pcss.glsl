// Percentage-closer soft shadows: find how far away the blockers are, then filter over the light's disc as they
// project it onto the receiver.
#include "map/filter/noise.glsl"
uniform float light_radius;

// A Vogel disc of radius 1, turned differently at each pixel.
vec2 disc(int i) {
    float angle = 2.399963 * float(i) + 6.283185 * noise(0.0);
    return sqrt((float(i) + 0.5) / float(TAPS)) * vec2(cos(angle), sin(angle));
}

// The radius of the penumbra behind a blocker that is `gap` away, by similar triangles.
float spread(float gap, float to_light) {
    return light_radius * gap / (map_light.w == 0.0 ? 1.0 : max(to_light - gap, 0.05 * to_light));
}

float filtered(ShadowCoord coord) {
    // What one unit of the world comes to in the map, across the light's ray and along it. This holds under any warp.
    vec3 to_light = map_light.xyz - coord.point * map_light.w;
    vec3 l = normalize(to_light), u = normalize(cross(l, abs(l.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0))), v = cross(l, u);
    float nudge = 1e-3 * length(coord.point);
    vec3 here = project(coord.layer, coord.point);
    mat2 across = mat2(project(coord.layer, coord.point + u * nudge).st - here.st, project(coord.layer, coord.point + v * nudge).st - here.st) / nudge;
    float per_depth = nudge / max(here.z - project(coord.layer, coord.point + l * nudge).z, 1e-12);
    float min_radius = 1.5 / length(across[0] * map_size), max_radius = 0.25 / length(across[0]);

    // No blocker is nearer to the light than the near plane.
    float gap = here.z * per_depth;
    float search = clamp(spread(gap, length(to_light)), min_radius, max_radius);
    float blockers = 0.0, sum = 0.0;
    for (int i = 0; i < TAPS; i++) {
        // Denser toward the middle, where a thin blocker matters most.
        vec2 offset = across * disc(i) * length(disc(i)) * search;
        float depth = occluder_depth(coord, offset), blocks = float(depth < receiver_depth(coord, offset));
        blockers += blocks;
        sum += blocks * (here.z - depth);
    }

    gap = sum / max(blockers, 1.0) * per_depth;
    float penumbra = clamp(spread(gap, length(to_light)), min_radius, search);
    float lit = 0.0;
    for (int i = 0; i < TAPS; i++) lit += compare(coord, across * disc(i) * penumbra);
    return here.z > 0.0 ? lit / float(TAPS) : 1.0;
}
