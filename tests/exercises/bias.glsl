uniform sampler2D shadow_map;
uniform float map_size, light_width, light_far;

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w * 0.5 + 0.5;
    float c = max(dot(normal, to_light), 0.05), texel = light_width / map_size / light_far;
    return float(coord.z - 1e-4 - 0.7 * texel * sqrt(1.0 - c * c) / c <= texture(shadow_map, coord.xy).r);
}
