#define VARYING out
#include "surface/varyings.glsl"
layout(location = 1) in vec4 mesh_normal;
#ifdef COLORED
layout(location = 3) in vec4 mesh_color;
#endif
uniform mat3 normal_from_mesh;
uniform vec4 viewpoint;  // homogeneous: w = 0 for an orthographic camera
#ifdef DIRECT
#ifndef SUN
uniform vec4 light;
#endif
#endif
#ifdef SPOT
uniform vec3 spot_axis;
uniform float beam_scale;  // with beam_rim, maps the cosine to 0 at the rim and 1 at the core
#endif
#ifdef PROJECTED_TEXTURE
uniform mat4 projector_from_world;
#endif

void prepare_lighting(vec3 point) {
    vec3 eyeward = viewpoint.xyz - point * viewpoint.w;
    // Hiding faces that lean by more than 15 degrees would darken too much, so the fade narrows again, to none at 30.
    float fade = max(min(mesh_normal.w, 0.5 - mesh_normal.w), 0.0);
    normal = vec4(normalize(normal_from_mesh * mesh_normal.xyz), fade);
#ifdef FACETED
    normal.xyz = faceforward(normal.xyz, -eyeward, normal.xyz);
#endif
#ifdef COLORED
    tint = mesh_color.rgb;
#ifdef GLASS
    tint_alpha = mesh_color.a;
#endif
#endif
#ifdef DIRECT
#ifndef SUN
    to_light = light.xyz - point * light.w;
#endif
#ifndef MATTE
    to_eye = eyeward;
#endif
#ifdef SPOT
    along_beam = dot(-to_light, spot_axis) * beam_scale;
#endif
#ifdef PROJECTED_TEXTURE
    projector_stq = (projector_from_world * vec4(point, 1.0)).stq;
#ifdef DIVIDE_AT_VERTICES
    projector_stq /= projector_stq.z;  // the mistake: s / q and t / q are not linear across a triangle
#endif
#endif
#endif
}
