// Comparisons on a Poisson disc: scattered, but never close together. Every pixel has the same ones.
const vec2 disc[TAPS] = vec2[](POISSON_DISC);

float filtered(ShadowCoord coord) {
    vec2 radius = 0.5 * float(KERNEL) / map_size;
    float lit = 0.0;
    for (int i = 0; i < TAPS; i++) lit += compare_four(coord, disc[i] * radius);
    return lit / float(TAPS);
}
