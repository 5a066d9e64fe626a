// I = Ia + S (Id + Is), or one of its two terms.
#include "surface/lighting.glsl"
#ifdef SKY
#include "surface/sky.glsl"
#endif
#ifdef GLASS
uniform vec2 opacity;  // a constant part, and a part that the texture's alpha scales
#endif
out vec4 color;

#ifdef SHADOW_TEST
in vec3 position;
#include SHADOW_TEST
#endif
#ifdef CONTACT
#include "surface/contact.glsl"
#endif

void main() {
    vec3 n = unit_normal(), surface_color = pattern();
    color = vec4(0.0, 0.0, 0.0, 1.0);
#ifdef AMBIENT
    // A little stronger from above, so that shapes still read in shadow.
    color.rgb += ambient_color * surface_color * (0.75 + 0.25 * n.y);
#endif
#ifdef SKY
    color.rgb += surface_color * sky_and_ground(n);
#endif
#ifdef CONTACT
    color.rgb += visibility(position) * contact_visibility(position) * direct(n, surface_color);
#elif defined(SHADOW_TEST)
    color.rgb += visibility(position) * direct(n, surface_color);
#elif defined(DIRECT)
    color.rgb += direct(n, surface_color);
#endif
#ifdef GLASS
    color.a = opacity.x;
#ifdef TEXTURED
    color.a += opacity.y * texture(image, uv).a;
#endif
#ifdef COLORED
    color.a *= tint_alpha;
#endif
    color.rgb *= color.a;
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
