// The push constants of one draw. Positions in the source are in its pixels.
layout(push_constant) uniform Draw {
    vec4 axes;    // where the source's width and height point, in clip space
    vec4 source;  // left, top, right, bottom
    vec4 to_red;  // video: the rows of the matrix from (Y, Cb, Cr, 1)
    vec4 to_green;
    vec4 to_blue;
    vec4 corner;  // struct composition_corner
    vec2 origin;  // of the source, in clip space
    vec2 size;    // of the whole image
    float opacity;   // only with blending
    float sharpness; // from 0 to 1
} draw;
