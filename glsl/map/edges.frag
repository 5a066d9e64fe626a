// Keeps the fragments whose nearest texels disagree about the shadow.
in vec3 position;
out vec4 flag;
#include "map/shadow_coord.glsl"
#include "map/texels.glsl"

void main() {
    ShadowCoord coord = shadow_coord(layer_of(position), position);
    float lit = 0.0;
    for (int i = 0; i < KERNEL * KERNEL; i++) {
        lit += compare_four(coord, (vec2(i % KERNEL, i / KERNEL) - 0.5 * float(KERNEL - 1)) / map_size);
    }
    if (lit < 1e-3 || lit > float(KERNEL * KERNEL) - 1e-3) discard;
    flag = vec4(1.0, 0.0, 0.0, 1.0);
}
