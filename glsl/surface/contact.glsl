// Screen-space contact shadows: a short march toward the light, through the eye's depth buffer.
#include "map/filter/noise.glsl"
uniform sampler2D eye_depths;
uniform mat4 screen_from_world;  // to (s, t, r, q) of that buffer
uniform mat4 eye_from_screen;
uniform vec4 contact_light;
uniform float contact_length;    // in heights of the picture
uniform float contact_thickness; // in lengths of the march
uniform float picture_height;    // in the world, where q is 1

const int CONTACT_STEPS = 24;

// The distance in front of the eye that a value of the depth buffer stands for.
float distance_at(float depth) {
    vec4 point = eye_from_screen * vec4(0.5, 0.5, depth, 1.0);
    return -point.z / point.w;
}

float contact_visibility(vec3 position) {
    float height = picture_height * (screen_from_world * vec4(position, 1.0)).q;
    float pixel = height / float(textureSize(eye_depths, 0).y);
    vec3 to_light = contact_light.xyz - position * contact_light.w;
    float reach = min(contact_length * height, contact_light.w == 0.0 ? 1e30 : length(to_light));
    // A depth is that of its pixel's centre, so the ray starts a pixel clear of its own surface.
    vec3 normal = normalize(cross(dFdx(position) / pixel, dFdy(position) / pixel));
    vec4 start = screen_from_world * vec4(position + pixel * normal, 1.0);
    vec4 ray = screen_from_world * vec4(reach * normalize(to_light), 0.0);
    // The buffer holds surfaces, not solids, so their thickness is a guess.
    float thickness = contact_thickness * reach, lit = 1.0;
    for (int i = 0; i < CONTACT_STEPS; i++) {
        vec4 strq = start + ray * (float(i) + noise(0.0)) / float(CONTACT_STEPS);
        vec3 at = strq.stp / strq.q;
        float surface = textureLod(eye_depths, at.st, 0.0).r, behind = distance_at(at.z) - distance_at(surface);
        if (at == clamp(at, 0.0, 1.0) && surface < 1.0 && behind > 0.0 && behind < thickness) lit = 0.0;
    }
#ifdef FADE
    lit = faded(lit, position);
#endif
    return lit;
}
