uniform vec4 paint;
out vec4 color;
#ifdef SHADOW_TEST
#include SHADOW_TEST
#endif

void main() {
    color = paint;
#ifdef SHADOW_TEST
    color *= 1.0 - visibility(vec3(0.0));
#endif
}
