uniform float bleed;

// Chebyshev's bound on the fraction of the filtered texels that lie at this depth or beyond.
float bound(vec2 moments, float depth, float min_deviation) {
    float variance = max(moments.y - moments.x * moments.x, min_deviation * min_deviation);
    float beyond = max(depth - moments.x, 0.0);
    return variance / (variance + beyond * beyond);
}

float filtered(ShadowCoord coord) {
#ifdef LAYERED
    vec4 moments = textureGrad(map, vec3(coord.st, coord.layer.index), coord.pixel[0], coord.pixel[1]);
#else
    vec4 moments = textureGrad(map, coord.st, coord.pixel[0], coord.pixel[1]);
#endif
#ifdef EXPONENTIAL
    vec2 warped = warp_depth(coord.depth), min_deviation = 4e-4 * exponents * warped;
    float p_max = min(bound(moments.xy, warped.x, min_deviation.x), bound(moments.zw, warped.y, min_deviation.y));
#else
    float p_max = bound(moments.xy, coord.depth, 4e-4);
#endif
    #ifdef LIT_OUTSIDE
    if (!is_inside(coord.st)) p_max = 1.0;
#endif
    return clamp((p_max - bleed) / (1.0 - bleed), 0.0, 1.0);
}
