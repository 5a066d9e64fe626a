// One layer of a translucent volume, to be added to the others at its pixel.
in vec4 point;
flat in vec2 look;
uniform vec4 paint;  // colour and weight
out vec4 sum;
#ifdef CLIPPED
#include "views/frustum.glsl"
#endif
#ifdef FADE
uniform vec3 scene_min;
uniform vec3 scene_max;
uniform float fade_length;
#endif

void main() {
    sum = vec4(paint.rgb * look.x, 1.0) * paint.a * look.y;
#ifdef CLIPPED
    if (!in_frustum(point)) discard;
#endif
#ifdef FADE
    // Volumes go on for ever, but here only what is near the scene matters.
    if (point.w <= 0.0) discard;
    vec3 position = point.xyz / point.w;
    vec3 beyond = min(abs(position - clamp(position, scene_min, scene_max)) / fade_length, 1.0);
    sum *= 1.0 - smoothstep(0.0, 1.0, length(beyond));
#endif
}
