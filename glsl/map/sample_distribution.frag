// Where this pixel falls in the map, how many texels a side the map would need to match it, and whether it is on
// the edge of a shadow.
in vec3 position;
out vec4 found;
#include "surface/cut_out.glsl"
#include "map/test.glsl"

void main() {
    ShadowCoord coord = shadow_coord(layer_of(position), position);
    float light = visibility(position);
    bool on_edge = (light > 0.0 && light < 1.0) || fwidth(light) > 0.0;
    // A surface that the light only grazes would ask for texels without end, and shows no shadow anyway.
    vec3 normal = normalize(cross(dFdx(position), dFdy(position)));
    bool faces_light = dot(normal, normalize(map_light.xyz - position * map_light.w)) > 0.05;
    float wanted = 1.0 / max(min(length(coord.pixel[0]), length(coord.pixel[1])), 1e-9);
    found = vec4(coord.st, !is_inside(coord.st) ? 0.0 : faces_light ? wanted : 1.0, 2.0 * coord.layer.index + float(on_edge));
#ifdef CUT_OUT
    cut_holes();
#endif
}
