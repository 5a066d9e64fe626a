uniform vec4 frustum[6];  // planes in the world, positive inside

bool in_frustum(vec4 point) {
    float min_height = 1.0;
    for (int i = 0; i < 6; i++) min_height = min(min_height, dot(frustum[i], point));
    return min_height >= 0.0;
}
