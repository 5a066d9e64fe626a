layout(location = 0) in vec3 mesh_position;
uniform mat4 model;
uniform mat4 light_matrix;  // the light's projection times its view
#ifdef CUBE
out vec3 position;
#endif
#ifdef TEXTURED
layout(location = 2) in vec2 mesh_uv;
out vec2 uv;
#endif

void main() {
    gl_Position = light_matrix * model * vec4(mesh_position, 1.0);
#ifdef CUBE
    position = vec3(model * vec4(mesh_position, 1.0));
#endif
#ifdef TEXTURED
    uv = mesh_uv;
#endif
}
