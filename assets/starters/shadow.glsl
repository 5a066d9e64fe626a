// A shadow test of your own. Save this file, and the picture follows.
//
// Declare any of these floats to have them set:
//   map_size               texels a side
//   light_near, light_far  the light's planes; a sun's near is 0
//   light_width            of the light's frustum: a spot's at distance 1, a sun's anywhere
//   light_radius           of an area light
uniform sampler2D shadow_map;  // depths from the light, 0 to 1

// Any other float gets a slider.
uniform float bias = 0.002;  // 0 to 0.02: how far behind the map a point may lie and still be lit

// 1 in the light, 0 in shadow. The normal and the direction to the light have unit length.
float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    vec3 coord = light_clip.xyz / light_clip.w * 0.5 + 0.5;
    float occluder = texture(shadow_map, coord.xy).r;
    float receiver = min(coord.z, 1.0);
    return receiver - bias > occluder ? 0.0 : 1.0;
}
