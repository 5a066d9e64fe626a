// The wrong way round: blend four depths, then compare. Across an edge the blend is the depth of nothing at all.
float filtered(ShadowCoord coord) {
    vec2 blend, first = first_of_four(coord, vec2(0.0), blend);
    vec3 d = vec3(1.0 / map_size, 0.0);
    vec4 depths = vec4(occluder_depth(coord, first), occluder_depth(coord, first + d.xz), occluder_depth(coord, first + d.zy), occluder_depth(coord, first + d.xy));
    return float(coord.depth <= bilinear(depths, blend) + 1e-7);
}
