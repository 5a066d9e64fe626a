#include "map/id_code.glsl"
out vec4 texel;

void main() {
#ifdef ID_AND_DEPTH
    float depth = object_depth();
    texel = code(depth + fwidth(depth) + 1.0 / float(256 * RANGES));  // biased by a texel of slope and one step
#else
    texel = code();
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
