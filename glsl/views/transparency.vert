layout(location = 0) in vec4 corner;  // homogeneous, in the world
layout(location = 1) in vec2 corner_look;  // tone and strength
uniform mat4 clip_from_world;
out vec4 point;
flat out vec2 look;

void main() {
    gl_Position = clip_from_world * corner;
    point = corner;
    look = corner_look;
}
