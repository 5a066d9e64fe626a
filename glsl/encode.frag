// Linear light to sRGB codes.
uniform sampler2D light;
out vec4 codes;

void main() {
    vec3 linear = clamp(texelFetch(light, ivec2(gl_FragCoord.xy), 0).rgb, 0.0, 1.0);
    vec3 srgb = mix(12.92 * linear, 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, greaterThan(linear, vec3(0.0031308)));
    codes = vec4(round(srgb * 255.0) / 255.0, 1.0);
}
