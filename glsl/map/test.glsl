#include "map/shadow_coord.glsl"
#include "map/texels.glsl"
#include FILTER
#ifdef PAGED
#include "map/pages.glsl"
#endif
#ifdef FADE
uniform vec4 fade_plane;  // 0 where shadows start to fade, and 1 where they end

float faded(float lit, vec3 position) {
    return mix(lit, 1.0, clamp(dot(fade_plane, vec4(position, 1.0)), 0.0, 1.0));
}
#endif

float visibility(vec3 position) {
#ifdef BLENDED
    Layer layer = layer_of(position), neighbour = layer_besides(position, layer.index);
    float weight = 0.5 + 0.5 * min(layer.score - neighbour.score, 1.0);
    float lit = mix(filtered(shadow_coord(neighbour, position)), filtered(shadow_coord(layer, position)), weight);
#else
    ShadowCoord coord = shadow_coord(layer_of(position), position);
    float lit = filtered(coord);
#endif
#ifdef PAGED
    Page page = page_of(coord);
    if (page.index >= 0.0) lit = compare_in_page(page, coord.depth);
#endif
#ifdef AS_PRINTED
    lit = 1.0 - lit;
#endif
#ifdef FADE
    lit = faded(lit, position);
#endif
    return lit;
}
