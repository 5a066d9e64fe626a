uniform sampler2D shadow_map;

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w * 0.5 + 0.5;
    return float(coord.z - 0.002 <= texture(shadow_map, coord.xy).r);
}
