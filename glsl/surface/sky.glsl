uniform vec3 sky, ground, zenith;
uniform vec3 material_color;

// Hemisphere lighting. The sky is brightest a little to one side, so that walls differ too.
vec3 sky_and_ground(vec3 n) {
    return material_color * mix(ground, sky, 0.5 + 0.5 * dot(n, zenith));
}
