// Writes the depth itself, so it must also do what glPolygonOffset would.
uniform vec2 offset;
#ifdef LINEAR
in float light_distance;
#endif
#ifdef INTO_COLOR
out vec4 texel;
#endif
#ifdef PACKED
uniform float levels;
#endif
#ifdef EVSM
#include "map/warp_depth.glsl"
#elif defined(ESM)
uniform float exponent;
#elif defined(MSM)
#include "map/quantise.glsl"
#endif
#include "surface/cut_out.glsl"

void main() {
#ifdef LINEAR
    float depth = light_distance;
#else
    float depth = gl_FragCoord.z;
#endif
    float slope = max(abs(dFdx(depth)), abs(dFdy(depth)));
    depth = clamp(depth + offset.x * slope + offset.y, 0.0, 1.0);

#ifdef EVSM
    vec2 warped = warp_depth(depth);
    texel = vec4(warped.x, warped.x * warped.x, warped.y, warped.y * warped.y);
#elif defined(ESM)
    texel = vec4(exp(exponent * (depth - 1.0)));
#elif defined(MSM)
    texel = quantise(depth);
#elif defined(MOMENTS)
    texel = vec4(depth, depth * depth, 0.0, 1.0);
#elif defined(PACKED)
    uint bits = min(uint(round(depth * levels) * (16777215.0 / levels)), 16777215u);
    texel = vec4(uvec4(bits >> 16, bits >> 8, bits, 255u) & 255u) / 255.0;
#elif defined(INTO_COLOR)
    texel = vec4(depth);
#else
    gl_FragDepth = depth;
#endif
#ifdef CUT_OUT
    cut_holes();
#endif
}
