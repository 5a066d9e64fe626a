// Exercise 1: the shadow test.
uniform sampler2D shadow_map;  // in red, the depth of the first surface that the light meets, from 0 to 1

// `light_clip` is this point in the light's clip space. Return 1 in the light, and 0 in shadow.
float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {
    // 1. Divide by w, and go from -1..1 to 0..1.
    // 2. Read the map at x and y.
    // 3. The point is in shadow if its z is greater than that by more than about 0.002.
    return 1.0;
}
