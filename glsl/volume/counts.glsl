// The volumes were counted in a colour buffer. Light arrives where the count is zero.
#ifdef SAMPLES
uniform sampler2DMS counts;

float visibility(vec3 position) {
    float lit = 0.0;
    for (int i = 0; i < SAMPLES; i++) lit += float(texelFetch(counts, ivec2(gl_FragCoord.xy), i).r == 0.0);
    return lit / float(SAMPLES);
}
#else
uniform sampler2D counts;

float visibility(vec3 position) {
    return float(texelFetch(counts, ivec2(gl_FragCoord.xy), 0).r == 0.0);
}
#endif
