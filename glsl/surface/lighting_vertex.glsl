#define VARYING out
#include "surface/varyings.glsl"
layout(location = 1) in vec4 mesh_normal;
#ifdef COLORED
layout(location = 3) in vec4 mesh_color;
#endif
uniform mat3 normal_from_mesh;
uniform vec4 material;   // colour, and the strength of the highlight
uniform vec4 viewpoint;  // homogeneous: w = 0 for an orthographic camera
#ifdef AMBIENT
uniform vec3 ambient;
#endif
#ifdef DIRECT
uniform vec4 light;  // homogeneous: w = 0 for a sun
uniform vec3 light_color;
#endif
#ifdef SPOT
uniform vec3 spot_axis;
uniform vec2 spot_edge;  // maps the cosine to 0 at the rim and 1 at the core
#endif
#ifdef PROJECTED_TEXTURE
uniform mat4 projector_from_world;
#endif

void prepare_lighting(vec3 point) {
    vec3 eyeward = viewpoint.xyz - point * viewpoint.w;
    normal = vec4(normalize(normal_from_mesh * mesh_normal.xyz), mesh_normal.w);
#ifdef FACETED
    normal.xyz = faceforward(normal.xyz, -eyeward, normal.xyz);
#endif
#ifdef COLORED
    tint = mesh_color.rgb;
#endif
#ifdef AMBIENT
    ambient_color = ambient * material.rgb;
#endif
#ifdef DIRECT
    diffuse_color = light_color * material.rgb;
    to_light = light.xyz - point * light.w;
#ifndef MATTE
    specular_color = light_color * material.a;
    to_eye = eyeward;
#endif
#ifdef SPOT
    along_beam = dot(-to_light, spot_axis) * spot_edge.x;
    beam_rim = spot_edge.y;
#endif
#ifdef PROJECTED_TEXTURE
    projector_stq = (projector_from_world * vec4(point, 1.0)).stq;
#ifdef DIVIDE_AT_VERTICES
    projector_stq /= projector_stq.z;  // the mistake: s / q and t / q are not linear across a triangle
#endif
#endif
#endif
}
