// I = Ia + S (Id + Is), or one of its two terms.
#include "surface/lighting.glsl"
out vec4 color;

#ifdef SHADOW_TEST
in vec3 position;
#include SHADOW_TEST
#endif

void main() {
    vec3 n = unit_normal(), surface_color = pattern();
    color = vec4(0.0, 0.0, 0.0, 1.0);
#ifdef AMBIENT
    // A little stronger from above, so that shapes still read in shadow.
    color.rgb += ambient_color * surface_color * (0.75 + 0.25 * n.y);
#endif
#ifdef SHADOW_TEST
    color.rgb += visibility(position) * direct(n, surface_color);
#elif defined(DIRECT)
    color.rgb += direct(n, surface_color);
#endif
#ifdef ENCODE
    // sRGB, to within one code of 255: a minimax fit that costs a software rasteriser half of what its own does.
    vec3 root = sqrt(color.rgb + 0.00096172);
    color.rgb = (0.31175747 * root - 0.71232087) * (root * root) + (1.45120929 * root - 0.04767231);
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
