invariant gl_Position;  // polygons must meet, however many copies of `place` the compiler makes
uniform vec4 light;  // homogeneous: w = 0 for a sun
#ifdef CLAMPED
uniform mat4 clip_from_start;  // these two flatten the caster onto the planes where the segment begins and ends
uniform mat4 clip_from_end;
#else
uniform mat4 clip_from_point;
#endif
#ifdef FINITE
uniform float closeness;
#endif
#ifdef CLAMP_DEPTH
out vec2 true_zw;
#endif

// Places a vertex of the volume: on the caster, or at the far end of its ray from the light.
void place(vec3 p, bool far) {
#ifdef CLAMPED
    gl_Position = far ? clip_from_end * vec4(p, 1.0) : clip_from_start * vec4(p, 1.0);
#else
    vec4 at_infinity = vec4(p * light.w - light.xyz, 0.0);
#ifdef FINITE
    at_infinity += closeness * vec4(p, 1.0);  // an orthographic camera cannot draw w = 0
#endif
    gl_Position = clip_from_point * (far ? at_infinity : vec4(p, 1.0));
#endif
#ifdef CLAMP_DEPTH
    true_zw = gl_Position.zw;
    gl_Position.z = 0.0;
#endif
}
