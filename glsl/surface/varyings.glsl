// What lighting interpolates across a triangle.
#ifdef FACETED
flat VARYING vec4 normal;
#else
VARYING vec4 normal;  // w: the cosine to the light at which its light ends
#endif
#ifdef COLORED
VARYING vec3 tint;
#ifdef GLASS
VARYING float tint_alpha;
#endif
#endif
#ifdef DIRECT
#ifndef SUN
VARYING vec3 to_light;
#endif
#ifndef MATTE
VARYING vec3 to_eye;
#endif
#ifdef SPOT
VARYING float along_beam;
#endif
#ifdef PROJECTED_TEXTURE
VARYING vec3 projector_stq;
#endif
#endif
