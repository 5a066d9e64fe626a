// Defined in your own file, which is compiled apart and linked with this one.
float visibility(vec4 light_clip, vec3 normal, vec3 to_light);
