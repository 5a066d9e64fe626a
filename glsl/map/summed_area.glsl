// A float cannot hold a sum of a million depths to one depth's precision. So the sums of two moments are fixed-point
// numbers, with whole parts in xy and fractions in zw. Both have 22 bits, so that four of them add up with no rounding.
const float RANGE = 4194304.0;

// The whole parts wrap around, which changes no difference between two sums.
vec4 carried(vec4 sums) {
    return vec4(mod(sums.xy + floor(sums.zw), RANGE), fract(sums.zw));
}

vec2 total(vec4 sums) {
    sums = carried(sums);
    return sums.xy + sums.zw;
}
