// exp(c (A - B)) stands in for the comparison. It is a product of A's part and B's, so the map can be filtered first.
#include "map/filter/moments.glsl"

float filtered(ShadowCoord coord) {
    float lit = mean_moments(coord).r * exp(exponent * (1.0 - coord.depth));
    return reduce_bleeding(min(lit, 1.0));
}
