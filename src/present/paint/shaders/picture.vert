#version 450
#extension GL_GOOGLE_include_directive : require
#include "picture.glsl"

layout(location = 0) out vec2 position;

void main()
{
    const vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);

    position = mix(draw.source.xy, draw.source.zw, corner);
    gl_Position = vec4(draw.origin + corner.x * draw.axes.xy + corner.y * draw.axes.zw, 0, 1);
}
