// How far in front of the eye each pixel's surface is; or just less, so that it cannot shadow itself.
in vec3 position;
uniform vec3 gaze;
out float distance;
#include "surface/cut_out.glsl"

void main() {
    distance = dot(position, gaze);
    // The rasteriser rounds vertices to 1/256 of a pixel, which moves them by up to half of that; and floats are rounded.
    distance -= min(fwidth(distance) / 448.0, 0.01 * distance) + 1e-5 * distance;
#ifdef CUT_OUT
    cut_holes();
#endif
}
