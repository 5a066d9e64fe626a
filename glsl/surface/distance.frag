// How far in front of the eye each pixel's surface is; or just less, so that it cannot shadow itself.
in vec3 position;
uniform vec3 gaze;
uniform float scene_radius;
out float distance;
#include "surface/cut_out.glsl"

void main() {
    distance = dot(position, gaze);
    // The rasteriser rounds vertices to 1/256 of a pixel, which moves them by up to half of that. Floats round the
    // distance itself by a few steps, and by more where it is interpolated between far corners of the scene.
    distance -= min(fwidth(distance) / 448.0, 0.01 * distance) + 4e-7 * distance + 1e-5 * min(distance, scene_radius);
#ifdef CUT_OUT
    cut_holes();
#endif
}
