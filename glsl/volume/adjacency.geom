// Corners 0, 2 and 4 are the triangle's; 1, 3 and 5 are the far corners of its neighbours.
layout(triangles_adjacency) in;
layout(triangle_strip, max_vertices = 18) out;
in vec3 point[];
uniform vec3 parts;  // whether to emit the sides, the near cap and the far cap
#include "volume/extrude.glsl"

#ifdef AS_PRINTED
uniform float volume_scale;  // the slide works in world units

// The triangle must be above 0.00001 and a neighbour at or below 0. Whatever lies between is neither.
float facing(vec3 a, vec3 b, vec3 c) {
    return dot(cross(b - a, c - a), light.xyz - a * light.w) * volume_scale;
}
#else
#include "volume/facing.glsl"
#endif

void emit(vec3 p, bool far) {
    place(p, far);
    EmitVertex();
}

void main() {
#ifdef AS_PRINTED
    int own = facing(point[0], point[2], point[4]) > 0.00001 ? 1 : 0;
#else
    // This triangle, then its neighbours. One call serves all, since two copies of the test might round differently.
    ivec4 turns = ivec4(0);
    for (int i = 0; i < (parts.x > 0.0 ? 4 : 1) && (i == 0 || turns.x != 0); i++) {
        ivec3 corners = i == 0 ? ivec3(0, 2, 4) : ivec3(2 * i % 6, 2 * i - 2, 2 * i - 1);
        turns[i] = turn(is_lit(point[corners.x], point[corners.y], point[corners.z]));
    }
    int own = turns.x;
#endif
    if (own == 0) return;

    for (int k = 0; k < 6; k += 2) {
        vec3 a = point[k], b = point[(k + 2) % 6], across = point[k + 1];
        bool is_open = across == a;
#ifdef AS_PRINTED
        bool extruded = facing(b, a, across) <= 0.0;
#else
        int other = is_open ? 0 : turns[1 + k / 2];
#ifdef ONCE
        bool extruded = other == 0 || other < own;
#elif defined(CLOSED_ONLY)
        bool extruded = other != own && !is_open;
#else
        bool extruded = other != own;
#endif
#endif
        if (extruded && parts.x > 0.0) {
            vec3 from = own > 0 ? a : b, to = own > 0 ? b : a;
            emit(from, false);
            emit(from, true);
            emit(to, false);
            emit(to, true);
            EndPrimitive();
        }
    }

    vec3 a = point[0], b = own > 0 ? point[2] : point[4], c = own > 0 ? point[4] : point[2];
    if (parts.y > 0.0) {
        emit(a, false);
        emit(b, false);
        emit(c, false);
        EndPrimitive();
    }
    if (parts.z > 0.0) {
        emit(a, true);
        emit(c, true);
        emit(b, true);
        EndPrimitive();
    }
}
