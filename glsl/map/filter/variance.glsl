#include "map/filter/moments.glsl"
#include "map/filter/chebyshev.glsl"

float filtered(ShadowCoord coord) {
    vec4 moments = mean_moments(coord);
#ifdef EVSM
    vec2 warped = warp_depth(coord.depth), min_deviation = 4e-4 * exponents * warped;
    float p_max = min(bound(moments.xy, warped.x, min_deviation.x), bound(moments.zw, warped.y, min_deviation.y));
#else
    float p_max = bound(moments.xy, coord.depth, 4e-4);
#endif
#ifdef LIT_OUTSIDE
    if (!is_inside(coord.st)) p_max = 1.0;
#endif
    return reduce_bleeding(p_max);
}
