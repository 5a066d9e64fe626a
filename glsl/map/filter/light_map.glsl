// The map holds light, not depth, so ordinary filtering suits it.
float filtered(ShadowCoord coord) {
    return occluder_depth(coord, vec2(0.0));
}
