#include SHADOW_TEST

in vec3 position;
in vec3 normal;
#ifndef CUBE
in vec4 light_clip;
#endif
uniform vec4 light;  // w = 0 for a sun
#ifdef MASK
uniform float weight;
#else
uniform vec4 viewpoint;
uniform vec3 ambient_color, diffuse_color, specular_color;
#ifdef SPOT
uniform vec3 spot_axis;
uniform vec2 spot_cosines;
#endif
#ifdef PROJECTED_TEXTURE
uniform mat4 projector_matrix;
uniform sampler2D projected_texture;
#endif
#ifdef COLORED
in vec3 tint;
#endif
#endif
#ifdef SKY
#include "surface/sky.glsl"
#endif
#include "surface/cut_out.glsl"
out vec4 color;

void main() {
    vec3 n = normalize(gl_FrontFacing ? normal : -normal);
    vec3 l = normalize(light.xyz - position * light.w);
#ifdef CUBE
    float lit = visibility(position - light.xyz, n);
#else
    float lit = visibility(light_clip, n, l);
#endif
#ifdef MASK
    color = vec4(vec3(weight * lit), 1.0);
#else

    vec3 halfway = normalize(l + normalize(viewpoint.xyz - position * viewpoint.w));
    vec3 albedo = vec3(1.0);
#ifdef TEXTURED
    albedo *= texture(image, uv).rgb;
#endif
#ifdef COLORED
    albedo *= tint;
#endif
    vec3 direct = albedo * diffuse_color + specular_color * pow(max(dot(n, halfway), 0.0), 64.0);
    direct *= max(dot(n, l), 0.0);
#ifdef SPOT
    direct *= smoothstep(spot_cosines.x, spot_cosines.y, dot(-l, spot_axis));
#endif
#ifdef PROJECTED_TEXTURE
    vec4 strq = projector_matrix * vec4(position, 1.0);
    direct *= texture(projected_texture, clamp(strq.st / strq.q, 0.002, 0.998)).rgb;
#endif
    color = vec4(albedo * ambient_color * (0.75 + 0.25 * n.y) + lit * direct, 1.0);
#ifdef SKY
    color.rgb += albedo * sky_and_ground(n);
#endif
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
