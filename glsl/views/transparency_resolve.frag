// The mean colour of a pixel's layers: the more of them, the denser, but never opaque.
uniform sampler2D sums;
out vec4 color;

void main() {
    vec4 sum = texelFetch(sums, ivec2(gl_FragCoord.xy), 0);
    color = vec4(sum.rgb / max(sum.a, 1e-6), 0.78 * sum.a / (sum.a + 2.2));
}
