// A tent of weights such as 1 2 1. One blended comparison, in the right place, weighs four texels at once.
float tent(int i) {
    return float(max(min(i + 1, KERNEL - i), 0));
}

float filtered(ShadowCoord coord) {
    vec2 blend = fract(coord.st * map_size - 0.5 * float(KERNEL));
    vec2 first = -blend - 0.5 * float(KERNEL - 1);  // the first texel, in texels from the point
    float lit = 0.0, total = 0.0;
    for (int y = 0; y <= KERNEL; y += 2) {
        for (int x = 0; x <= KERNEL; x += 2) {
            // The weights of a pair of columns, and of a pair of rows.
            vec2 low = mix(vec2(tent(x), tent(y)), vec2(tent(x - 1), tent(y - 1)), blend);
            vec2 high = mix(vec2(tent(x + 1), tent(y + 1)), vec2(tent(x), tent(y)), blend);
            vec2 weight = low + high, texel = first + vec2(x, y) + high / max(weight, 1e-6);
            lit += weight.x * weight.y * compare_four(coord, texel / map_size);
            total += weight.x * weight.y;
        }
    }
    return lit / total;
}
