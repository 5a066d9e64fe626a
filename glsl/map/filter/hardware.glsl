float filtered(ShadowCoord coord) {
    return compare_four(coord, vec2(0.0));
}
