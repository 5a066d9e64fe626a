// Where in the map a point lies.
uniform mat4 map_from_world[LAYERS];
uniform vec2 map_size;
#ifdef LAYERED
uniform vec4 partition_planes[LAYERS];
#endif
#ifdef AT_VERTICES
in vec4 map_strq[LAYERS];
#ifdef LAYERED
in float scores[LAYERS];
#endif
#endif
#ifdef PARABOLOID
uniform float paraboloid_scale;
#endif
#ifdef LOGARITHMIC
uniform float ratio;
#endif

struct Layer {
    float index;
    mat4 map_from_world;
    vec4 strq;  // of the point that it was chosen for
    float score;
};

// The place in the map (s, t), and the point's own depth from the light (r).
vec3 divide(vec4 strq) {
#ifdef PARABOLOID
    float radius = length(strq.xyz);
    return vec3(0.5 + 0.5 * paraboloid_scale * strq.xy / (radius - strq.z), radius);
#else
    vec3 str = strq.xyz / strq.w;
#ifdef LINEAR
    str.z = strq.z;
#elif defined(RADIAL)
    str.z = length(vec3(2.0 * strq.st - strq.q, strq.q));  // in a face of 90 degrees
#endif
#ifdef LOGARITHMIC
    // The strips meet on the logarithm, and are straight in between.
    float strips = float(STRIPS), span = 1.0 - 1.0 / ratio;
    float strip = min(floor(-strips * log(1.0 - clamp(str.t, 0.0, 1.0) * span) / log(ratio)), strips - 1.0);
    vec2 ends = (1.0 - pow(vec2(ratio), -vec2(strip, strip + 1.0) / strips)) / span;
    str.t = (strip + (str.t - ends.x) / (ends.y - ends.x)) / strips;
#endif
    // What is behind the light is given depth 0, which nothing can shadow.
    return strq.w > 0.0 ? str : vec3(-1.0, -1.0, 0.0);
#endif
}

bool is_inside(vec2 st) {
    return st == clamp(st, 0.0, 1.0);
}

vec3 project(Layer layer, vec3 point) {
    return divide(layer.map_from_world * vec4(point, 1.0));
}

Layer candidate(int i, vec3 point) {
    Layer layer = Layer(float(i), map_from_world[i], map_from_world[i] * vec4(point, 1.0), 0.0);
#ifdef LAYERED
    layer.score = dot(partition_planes[i], vec4(point, 1.0));
#endif
#ifdef AT_VERTICES
    layer.strq = map_strq[i];
#ifdef LAYERED
    layer.score = scores[i];
#endif
#endif
    return layer;
}

// The layer whose partition plane is greatest at a point, leaving one out.
Layer layer_besides(vec3 point, float excluded) {
    Layer chosen = candidate(0, point);
#ifdef LAYERED
    if (excluded == 0.0) chosen.score = -1e30;
    for (int i = 1; i < LAYERS; i++) {
        Layer layer = candidate(i, point);
        bool better = layer.score > chosen.score && layer.index != excluded;
#ifdef BOUNDED
        better = better && is_inside(divide(layer.strq).st);
#endif
        if (better) chosen = layer;
    }
#endif
    return chosen;
}

Layer layer_of(vec3 point) {
    return layer_besides(point, -1.0);
}
