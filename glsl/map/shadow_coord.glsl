// A point as the filters see it.
#include "map/projection.glsl"
uniform vec4 map_light;
#ifdef CONSTANT_BIAS
uniform float constant_bias;
#endif
#ifdef NORMAL_OFFSET
uniform float normal_offset;
#endif
#ifdef SLOPE_BIAS
uniform float slope_bias;
#endif

struct ShadowCoord {
    vec3 point;
    Layer layer;
    vec2 st;
    float depth;  // B
    mat2 pixel;   // how s and t change over one pixel of the screen, each way
    vec2 slope;   // how the surface's depth changes with s and t
};

ShadowCoord shadow_coord(Layer layer, vec3 point) {
    // Stepping along the surface, and not differencing s and t, stays right where neighbours use other layers.
    vec3 right = dFdx(point), up = dFdy(point);
    vec3 str = divide(layer.strq), here = project(layer, point);
    vec3 across = project(layer, point + right) - here, along = project(layer, point + up) - here;
    float area = across.s * along.t - across.t * along.s;
    vec2 slope = vec2(across.z * along.t - along.z * across.t, along.z * across.s - across.z * along.s);
    slope = abs(area) > 1e-20 ? slope / area : vec2(0.0);
#ifdef NORMAL_OFFSET
    vec3 normal = cross(right, up);
    float facing_area = abs(dot(normal, normalize(map_light.xyz - point * map_light.w)));
    float texel_size = sqrt(facing_area / max(abs(area) * map_size.x * map_size.y, 1e-20));
    str = project(layer, point + normalize(normal) * normal_offset * texel_size);
#endif
#ifdef CONSTANT_BIAS
    str.z -= constant_bias;
#endif
#ifdef SLOPE_BIAS
    // A section's plane passes through the light, and is no surface.
    vec3 to_light = normalize(map_light.xyz - point * map_light.w);
    float cosine = abs(dot(normalize(cross(normalize(right), normalize(up))), to_light));
#ifdef RADIAL
    if (cosine > 0.01) str.z -= slope_bias * str.z / max(cosine, 0.05);
#else
    if (cosine > 0.01) str.z -= slope_bias / (max(cosine, 0.05) * layer.strq.w);
#endif
#endif
    // Past the far plane a point takes that plane's depth: behind every caster, and level with an empty texel.
    return ShadowCoord(point, layer, str.st, clamp(str.z, 0.0, 1.0), mat2(across.st, along.st), slope);
}

// The depth to compare with, a little way from the shadow coordinate.
float receiver_depth(ShadowCoord coord, vec2 offset) {
#ifdef RECEIVER_PLANE
    float deeper = min(dot(coord.slope, offset), 0.0);
#ifdef LINEAR
    // Under a positional light it is 1 / distance that is linear in s and t over the receiver's plane.
    float light_depth = (coord.layer.map_from_world * map_light).z;
    if (map_light.w != 0.0) deeper /= 1.0 - deeper / (coord.depth - light_depth);
#endif
    return max(coord.depth + deeper, 0.0);
#else
    return coord.depth;
#endif
}
