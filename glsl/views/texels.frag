// A shadow map in section: each texel is a band of light that ends at the depth it holds.
#include "map/lookup.glsl"
in vec3 position;
uniform float line_radius;  // in pixels
out vec4 fractions;         // of this pixel: in the map, behind A, in an odd texel, on the line at A

const int SAMPLES = 8;

void main() {
    vec3 right = dFdx(position), up = dFdy(position);
    vec2 texel = read_map(position).texel;
    float band_width = 1.0 / max(length(fwidth(texel)), 1e-6);

    fractions = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        float angle = 6.2831853 * (float(i) + 0.3) / float(SAMPLES);
        Reading reading = read_map(position + line_radius * (right * cos(angle) + up * sin(angle)));
        float odd = mod(floor(reading.texel.x) + floor(reading.texel.y), 2.0);
        if (reading.inside) fractions.rgb += vec3(1.0, float(reading.receiver > reading.occluder), odd) / float(SAMPLES);
    }
    // The line runs where the ring of samples lies on both sides of A.
    fractions.a = min(2.7 * min(fractions.g, fractions.r - fractions.g), 1.0);
    fractions.b *= smoothstep(2.0, 5.0, band_width);
}
