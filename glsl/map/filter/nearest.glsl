float filtered(ShadowCoord coord) {
    return compare(coord, vec2(0.0));
}
