uniform samplerCube shadow_map;
uniform float far, bias;

// 1 in the light, 0 in shadow. The direction picks a face, and a texel in it.
float visibility(vec3 from_light, vec3 normal) {
    vec3 ray = normalize(from_light);
    float texel = 2.0 / float(textureSize(shadow_map, 0).x);  // at distance 1
    float receiver = length(from_light) / far;
    float offset = bias * texel * receiver / max(abs(dot(normal, ray)), 0.05);
#ifdef PCF
    vec3 u = normalize(cross(ray, abs(ray.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0))), v = cross(ray, u);
    float shadow = 0.0;
    for (int x = -1; x <= 1; x++) {
        for (int y = -1; y <= 1; y++) {
            float occluder = texture(shadow_map, ray + (float(x) * u + float(y) * v) * texel).r;
            shadow += receiver - offset > occluder ? 1.0 : 0.0;
        }
    }
    return 1.0 - shadow / 9.0;
#else
    float occluder = texture(shadow_map, ray).r;
    return receiver - offset > occluder ? 0.0 : 1.0;
#endif
}
