uniform sampler2D shadow_map;
uniform float map_size;
uniform float spacing = 1.0;

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w * 0.5 + 0.5;
    float lit = 0.0;
    for (int i = 0; i < 25; i++) {
        vec2 offset = (vec2(i % 5, i / 5) - 2.0) * spacing / map_size;
        lit += float(coord.z - 0.04 <= texture(shadow_map, coord.xy + offset).r);
    }
    return lit / 25.0;
}
