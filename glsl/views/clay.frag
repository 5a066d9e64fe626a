// The scene as a pale model. The result is not light but the colour to show, so that overlays keep their contrast.
in vec3 position;
uniform vec3 material_color;
uniform vec4 viewpoint;
uniform float wash;  // how much of a surface's own colour shows
out vec4 color;
#include "surface/lighting.glsl"

#ifdef SHADOW_TEST
#include SHADOW_TEST
#endif

#if defined(CLIPPED) || defined(PALE_OUTSIDE)
#include "views/frustum.glsl"
#endif

void main() {
    vec3 l, n = unit_normal(), albedo = material_color * pattern();
    float lit = sqrt(dot(arriving(n, l), vec3(1.0 / 3.0)));
#ifdef SHADOW_TEST
    lit *= visibility(position);
#endif
    // Light from the sky and from the eye keeps shapes readable in shadow.
    float facing = abs(dot(n, normalize(viewpoint.xyz - position * viewpoint.w)));
    float form = 0.76 + 0.12 * n.y + 0.12 * facing;
    vec3 tone = form * mix(vec3(0.68, 0.70, 0.75), vec3(1.0, 0.995, 0.98), lit);
    color = vec4(tone * mix(vec3(1.0), sqrt(albedo), wash), 1.0);

#ifdef PALE_OUTSIDE
    if (!in_frustum(vec4(position, 1.0))) color.rgb = mix(tone, vec3(0.93), 0.4);
#endif
#ifdef CLIPPED
    if (!in_frustum(vec4(position, 1.0))) discard;
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
