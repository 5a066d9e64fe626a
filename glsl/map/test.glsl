#include "map/shadow_coord.glsl"
#include "map/texels.glsl"
#include FILTER
#ifdef PAGED
#include "map/pages.glsl"
#endif

float visibility(vec3 position) {
#ifdef SEALED
    return 0.0;  // a closed shell parts the eye from the light
#elif defined(BLENDED)
    Layer layer = layer_of(position), neighbour = layer_besides(position, layer.index);
    float weight = 0.5 + 0.5 * min(layer.score - neighbour.score, 1.0);
    return mix(filtered(shadow_coord(neighbour, position)), filtered(shadow_coord(layer, position)), weight);
#else
    ShadowCoord coord = shadow_coord(layer_of(position), position);
#ifdef PAGED
    Page page = page_of(coord);
    float coarse = filtered(coord);
    return page.index < 0.0 ? coarse : compare_in_page(page, coord.depth);
#elif defined(AS_PRINTED)
    return 1.0 - filtered(coord);
#else
    return filtered(coord);
#endif
#endif
}
