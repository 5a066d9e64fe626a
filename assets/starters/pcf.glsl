// Exercise 3: percentage-closer filtering.
uniform sampler2D shadow_map;
uniform float map_size;  // texels a side
uniform float bias = 0.02;  // 0 to 0.1: a wider filter needs more

float compare(vec2 st, float depth) {
    return depth - bias > texture(shadow_map, st).r ? 0.0 : 1.0;
}

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w * 0.5 + 0.5;
    // Compare at several places around this one, and return the mean. A texel is 1.0 / map_size wide.
    return compare(coord.xy, coord.z);
}
