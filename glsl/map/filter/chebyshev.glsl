// Chebyshev's bound on the fraction of the filtered texels that lie at this depth or beyond.
float bound(vec2 moments, float depth, float min_deviation) {
    float variance = max(moments.y - moments.x * moments.x, min_deviation * min_deviation);
    float beyond = max(depth - moments.x, 0.0);
    return variance / (variance + beyond * beyond);
}
