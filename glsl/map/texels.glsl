// Reading the map.
#ifdef COMPARE
#ifdef LAYERED
uniform sampler2DArrayShadow map;
#else
uniform sampler2DShadow map;
#endif

// The texture unit compares: 1 where the depth is no farther than the map's.
float compare(ShadowCoord coord, vec2 offset) {
#ifdef LAYERED
    return texture(map, vec4(coord.st + offset, coord.layer.index, receiver_depth(coord, offset)));
#else
    return texture(map, vec3(coord.st + offset, receiver_depth(coord, offset)));
#endif
}

// With GL_LINEAR it compares four texels, and blends the results.
float compare_four(ShadowCoord coord, vec2 offset) {
    return compare(coord, offset);
}
#else
#ifdef LAYERED
uniform sampler2DArray map;
#else
uniform sampler2D map;
#endif

vec4 texel(ShadowCoord coord, vec2 offset) {
#ifdef LAYERED
    return textureLod(map, vec3(coord.st + offset, coord.layer.index), 0.0);
#else
    return textureLod(map, coord.st + offset, 0.0);
#endif
}

#ifdef EVSM
#include "map/warp_depth.glsl"
#elif defined(ESM)
uniform float exponent;
#elif defined(MSM)
#include "map/quantise.glsl"
#endif

// A
float occluder_depth(ShadowCoord coord, vec2 offset) {
    vec4 value = texel(coord, offset);
#ifdef ID_AND_DEPTH
    return dot(round(value.ra * 255.0), vec2(1.0, 256.0));
#elif defined(IDS)
    return dot(round(value.rgb * 255.0), vec3(65536.0, 256.0, 1.0));
#elif defined(PACKED)
    return dot(round(value.rgb * 255.0), vec3(65536.0, 256.0, 1.0)) / 16777215.0;
#elif defined(ESM)
    return 1.0 + log(value.r) / exponent;
#elif defined(MSM)
    return 0.5 + 0.5 * unquantise(value).x;
#elif defined(EVSM)
    return 0.5 - 0.5 * log(-value.b) / exponents.y;
#else
    return value.r;
#endif
}

float compare(ShadowCoord coord, vec2 offset) {
    return float(receiver_depth(coord, offset) <= occluder_depth(coord, offset));
}

// The offset to the first of the four texels around a place, and the place's position among them.
vec2 first_of_four(ShadowCoord coord, vec2 offset, out vec2 blend) {
    blend = fract((coord.st + offset) * map_size - 0.5);
    return offset - blend / map_size;
}

float bilinear(vec4 values, vec2 blend) {
    return mix(mix(values.x, values.y, blend.x), mix(values.z, values.w, blend.x), blend.y);
}

float compare_four(ShadowCoord coord, vec2 offset) {
    vec2 blend, first = first_of_four(coord, offset, blend);
    vec3 d = vec3(1.0 / map_size, 0.0);
    return bilinear(vec4(compare(coord, first), compare(coord, first + d.xz), compare(coord, first + d.zy), compare(coord, first + d.xy)), blend);
}
#endif
