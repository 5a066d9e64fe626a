// A distance means the same in every face of the cube, where a depth would not.
in vec3 position;
uniform vec4 light;
uniform float far;
#include "surface/cut_out.glsl"

void main() {
    gl_FragDepth = distance(position, light.xyz) / far;
#ifdef CUT_OUT
    cut_holes();
#endif
}
