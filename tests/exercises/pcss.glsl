uniform sampler2D shadow_map;
uniform float light_radius, light_near, light_far, light_width;

vec2 disc(int i) {
    return sqrt((float(i) + 0.5) / 32.0) * vec2(cos(2.399963 * float(i)), sin(2.399963 * float(i)));
}

float occluder_distance(vec2 st) {
    return light_near * light_far / mix(light_far, light_near, texture(shadow_map, st).r);
}

float spread(float receiver, float blocker) {
    return light_radius * (receiver - blocker) / blocker / (light_width * receiver);
}

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec2 st = light_clip.xy / light_clip.w * 0.5 + 0.5, found = vec2(0.0);
    float receiver = light_clip.w - 0.3, lit = 0.0;
    for (int i = 0; i < 32; i++) {
        float occluder = occluder_distance(st + spread(light_clip.w, light_near) * disc(i));
        if (occluder < receiver) found += vec2(occluder, 1.0);
    }
    if (found.y == 0.0) return 1.0;
    float radius = spread(light_clip.w, found.x / found.y);
    for (int i = 0; i < 32; i++) lit += float(occluder_distance(st + radius * disc(i)) >= receiver);
    return lit / 32.0;
}
