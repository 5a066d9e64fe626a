#include "map/filter/noise.glsl"

// A Vogel disc of radius 1, turned differently at each pixel. Each point is the golden angle past the last.
vec2 disc(int i) {
    float angle = 2.399963 * float(i) + 6.283185 * noise(0.0);
    return sqrt((float(i) + 0.5) / float(TAPS)) * vec2(cos(angle), sin(angle));
}
