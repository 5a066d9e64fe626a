layout(location = 0) in vec3 mesh_position;
layout(location = 1) in vec3 mesh_normal;
uniform mat4 model, view, projection;
uniform mat3 normal_from_mesh;
out vec3 position;
out vec3 normal;
#ifndef CUBE
uniform mat4 light_matrix;  // the light's projection times its view
out vec4 light_clip;
#endif
#ifdef TEXTURED
layout(location = 2) in vec2 mesh_uv;
out vec2 uv;
#endif
#ifdef COLORED
layout(location = 3) in vec4 mesh_color;
out vec3 tint;
#endif
invariant gl_Position;  // a second light's pass tests for equal depth

void main() {
    position = vec3(model * vec4(mesh_position, 1.0));
    normal = normalize(normal_from_mesh * mesh_normal);
#ifndef CUBE
    light_clip = light_matrix * vec4(position, 1.0);
#endif
    gl_Position = projection * view * vec4(position, 1.0);
#ifdef TEXTURED
    uv = mesh_uv;
#endif
#ifdef COLORED
    tint = mesh_color.rgb;
#endif
}
