// Variance soft shadow mapping: the two steps of PCSS, each from the moments of a few boxes in a summed-area table.
#include "map/filter/chebyshev.glsl"
#include "map/filter/penumbra.glsl"
#include "map/summed_area.glsl"
#ifdef LAYERED
uniform sampler2DArray summed_areas;
#else
uniform sampler2D summed_areas;
#endif

const int CELLS = 4;  // a side

// The sums over all texels that lie below and to the left of a corner.
vec4 sums_before(ShadowCoord coord, vec2 corner) {
    ivec2 last = ivec2(clamp(corner - 1.0, vec2(0.0), map_size - 1.0));
#ifdef LAYERED
    vec4 sums = texelFetch(summed_areas, ivec3(last, coord.layer.index), 0);
#else
    vec4 sums = texelFetch(summed_areas, last, 0);
#endif
    return min(corner.x, corner.y) < 1.0 ? vec4(0.0) : sums;
}

// Over a square of the light's area: the fraction that is blocked, and that times the blockers' mean distance in depth.
vec2 blockers(ShadowCoord coord, Penumbra penumbra, float radius) {
    vec2 centre = coord.st * map_size, reach = 0.866 * max(radius / penumbra.min_radii, 1.0);  // in texels
    vec2 first = clamp(floor(centre - reach), vec2(0.0), map_size), last = clamp(ceil(centre + reach), vec2(0.0), map_size);
    vec2 edges[CELLS + 1], found = vec2(0.0);
    for (int i = 0; i <= CELLS; i++) edges[i] = round(mix(first, last, float(i) / float(CELLS)));
    vec4 below[CELLS + 1];
    for (int x = 0; x <= CELLS; x++) below[x] = sums_before(coord, vec2(edges[x].x, first.y));

    for (int y = 0; y < CELLS; y++) {
        vec4 left = sums_before(coord, vec2(first.x, edges[y + 1].y)) - below[0];
        below[0] += left;
        for (int x = 0; x < CELLS; x++) {
            vec2 low = vec2(edges[x].x, edges[y].y), high = vec2(edges[x + 1].x, edges[y + 1].y), size = high - low;
            vec4 corner = sums_before(coord, high), right = corner - below[x + 1];
            vec2 moments = total(right - left) / max(size.x * size.y, 1.0);
            below[x + 1] = corner;
            left = right;

            vec2 offset = (0.5 * (low + high) - centre) / map_size;
            // Under a positional light it is 1 / distance that is linear in s and t over the receiver's plane.
            float deeper = dot(coord.slope, offset), farness = 1.0 / relative_distance(penumbra, -deeper);
            float depth = min(coord.depth + deeper * farness, 1.0), gap = depth - moments.x;
            float blocked = 1.0 - bound(moments, depth, 4e-4);
            vec2 cell = vec2(blocked, max(gap, 0.0));
            // The bound says nothing of a cell whose mean is behind the point. If it is no plane, compare four texels.
            vec2 tilt = coord.slope * size / map_size;
            if (gap <= 0.0 && moments.y - moments.x * moments.x > dot(tilt, tilt) / 6.0 + 1e-6) {
                for (int i = 0; i < 4; i++) {
                    vec2 at = offset + (vec2(i % 2, i / 2) - 0.5) * 0.5 * size / map_size;
                    float nearer = receiver_depth(coord, at) - occluder_depth(coord, at);
                    cell += nearer > 0.0 ? 0.25 * vec2(1.0, nearer) : vec2(0.0);
                }
            }
            cell.y /= farness;
            vec2 overlap = max(min(high, centre + reach) - max(low, centre - reach), 0.0);
            found += cell * overlap.x * overlap.y;
        }
    }
    return found / (4.0 * reach.x * reach.y);
}

float filtered(ShadowCoord coord) {
    Penumbra penumbra = penumbra_at(coord, 1.0);
    vec2 search = blockers(coord, penumbra, spread(penumbra, penumbra.max_gap));
    float gap = min(search.y / max(search.x, 1e-6), penumbra.max_gap);
    float blocked = blockers(coord, penumbra, spread(penumbra, gap)).x;
    return penumbra.depth > 0.0 ? clamp(1.0 - blocked, 0.0, 1.0) : 1.0;
}
