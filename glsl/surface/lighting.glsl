#define VARYING in
#include "surface/varyings.glsl"
#include "surface/cut_out.glsl"
#ifdef AMBIENT
uniform vec3 ambient_color;  // each colour is the light's times the material's
#endif
#ifdef DIRECT
uniform vec3 diffuse_color;
#ifndef MATTE
uniform vec3 specular_color;
#endif
#endif
#ifdef SUN
uniform vec3 to_sun;
#endif
#ifdef SPOT
uniform float beam_rim;
#endif
#ifdef PROJECTED_TEXTURE
uniform sampler2D projected_texture;
#endif

// On the eye's side: every triangle has two.
vec3 unit_normal() {
#ifdef FACETED
    return normal.xyz;
#else
    return normalize(gl_FrontFacing ? normal.xyz : -normal.xyz);
#endif
}

// What a texture and vertex colours do to the material's colour.
vec3 pattern() {
    vec3 color = vec3(1.0);
#ifdef TEXTURED
    color *= texture(image, uv).rgb;
#endif
#ifdef COLORED
    color *= tint;
#endif
    return color;
}

#ifdef DIRECT
// Lambert's law, a spot's beam and its projected texture. Also gives the direction to the light.
vec3 arriving(vec3 n, out vec3 l) {
#ifdef SUN
    l = to_sun;
    float cosine = dot(n, l);
#else
    float nearness = inversesqrt(dot(to_light, to_light));
    l = to_light * nearness;
    float cosine = dot(n, to_light) * nearness;
#endif
#ifdef FACETED
    float strength = max(cosine, 0.0);
#else
    // The flat faces of a smooth surface fall into shadow one by one, from a cosine of normal.w down. Ending the light
    // there hides their outlines. From 1.5 times that cosine up, this is Lambert's law.
    float strength = clamp(3.0 * (cosine - normal.w), 0.0, max(cosine, 0.0));
#endif
#ifdef SPOT
    float beam = clamp(along_beam * nearness + beam_rim, 0.0, 1.0);
    strength *= beam * beam * (3.0 - 2.0 * beam);
#endif
#ifdef PROJECTED_TEXTURE
    return strength * texture(projected_texture, clamp(projector_stq.xy / projector_stq.z, 0.002, 0.998)).rgb;
#else
    return vec3(strength);
#endif
}

// Id + Is, with a Blinn-Phong highlight.
vec3 direct(vec3 n, vec3 surface_color) {
    vec3 l, strength = arriving(n, l);
#ifdef MATTE
    return strength * (diffuse_color * surface_color);
#else
    vec3 halfway = l + normalize(to_eye);
    float highlight = dot(n, halfway);
    highlight *= max(highlight, 0.0) / (dot(halfway, halfway) + 1e-12);
    for (int i = 0; i < 5; i++) highlight *= highlight;  // the cosine to the power 64
    return strength * (diffuse_color * surface_color + specular_color * highlight);
#endif
}
#endif
