// The shadow test was made beforehand, for every pixel.
uniform sampler2D screen_mask;

float visibility(vec3 position) {
    return texelFetch(screen_mask, ivec2(gl_FragCoord.xy), 0).r;
}
