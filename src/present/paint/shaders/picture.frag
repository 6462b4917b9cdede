#version 450
#extension GL_EXT_control_flow_attributes : require
#extension GL_GOOGLE_include_directive : require
#include "picture.glsl"

// Draws a back buffer into the swap chain image. Compiled twice: with VIDEO it reads Y'CbCr samples from a buffer.

const uint SRGB = 0, LINEAR = 1, PQ = 2, XR_BIAS = 3;          // enum encoding
const uint NV12 = 1, P010 = 2, YUY2 = 3;                       // enum video_layout
const uint BILINEAR = 0, EXACT = 1, NEAREST = 2, SHARP = 3;    // enum sampling
const uint PREMULTIPLIED = 1, STRAIGHT = 2;                    // DXGI_ALPHA_MODE

layout(constant_id = 0) const uint from = SRGB;
layout(constant_id = 1) const uint to = SRGB;
layout(constant_id = 2) const uint sampling = BILINEAR;
layout(constant_id = 3) const bool cropped = false; // the filter must not reach beyond the source
layout(constant_id = 4) const bool curved = false;  // apply the gamma curve
layout(constant_id = 5) const uint alpha = 0;
layout(constant_id = 6) const uint video = 0;
layout(constant_id = 7) const bool black = false;

layout(set = 1, binding = 1) readonly buffer Gamma { float points[]; } gamma;

layout(location = 0) in vec2 position;
layout(location = 0) out vec4 result;

#ifdef VIDEO
layout(set = 0, binding = 1) readonly buffer Samples { uint words[]; } samples;

float sample_at(uint index)
{
    if (video == P010)
        return float(bitfieldExtract(samples.words[index >> 1], int(index & 1) * 16 + 6, 10)) / 1023;
    return float(bitfieldExtract(samples.words[index >> 2], int(index & 3) * 8, 8)) / 255;
}

vec4 load(uvec2 pixel)
{
    const uvec2 size = uvec2(draw.size);
    const uint luma = pixel.y * size.x + pixel.x;

    if (video == YUY2)
        return vec4(sample_at(2 * luma), sample_at((2 * luma & ~3) + 1), sample_at((2 * luma & ~3) + 3), 1);
    const uint chroma = (size.y + pixel.y / 2) * size.x + (pixel.x & ~1);
    return vec4(sample_at(luma), sample_at(chroma), sample_at(chroma + 1), 1);
}
#else
layout(set = 0, binding = 0) uniform sampler2D image;

vec4 load(uvec2 pixel)
{
    return texelFetch(image, ivec2(pixel), 0);
}
#endif

vec4 fetch(ivec2 at)
{
    return load(uvec2(clamp(at, ivec2(draw.source.xy), ivec2(draw.source.zw) - 1)));
}

#include "sharp.glsl"

vec4 read()
{
    if (sampling == EXACT)
        return load(uvec2(position));
    // At a scale such as 1.5, pixel centres fall on texel boundaries. The bias breaks every such tie the same way.
    if (sampling == NEAREST)
        return fetch(ivec2(position + 1.0 / 128));
    if (sampling == SHARP)
        return vec4(upscale(position, draw.sharpness, from == LINEAR), 1);
#ifdef VIDEO
    const ivec2 at = ivec2(floor(position - 0.5));
    const vec2 weight = position - 0.5 - at;

    return mix(mix(fetch(at), fetch(at + ivec2(1, 0)), weight.x),
               mix(fetch(at + ivec2(0, 1)), fetch(at + 1), weight.x), weight.y);
#else
    return textureLod(image, (cropped ? clamp(position, draw.source.xy + 0.5, draw.source.zw - 0.5) : position) / draw.size, 0);
#endif
}

vec4 read_rgb()
{
    const vec4 texel = read();

#ifdef VIDEO
    return clamp(vec4(dot(draw.to_red, texel), dot(draw.to_green, texel), dot(draw.to_blue, texel), 1), 0, 1);
#else
    return texel;
#endif
}

// Linear light is scRGB: BT.709 primaries, and 1.0 is 80 nits. The constants are SMPTE ST 2084's.
const float M1 = 0.1593017578125, M2 = 78.84375, C1 = 0.8359375, C2 = 18.8515625, C3 = 18.6875;
const float PQ_PEAK = 10000.0 / 80;
const mat3 BT2020_TO_709 = mat3(1.660491, -0.124550, -0.018151, -0.587641, 1.132900, -0.100579, -0.072850, -0.008349, 1.118730);
const mat3 BT709_TO_2020 = mat3(0.627404, 0.069097, 0.016391, 0.329283, 0.919540, 0.088013, 0.043313, 0.011362, 0.895595);

vec3 decode(vec3 color, uint encoding)
{
    if (encoding == LINEAR)
        return color;
    color = clamp(color, 0, 1);
    if (encoding == SRGB)
        return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), greaterThan(color, vec3(0.04045)));
    color = pow(color, vec3(1 / M2));
    return BT2020_TO_709 * pow(max(color - C1, 0) / (C2 - C3 * color), vec3(1 / M1)) * PQ_PEAK;
}

vec3 encode(vec3 light, uint encoding)
{
    if (encoding == LINEAR)
        return light;
    if (encoding == SRGB) {
        light = clamp(light, 0, 1);
        return mix(light * 12.92, 1.055 * pow(light, vec3(1 / 2.4)) - 0.055, greaterThan(light, vec3(0.0031308)));
    }
    light = pow(clamp(BT709_TO_2020 * light / PQ_PEAK, 0, 1), vec3(M1));
    return pow((C1 + C2 * light) / (1 + C3 * light), vec3(M2));
}

vec3 convert(vec3 color, uint before, uint after)
{
    return before == after ? color : encode(decode(color, before), after);
}

float curve(float value, uint channel)
{
    const uint last = gamma.points.length() / 3 - 1;
    const float at = clamp(value, 0, 1) * last;
    const uint below = min(uint(at), last - 1);

    return mix(gamma.points[3 * below + channel], gamma.points[3 * below + 3 + channel], at - below);
}

// How much of this pixel lies inside the ellipse of a rounded corner.
float coverage()
{
    if (draw.corner.z == 0)
        return 1;
    const vec2 at = (gl_FragCoord.xy - draw.corner.xy) / draw.corner.zw;
    const float pixels_outside = (length(at) - 1) * length(at) / max(length(at / draw.corner.zw), 1e-20);

    return length(at) < 0.25 ? 1 : clamp(0.5 - pixels_outside, 0, 1);
}

void main()
{
    const vec4 texel = black ? vec4(0, 0, 0, 1) : read_rgb();
    const uint encoding = from == XR_BIAS ? SRGB : from;
    vec3 color = from == XR_BIAS ? (texel.rgb * 1023 - 384) / 510 : texel.rgb;

    if (curved) {
        color = convert(color, encoding, SRGB);
        color = convert(vec3(curve(color.r, 0), curve(color.g, 1), curve(color.b, 2)), SRGB, to);
    } else {
        color = convert(color, encoding, to);
    }
    result = vec4(alpha == STRAIGHT ? color * texel.a : color, alpha == PREMULTIPLIED || alpha == STRAIGHT ? texel.a : 1);
    if (alpha != 0)
        result *= draw.opacity * coverage();
}
