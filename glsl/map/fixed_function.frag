// What the texture units and the alpha test do on a compatibility context.
in vec3 position;
uniform mat4 planes;  // S, T, R and Q
out vec4 color;
#ifdef DUAL_TEXTURE
uniform sampler2D map;
uniform sampler1D ramp;
uniform vec4 ramp_plane;
#else
uniform sampler2DShadow map;
#endif

void main() {
    vec4 strq = planes * vec4(position, 1.0);
#ifdef DUAL_TEXTURE
    float receiver = textureProj(ramp, vec2(dot(ramp_plane, vec4(position, 1.0)), strq.q)).r;
    float alpha = textureProj(map, strq).r + (1.0 - receiver) - 0.5;  // GL_ADD_SIGNED
#else
    float alpha = textureProj(map, vec4(strq.st, min(strq.p, strq.q), strq.q));
#endif
    if (strq.q < 0.0) alpha += 1.0;
#ifdef AS_PRINTED
    if (!(alpha > 0.5)) discard;
#else
    if (!(alpha >= 0.5)) discard;
#endif
    color = vec4(1.0, 1.0, 1.0, alpha);
}
