// Exercise 2: bias. No value of this slider is right for the whole picture.
uniform sampler2D shadow_map;
uniform float map_size;  // texels a side
uniform float constant = 0.0;  // 0 to 0.05: the same bias everywhere

float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w * 0.5 + 0.5;
    // A texel holds the depth at its centre. How much does a surface's depth change across one, if the light meets it
    // at an angle whose cosine is dot(normal, to_light)? Add a float of your own to scale that.
    float offset = constant;
    return coord.z - offset > texture(shadow_map, coord.xy).r ? 0.0 : 1.0;
}
