layout(location = 0) in ivec4 corner;  // a point, its stand-in on a reversed polygon, its edge or face, and its w
uniform sampler2D positions;
uniform sampler2D extrusions;
uniform int first_point;
uniform int first_item;
uniform int copy;  // which of an edge's extrusions this draw call makes
#include "table.glsl"
#include "volume/extrude.glsl"

void main() {
    float count = texelFetch(extrusions, texel_of(first_item + corner.z), 0).r;
    int index = count > 0.0 ? corner.x : corner.y;
    place(texelFetch(positions, texel_of(first_point + index), 0).xyz, corner.w == 0);
    if (abs(count) < float(copy)) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
}
