uniform float bleed;

// The texture unit's mean of the moments around a point.
vec4 mean_moments(ShadowCoord coord) {
#ifdef LAYERED
    return textureGrad(map, vec3(coord.st, coord.layer.index), coord.pixel[0], coord.pixel[1]);
#else
    return textureGrad(map, coord.st, coord.pixel[0], coord.pixel[1]);
#endif
}

float reduce_bleeding(float lit) {
    return clamp((lit - bleed) / (1.0 - bleed), 0.0, 1.0);
}
