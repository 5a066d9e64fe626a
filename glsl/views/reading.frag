// What the map holds for each point, as numbers to be read back.
#include "map/lookup.glsl"
#include "surface/cut_out.glsl"
in vec3 position;
uniform bool texels;  // where the point is in the map, and not what is there
out vec4 numbers;

void main() {
    Reading reading = read_map(position);
    // Texels for each pixel. Across a seam between layers the difference means nothing.
    float density = abs(determinant(mat2(dFdx(reading.texel), dFdy(reading.texel))));
    if (fwidth(float(reading.layer)) > 0.0) density = -1.0;
    numbers.xyz = texels ? vec3(reading.texel, density) : vec3(reading.occluder, reading.receiver, 0.0);
    numbers.w = reading.inside ? float(reading.layer + 1) : -1.0;
#ifdef CUT_OUT
    cut_holes();
#endif
}
