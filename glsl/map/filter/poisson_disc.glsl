// A Poisson disc: scattered, but never close together. Every pixel has the same one.
const vec2 points[TAPS] = vec2[](POISSON_DISC);

vec2 disc(int i) {
    return points[i];
}
