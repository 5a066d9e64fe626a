// Shadows the screen from a map and a texture of positions, without drawing the scene again.
uniform sampler2D positions;
out vec4 result;
#ifdef TILE
uniform vec2 border;
uniform int tile_layer;  // for the views
uniform int tile_level;
#endif
#ifdef CHANGES
uniform sampler2D shadow_mask;
#endif
#include "map/test.glsl"
#include "map/tile_code.glsl"

void main() {
    vec4 seen = texelFetch(positions, ivec2(gl_FragCoord.xy), 0);
    ShadowCoord coord = shadow_coord(layer_of(seen.xyz), seen.xyz);
    float light = filtered(coord);
#ifdef FADE
    light = faded(light, seen.xyz);
#endif
#ifdef COMPARE
    float occluder = 0.0;
#else
    float occluder = occluder_depth(coord, vec2(0.0));
#endif
    result = vec4(light, pack_tile(int(coord.layer.index), 0), occluder, coord.depth);
    if (seen.w == 0.0) discard;
#ifdef TILE
    result.y = pack_tile(tile_layer, tile_level);
    if (coord.st != clamp(coord.st, 0.99 * border, 1.0 - 0.99 * border)) discard;
#endif
#ifdef CHANGES
    if (abs(light - texelFetch(shadow_mask, ivec2(gl_FragCoord.xy), 0).r) < 0.25) discard;
    result = vec4(1.0);
#endif
}
