// Percentage-closer soft shadows: find how far away the blockers are, then filter over the light's disc as they
// project it onto the receiver.
#include "map/filter/vogel_disc.glsl"
#include "map/filter/penumbra.glsl"

const float SLACK = 1.2;  // blockers are looked for a little outside the light's cone, so that its rim has some

// The offset in the map of the light's ray that passes the point by `aside`. It keeps the perspective divide, or the
// faces of a cube would disagree where they meet.
vec2 offset_of(Penumbra p, vec2 aside) {
    return p.across * aside / max(1.0 + dot(p.w_growth, aside), 0.01);
}

// How far in front of the point an occluder on that ray is, as a depth on the point's own ray.
float gap_to(Penumbra p, vec2 aside, float occluder) {
    float deeper = dot(p.tilt, aside);
    return (p.depth + deeper - occluder) / relative_distance(p, deeper);
}

float filtered(ShadowCoord coord) {
    Penumbra penumbra = penumbra_at(coord, 1.5);

    // The first caster would have the widest penumbra.
    float search = SLACK * spread(penumbra, penumbra.max_gap), blockers = 0.0, sum = 0.0;
    for (int i = 0; i < TAPS; i++) {
        // Denser toward the middle, where a thin blocker matters most.
        vec2 aside = disc(i) * length(disc(i)) * search, offset = offset_of(penumbra, aside);
        float depth = occluder_depth(coord, offset), gap = gap_to(penumbra, aside, depth);
        // Only what lies in the cone from the point to the light hides any of it.
        float blocks = float(depth < receiver_depth(coord, offset) && length(aside) < SLACK * spread(penumbra, gap));
        blockers += blocks;
        sum += blocks * gap;
    }

    float radius = spread(penumbra, sum / max(blockers, 1.0)), lit = 0.0;
    vec2 stretch = max(penumbra.min_radii / radius, 1.0);
    for (int i = 0; i < TAPS; i++) lit += compare(coord, stretch * offset_of(penumbra, disc(i) * radius));
    return penumbra.depth > 0.0 ? lit / float(TAPS) : 1.0;
}
