// Exercise 4: percentage-closer soft shadows, under a spot.
uniform sampler2D shadow_map;
uniform float light_radius, light_near, light_far;
uniform float light_width;  // of the light's frustum, at distance 1
uniform float bias = 0.15;  // 0 to 0.5: as a distance
uniform float radius = 0.01;  // 0 to 0.05: of the filter, as a fraction of the map

const int TAPS = 32;

// A point of a Vogel disc of radius 1.
vec2 disc(int i) {
    float angle = 2.399963 * float(i);
    return sqrt((float(i) + 0.5) / float(TAPS)) * vec2(cos(angle), sin(angle));
}

// The distance along the light's axis of what the map holds. The point's own is light_clip.w.
float occluder_distance(vec2 st) {
    return light_near * light_far / mix(light_far, light_near, texture(shadow_map, st).r);
}

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec2 st = light_clip.xy / light_clip.w * 0.5 + 0.5;
    float receiver = light_clip.w - bias;
    // 1. Search around st for blockers, and find their mean distance.
    // 2. By similar triangles the penumbra's radius at the point is light_radius * (receiver - blocker) / blocker.
    // 3. Filter over that, in place of `radius`. The map is light_width * receiver wide there.
    float lit = 0.0;
    for (int i = 0; i < TAPS; i++) lit += float(occluder_distance(st + radius * disc(i)) >= receiver);
    return lit / float(TAPS);
}
