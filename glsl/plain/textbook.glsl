uniform sampler2D shadow_map;
uniform float bias, slope_bias;

// 1 in the light, 0 in shadow.
float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w;  // the perspective divide
    coord = coord * 0.5 + 0.5;                   // from -1..1 to 0..1
#ifndef PCF
    float occluder = texture(shadow_map, coord.xy).r;
#endif
    float receiver = coord.z;
    float offset = bias + slope_bias / (max(abs(dot(normal, to_light)), 0.05) * light_clip.w);
#ifdef PCF
    vec2 texel = 1.0 / vec2(textureSize(shadow_map, 0));
    float shadow = 0.0;
    for (int x = -1; x <= 1; x++) {
        for (int y = -1; y <= 1; y++) {
            float occluder = texture(shadow_map, coord.xy + vec2(x, y) * texel).r;
            shadow += receiver - offset > occluder ? 1.0 : 0.0;
        }
    }
    shadow /= 9.0;
#else
    float shadow = receiver - offset > occluder ? 1.0 : 0.0;
#endif
    return receiver > 1.0 ? 1.0 : 1.0 - shadow;  // past the far plane, or behind the light
}
