#include "surface/mesh.glsl"
out vec3 position;

#ifdef SHADED
#include "surface/lighting_vertex.glsl"
#endif
#ifdef AT_VERTICES
#include "map/projection_vertex.glsl"
#endif

// Later passes test for equal depth, so every variant must compute this alike.
invariant gl_Position;

void main() {
#ifdef FIXED_TRANSFORM
    gl_Position = ftransform();
    position = (world_from_mesh * gl_Vertex).xyz;
#else
    gl_Position = clip_from_mesh * vec4(mesh_position, 1.0);
    position = (world_from_mesh * vec4(mesh_position, 1.0)).xyz;
#endif
#ifdef TEXTURED
    uv = mesh_uv;
#endif
#ifdef SHADED
    prepare_lighting(position);
#endif
#ifdef AT_VERTICES
    project_into_map(position);
#endif
}
