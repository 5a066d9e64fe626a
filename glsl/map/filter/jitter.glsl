// One comparison at a random place in each cell of a grid, which trades bands for noise.
#include "map/filter/noise.glsl"

float filtered(ShadowCoord coord) {
#ifdef FOOTPRINT
    mat2 region = coord.pixel;  // Reeves's region: what this pixel covers in the map
#else
    mat2 region = mat2(float(KERNEL) / map_size.x, 0.0, 0.0, float(KERNEL) / map_size.y);
#endif
    float lit = 0.0;
    for (int i = 0; i < KERNEL * KERNEL; i++) {
        float chance = noise(float(i));
        vec2 within = vec2(i % KERNEL, i / KERNEL) + vec2(chance, fract(chance * 13.0));
        lit += compare(coord, region * (within / float(KERNEL) - 0.5));
    }
    return lit / float(KERNEL * KERNEL);
}
