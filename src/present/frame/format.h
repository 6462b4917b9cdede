/* Buffer formats and colour spaces, and the choice of a surface format for them. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>
#include <vulkan/vulkan_core.h>

#include "base/util.h"

/* What the numbers in an image mean. The shader has the same values. */
enum encoding { ENCODING_SRGB, ENCODING_LINEAR, ENCODING_PQ, ENCODING_XR_BIAS };
enum video_layout { VIDEO_NONE, VIDEO_NV12, VIDEO_P010, VIDEO_YUY2 };

struct format {
    DXGI_FORMAT dxgi;
    VkFormat image;
    VkFormat raw;  /* the same bits without sRGB decoding: how we read it */
    bool castable; /* Direct3D views it in both its plain and its sRGB form */
    bool deep;     /* more than 8 bits a channel */
    uint8_t bytes; /* a pixel, or a sample of the first plane */
    enum video_layout video;
};

/* NULL for a format that no swap chain has. */
const struct format *format_find(DXGI_FORMAT dxgi);

enum encoding format_encoding(const struct format *format, DXGI_COLOR_SPACE_TYPE color_space);
/* What a shader must write to such a surface. */
enum encoding surface_format_encoding(VkSurfaceFormatKHR surface);
/* Whether the bits of such a buffer are already what such a surface shows. */
bool format_copies_to(const struct format *format, enum encoding encoding, VkSurfaceFormatKHR surface);

/* The best of `count` (at least 1) for that buffer. Without `hdr`, only an sRGB colour space is taken. */
VkSurfaceFormatKHR surface_format_choose(const VkSurfaceFormatKHR *offered, size_t count,
                                         const struct format *format, enum encoding encoding, bool hdr);

#define SDR_WHITE_NITS 80 /* 1.0 in scRGB */

/* Writes an opaque sRGB colour as an image of that encoding holds it. `white_nits` does not affect sRGB. */
void encode_color(DXGI_RGB srgb, enum encoding encoding, float white_nits, float rgba[4]);

/* The rows of the matrix that takes (Y, Cb, Cr, 1), each from 0 to 1, to R, G and B. */
void format_video_matrix(const struct format *format, DXGI_COLOR_SPACE_TYPE color_space, float rows[3][4]);
