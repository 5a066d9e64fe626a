// For a point that belongs to no object, only an empty texel lets light through.
float filtered(ShadowCoord coord) {
    return float(occluder_depth(coord, vec2(0.0)) == 0.0);
}
