layout(location = 0) in vec3 mesh_position;
layout(location = 1) in int number;
uniform mat4 world_from_mesh;
uniform int first_point;
#include "volume/store.glsl"

void main() {
    store(first_point + number, world_from_mesh * vec4(mesh_position, 1.0));
}
