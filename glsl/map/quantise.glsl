// Peters' optimised quantisation. The powers of a depth fill only a thin sliver of a texel's four channels, and this
// affine map spreads that over them all, so that 16 bits each are enough. Being affine, it commutes with filtering.

// From a depth of 0..1 to the first four powers of the same depth in -1..1, and on to a texel.
vec4 quantise(float depth) {
    float z = 2.0 * depth - 1.0;
    vec2 odd = z * vec2(1.0, z * z), even = z * odd;
    return vec4(dot(odd, vec2(1.5, -2.0)) + 0.5, dot(even, vec2(4.0, -4.0)), dot(odd, vec2(0.8660254, -0.38490018)) + 0.5, dot(even, vec2(0.5)));
}

// From a texel back to those four moments.
vec4 unquantise(vec4 texel) {
    vec2 odd = texel.xz - 0.5, even = texel.yw;
    return vec4(dot(odd, vec2(-1.0 / 3.0, 1.7320508)), dot(even, vec2(0.125, 1.0)), dot(odd, vec2(-0.75, 1.2990381)), dot(even, vec2(-0.125, 1.0)));
}
