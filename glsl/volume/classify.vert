// Stores how often an edge is extruded; negative, the other way round.
layout(location = 0) in ivec4 item;  // the edge's ends, its face's far corner, and its neighbour's or -1
layout(location = 1) in int number;
uniform sampler2D positions;
uniform int first_point;
uniform int first_item;
uniform int faces;  // this many items are faces, which come first
uniform bool mirrored;
uniform vec4 light;
#include "volume/store.glsl"
#include "volume/facing.glsl"

vec3 corner(int index) {
    return texelFetch(positions, texel_of(first_point + index), 0).xyz;
}

void main() {
    vec3 a = corner(item.x), b = corner(item.y);
    int count = turn(is_lit(a, b, corner(item.z)) != mirrored);
    if (item.w >= 0) count -= turn(is_lit(b, a, corner(item.w)) != mirrored);
#ifdef CLOSED_ONLY
    if (item.w < 0 && number >= faces) count = 0;
#endif
    store(first_item + number, vec4(count));
}
