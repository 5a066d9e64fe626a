#include "map/id_code.glsl"
#include "map/shadow_coord.glsl"
#include "map/texels.glsl"
#include "map/tile_code.glsl"
out vec4 result;

#ifdef ID_AND_DEPTH
float steps(vec4 coded) {
    vec2 bytes = round(coded.gb * 255.0);
    return floor(bytes.x / 32.0) * 256.0 + bytes.y;
}
#endif

bool lets_through(ShadowCoord coord, vec2 offset) {
    float seen = occluder_depth(coord, offset);
#ifdef ID_AND_DEPTH
    return seen == 0.0 || (seen == float(id) && steps(code(object_depth())) <= steps(texel(coord, offset)));
#else
    return seen == 0.0 || seen == float(id);
#endif
}

void main() {
    ShadowCoord coord = shadow_coord(layer_of(position), position);
#ifdef JITTER
    vec3 d = vec3(0.5 / map_size, 0.0);
    bool lit = lets_through(coord, d.xy) || lets_through(coord, -d.xy) || lets_through(coord, d.xz - d.zy) || lets_through(coord, d.zy - d.xz);
#else
    bool lit = lets_through(coord, vec2(0.0));
#endif
    result = vec4(float(lit), pack_tile(int(coord.layer.index), 0), occluder_depth(coord, vec2(0.0)), float(id));
#ifdef CUT_OUT
    cut_holes();
#endif
}
