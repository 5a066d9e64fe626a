// Keeps the pixels whose line of sight starts in shadow.
uniform mat4 world_from_window;
out vec4 one;
#include "map/test.glsl"

void main() {
    vec4 start = world_from_window * vec4(gl_FragCoord.xy, 0.0, 1.0);
    if (visibility(start.xyz / start.w) > 0.5) discard;
    one = vec4(1.0);
}
