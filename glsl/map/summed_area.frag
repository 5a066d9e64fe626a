// One step of recursive doubling: each texel adds three earlier ones, and so holds a run four times as long.
#include "map/summed_area.glsl"
#ifdef LAYERED
uniform sampler2DArray source;
uniform int layer;
#else
uniform sampler2D source;
#endif
uniform vec2 stride;
out vec4 sums;

void main() {
    sums = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        ivec2 at = ivec2(gl_FragCoord.xy) - i * ivec2(stride);
#ifdef LAYERED
        vec4 texel = texelFetch(source, ivec3(max(at, 0), layer), 0);
#else
        vec4 texel = texelFetch(source, max(at, 0), 0);
#endif
#ifdef FROM_MOMENTS
        texel = vec4(0.0, 0.0, round(texel.xy * RANGE) / RANGE);
#endif
        if (min(at.x, at.y) >= 0) sums += texel;
    }
    sums = carried(sums);
}
