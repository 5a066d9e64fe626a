// The shadow test was made beforehand, at four points of every pixel. A fragment takes those that lie on its own surface.
uniform sampler2D fine_mask;
uniform sampler2D distances;
uniform vec3 gaze;

float visibility(vec3 position) {
    float own = dot(position, gaze);
    vec2 slope = vec2(dFdx(own), dFdy(own));
    float tolerance = 1e-3 * own + 0.25 * length(slope);
    float lit = 1e-20, total = 1e-20;
    for (int i = 0; i < 4; i++) {
        ivec2 corner = ivec2(i % 2, i / 2), texel = 2 * ivec2(gl_FragCoord.xy) + corner;
        float there = texelFetch(distances, texel, 0).r;
        float gap = (there - own - dot(slope, 0.5 * vec2(corner) - 0.25)) / tolerance;
        float weight = there > 0.0 ? 1.0 / (1.0 + gap * gap * gap * gap) : 0.0;
        lit += weight * texelFetch(fine_mask, texel, 0).r;
        total += weight;
    }
    return lit / total;
}
