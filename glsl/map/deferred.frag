// Shadows the screen from a map and a texture of positions, without drawing the scene again.
uniform sampler2D positions;
uniform int place;  // for the views: the tile's number times 16, plus its level; -1 for the whole map
out vec4 result;
#ifdef TILE
uniform float border;
#endif
#ifdef CHANGES
uniform sampler2D shadow_mask;
#endif
#include "map/test.glsl"

void main() {
    vec4 seen = texelFetch(positions, ivec2(gl_FragCoord.xy), 0);
    ShadowCoord coord = shadow_coord(layer_of(seen.xyz), seen.xyz);
    float light = filtered(coord);
#ifdef COMPARE
    float held = 0.0;
#else
    float held = occluder_depth(coord, vec2(0.0));
#endif
    result = vec4(light, place < 0 ? 16.0 * coord.layer.index : float(place), held, coord.depth);
    if (seen.w == 0.0) discard;
#ifdef TILE
    if (coord.st != clamp(coord.st, 0.99 * border, 1.0 - 0.99 * border)) discard;
#endif
#ifdef CHANGES
    if (abs(light - texelFetch(shadow_mask, ivec2(gl_FragCoord.xy), 0).r) < 0.25) discard;
    result = vec4(1.0);
#endif
}
