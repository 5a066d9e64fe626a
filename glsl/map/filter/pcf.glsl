// Percentage-closer filtering: compare first, then average.
float filtered(ShadowCoord coord) {
    float lit = 0.0;
    for (int y = 0; y < KERNEL; y++) {
        for (int x = 0; x < KERNEL; x++) {
            vec2 offset = (vec2(x, y) - 0.5 * float(KERNEL - 1)) / map_size;
#ifdef BILINEAR
            lit += compare_four(coord, offset);
#else
            lit += compare(coord, offset);
#endif
        }
    }
    return lit / float(KERNEL * KERNEL);
}
