// Percentage-closer soft shadows: find how far away the blockers are, then filter over the light's disc as they
// project it onto the receiver.
#include "map/filter/vogel_disc.glsl"
#include "map/filter/penumbra.glsl"

float filtered(ShadowCoord coord) {
    Penumbra penumbra = penumbra_at(coord, 1.5);

    // The first caster would have the widest penumbra.
    float search = spread(penumbra, penumbra.max_gap), blockers = 0.0, sum = 0.0;
    for (int i = 0; i < TAPS; i++) {
        // Denser toward the middle, where a thin blocker matters most.
        vec2 aside = disc(i) * length(disc(i)) * search, offset = penumbra.across * aside;
        float depth = occluder_depth(coord, offset), gap = penumbra.depth - depth;
        // Only what lies in the cone from the point to the light hides any of it.
        float blocks = float(depth < receiver_depth(coord, offset) && length(aside) < 1.2 * spread(penumbra, gap));
        blockers += blocks;
        sum += blocks * gap;
    }

    float radius = spread(penumbra, sum / max(blockers, 1.0)), lit = 0.0;
    for (int i = 0; i < TAPS; i++) lit += compare(coord, penumbra.across * disc(i) * radius);
    return penumbra.depth > 0.0 ? lit / float(TAPS) : 1.0;
}
