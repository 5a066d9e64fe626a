in vec3 position;
flat in int id;
#include "surface/cut_out.glsl"

#ifdef ID_AND_DEPTH
uniform sampler2D ramp;
uniform vec4 id_light;
uniform vec2 object_range;  // where this object starts, and one over its depth

float object_depth() {
    float away = id_light.w == 0.0 ? -dot(id_light.xyz, position) : distance(id_light.xyz, position);
    return (away - object_range.x) * object_range.y;
}

// The ID in red, which of eight ranges in green, and the depth within it in blue. Alpha takes IDs past 255.
vec4 code(float depth) {
    float s = clamp(depth, 0.0, 0.9999) * float(RANGES) / 8.0;
    return vec4(textureLod(ramp, vec2(s, (float(id & 255) + 0.5) / 256.0), 0.0).rgb, float(id >> 8) / 255.0);
}
#else
vec4 code() {
    return vec4(ivec4(id >> 16, id >> 8, id, 255) & 255) / 255.0;
}
#endif
