layout(location = 0) in vec3 mesh_position;
uniform mat4 model;
#ifdef TEXTURED
layout(location = 2) in vec2 mesh_uv;
out vec2 corner_uv;
#endif

void main() {
    gl_Position = model * vec4(mesh_position, 1.0);  // still in the scene
#ifdef TEXTURED
    corner_uv = mesh_uv;
#endif
}
