// Each triangle goes out six times, once to each face of the cube.
layout(triangles) in;
layout(triangle_strip, max_vertices = 18) out;
uniform mat4 face_matrices[6];
out vec3 position;
#ifdef TEXTURED
in vec2 corner_uv[];
out vec2 uv;
#endif

void main() {
    for (int face = 0; face < 6; face++) {
        for (int corner = 0; corner < 3; corner++) {
            gl_Layer = face;
            gl_Position = face_matrices[face] * gl_in[corner].gl_Position;
            position = gl_in[corner].gl_Position.xyz;
#ifdef TEXTURED
            uv = corner_uv[corner];
#endif
            EmitVertex();
        }
        EndPrimitive();
    }
}
