// What lighting needs at each pixel. All that is constant, or linear in position, is worked out at the vertices:
// a software rasteriser reads these several times faster than it reads uniforms.
#ifdef FACETED
flat VARYING vec4 normal;
#else
VARYING vec4 normal;  // w: how far the faces around it lean away
#endif
#ifdef COLORED
VARYING vec3 tint;
#endif
#ifdef AMBIENT
flat VARYING vec3 ambient_color;
#endif
#ifdef DIRECT
flat VARYING vec3 diffuse_color;
#ifdef SUN
flat VARYING vec3 to_light;
#else
VARYING vec3 to_light;
#endif
#ifndef MATTE
flat VARYING vec3 specular_color;
VARYING vec3 to_eye;
#endif
#ifdef SPOT
VARYING float along_beam;
flat VARYING float beam_rim;
#endif
#ifdef PROJECTED_TEXTURE
VARYING vec3 projector_stq;
#endif
#endif
