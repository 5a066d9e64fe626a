// What the map holds for a point. The views are drawn from this.
#include "map/test.glsl"
#ifdef DEFERRED
#include "map/tile_code.glsl"
uniform sampler2D shadow_mask;
uniform sampler2D positions;
#endif

struct Reading {
    int layer;
    vec2 texel;
    float occluder;  // A
    float receiver;  // B
    float visibility;
    bool inside;
};

Reading read_map(vec3 position) {
    ShadowCoord coord = shadow_coord(layer_of(position), position);
    Reading reading = Reading(int(coord.layer.index), coord.st * map_size, occluder_depth(coord, vec2(0.0)), coord.depth, visibility(position), is_inside(coord.st));
#ifdef IDS
    reading.receiver = 0.0;
#endif
#ifdef PAGED
    Page page = page_of(coord);
    if (page.index >= 0.0) {
        reading.layer = LAYERS + int(page.index);
        reading.texel = coord.st * page.scale * (page_size - 2.0);
        reading.occluder = page_texel(page, page.st);
    }
#endif
#ifdef DEFERRED
    // The real test was made on the screen, and only a point that is on it is in the shadow mask.
    vec4 seen = texelFetch(positions, ivec2(gl_FragCoord.xy), 0), result = texelFetch(shadow_mask, ivec2(gl_FragCoord.xy), 0);
    if (seen.w > 0.0 && distance(seen.xyz, position) <= 1e-5 * length(position)) {
        int layer, level;
        unpack_tile(result.y, layer, level);
        reading = Reading(layer, reading.texel * exp2(float(level)), result.z, result.w, result.x, reading.inside);
    }
#endif
    return reading;
}
