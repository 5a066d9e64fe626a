// S alone: the same shadow test as lighting makes, with no lighting.
in vec3 position;
uniform float weight;  // this sample's fraction of its light
out vec4 color;
#include "surface/cut_out.glsl"

#ifdef SHADOW_TEST
#include SHADOW_TEST
#endif
#ifdef CONTACT
#include "surface/contact.glsl"
#endif

void main() {
    color = vec4(vec3(weight), 1.0);
#ifdef SHADOW_TEST
    color.rgb *= visibility(position);
#endif
#ifdef CONTACT
    color.rgb *= contact_visibility(position);
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
