// Blended comparisons over a disc that is KERNEL texels across.
#ifdef POISSON_DISC
#include "map/filter/poisson_disc.glsl"
#else
#include "map/filter/vogel_disc.glsl"
#endif

float filtered(ShadowCoord coord) {
    vec2 radius = 0.5 * float(KERNEL) / map_size;
    float lit = 0.0;
    for (int i = 0; i < TAPS; i++) lit += compare_four(coord, disc(i) * radius);
    return lit / float(TAPS);
}
