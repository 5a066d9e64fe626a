// The least shadow that any depths with these four moments could cast: Peters and Klein's Hamburger reconstruction.
#include "map/filter/moments.glsl"
uniform float moment_bias;

float filtered(ShadowCoord coord) {
    // Rounding can leave moments that no depths have. This draws them toward some that do.
    vec4 b = mix(unquantise(mean_moments(coord)), vec4(0.0, 0.628, 0.0, 0.628), moment_bias);
    float z = 2.0 * coord.depth - 1.0;

    // Solve the Hankel system B c = (1, z, z²), by B = L D Lᵀ.
    float d1 = b.y - b.x * b.x, l21 = (b.z - b.x * b.y) / d1;
    float d2 = b.w - b.y * b.y - l21 * l21 * d1;
    float y1 = z - b.x, y2 = z * z - b.y - l21 * y1;
    float c2 = y2 / max(d2, 1e-12), c1 = y1 / d1 - l21 * c2, c0 = 1.0 - c1 * b.x - c2 * b.y;

    // The worst case has three depths: z, and the roots of c0 + c1 x + c2 x².
    float q = -0.5 * (c1 + (c1 < 0.0 ? -1.0 : 1.0) * sqrt(max(c1 * c1 - 4.0 * c0 * c2, 0.0)));
    vec2 roots = clamp(vec2(q / (abs(c2) < 1e-12 ? 1e-12 : c2), c0 / q), -1e6, 1e6);
    float low = min(roots.x, roots.y), high = max(roots.x, roots.y);

    // Add up the weights of those that are nearer than z.
    float shadow = 0.0;
    if (high < z) {
        shadow = 1.0 - (low * high - b.x * (low + high) + b.y) / ((z - low) * (z - high));
    } else if (low < z) {
        shadow = (z * high - b.x * (z + high) + b.y) / ((high - low) * (z - low));
    }
    return reduce_bleeding(1.0 - clamp(shadow, 0.0, 1.0));
}
