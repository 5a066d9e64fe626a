// One float of a shadow mask says which layer decided its pixel, and how many times that layer was quartered.
const int LEVELS = 16;

float pack_tile(int layer, int level) {
    return float(LEVELS * layer + level);
}

void unpack_tile(float code, out int layer, out int level) {
    layer = int(code) / LEVELS;
    level = int(code) % LEVELS;
}
