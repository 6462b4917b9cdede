#include "present/frame/format.h"

#include <math.h>

static const struct format formats[] = {
    {DXGI_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, .castable = true,
     .bytes = 4},
    {DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM, .castable = true,
     .bytes = 4},
    {DXGI_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM, .castable = true,
     .bytes = 4},
    {DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, .castable = true,
     .bytes = 4},
    {DXGI_FORMAT_B8G8R8X8_UNORM, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM, .castable = true,
     .bytes = 4},
    {DXGI_FORMAT_B8G8R8X8_UNORM_SRGB, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, .castable = true,
     .bytes = 4},
    {DXGI_FORMAT_R10G10B10A2_UNORM, VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_A2B10G10R10_UNORM_PACK32,
     .deep = true, .bytes = 4},
    {DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, VK_FORMAT_A2B10G10R10_UNORM_PACK32,
     VK_FORMAT_A2B10G10R10_UNORM_PACK32, .deep = true, .bytes = 4},
    {DXGI_FORMAT_R16G16B16A16_FLOAT, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT,
     .deep = true, .bytes = 8},
    {DXGI_FORMAT_B5G6R5_UNORM, VK_FORMAT_R5G6B5_UNORM_PACK16, VK_FORMAT_R5G6B5_UNORM_PACK16, .bytes = 2},
    {DXGI_FORMAT_B5G5R5A1_UNORM, VK_FORMAT_A1R5G5B5_UNORM_PACK16, VK_FORMAT_A1R5G5B5_UNORM_PACK16,
     .bytes = 2},
    {DXGI_FORMAT_B4G4R4A4_UNORM, VK_FORMAT_A4R4G4B4_UNORM_PACK16, VK_FORMAT_A4R4G4B4_UNORM_PACK16,
     .bytes = 2},
    {DXGI_FORMAT_NV12, VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, .bytes = 1, .video = VIDEO_NV12},
    {DXGI_FORMAT_P010, VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, .deep = true, .bytes = 2,
     .video = VIDEO_P010},
    {DXGI_FORMAT_YUY2, VK_FORMAT_G8B8G8R8_422_UNORM, .bytes = 2, .video = VIDEO_YUY2},
};

const struct format *format_find(DXGI_FORMAT dxgi)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].dxgi == dxgi)
            return &formats[i];
    }
    return NULL;
}

enum encoding format_encoding(const struct format *format, DXGI_COLOR_SPACE_TYPE color_space)
{
    if (color_space == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020)
        return ENCODING_PQ;
    if (format->dxgi == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM)
        return ENCODING_XR_BIAS;
    /* Windows takes floating point as linear whatever the colour space says. */
    if (format->dxgi == DXGI_FORMAT_R16G16B16A16_FLOAT ||
        color_space == DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709)
        return ENCODING_LINEAR;
    return ENCODING_SRGB;
}

static bool is_srgb(VkFormat format)
{
    return format == VK_FORMAT_B8G8R8A8_SRGB || format == VK_FORMAT_R8G8B8A8_SRGB ||
           format == VK_FORMAT_A8B8G8R8_SRGB_PACK32;
}

static bool is_10_bit(VkFormat format)
{
    return format == VK_FORMAT_A2B10G10R10_UNORM_PACK32 || format == VK_FORMAT_A2R10G10B10_UNORM_PACK32;
}

enum encoding surface_format_encoding(VkSurfaceFormatKHR surface)
{
    if (surface.colorSpace == VK_COLOR_SPACE_HDR10_ST2084_EXT)
        return ENCODING_PQ;
    return surface.colorSpace == VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT || is_srgb(surface.format)
               ? ENCODING_LINEAR
               : ENCODING_SRGB;
}

bool format_copies_to(const struct format *format, enum encoding encoding, VkSurfaceFormatKHR surface)
{
    return format->raw == surface.format && encoding == surface_format_encoding(surface);
}

/* Mesa's Wayland surfaces list every format in every colour space, but HDR10 bands in 8 bits, and scRGB needs
 * values outside 0 to 1. */
static bool holds_hdr(VkSurfaceFormatKHR surface)
{
    return surface.format == VK_FORMAT_R16G16B16A16_SFLOAT ||
           (surface.colorSpace == VK_COLOR_SPACE_HDR10_ST2084_EXT &&
            (is_10_bit(surface.format) || surface.format == VK_FORMAT_R16G16B16A16_UNORM));
}

/* Higher is better; 0 is a last resort. */
static int rank(VkSurfaceFormatKHR surface, const struct format *format, enum encoding encoding, bool hdr)
{
    const bool wide = encoding == ENCODING_LINEAR || encoding == ENCODING_PQ;

    switch (surface.colorSpace) {
    case VK_COLOR_SPACE_SRGB_NONLINEAR_KHR:
        break;
    case VK_COLOR_SPACE_HDR10_ST2084_EXT:
    case VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT:
        if (!hdr || !wide || !holds_hdr(surface))
            return 0;
        return 10 + (encoding == surface_format_encoding(surface)) +
               format_copies_to(format, encoding, surface);
    default:
        return 0;
    }
    if (format_copies_to(format, encoding, surface))
        return 6;
    if (is_10_bit(surface.format))
        return format->deep ? 5 : 2;
    if (is_srgb(surface.format)) /* an sRGB image encodes linear light in hardware */
        return wide ? 4 : 2;
    return surface.format == VK_FORMAT_B8G8R8A8_UNORM || surface.format == VK_FORMAT_R8G8B8A8_UNORM ? 3 : 1;
}

VkSurfaceFormatKHR surface_format_choose(const VkSurfaceFormatKHR *offered, size_t count,
                                         const struct format *format, enum encoding encoding, bool hdr)
{
    VkSurfaceFormatKHR best = offered[0];

    for (size_t i = 1; i < count; i++) {
        if (rank(offered[i], format, encoding, hdr) > rank(best, format, encoding, hdr))
            best = offered[i];
    }
    return best;
}

/* The weights of red and blue in luma, and the range, of each Y'CbCr colour space. The first is the default.
 */
static const struct video_space {
    DXGI_COLOR_SPACE_TYPE type;
    float red, blue;
    bool full;
} video_spaces[] = {
    {DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P601, 0.299F, 0.114F, false},
    {DXGI_COLOR_SPACE_YCBCR_FULL_G22_LEFT_P601, 0.299F, 0.114F, true},
    {DXGI_COLOR_SPACE_YCBCR_FULL_G22_NONE_P709_X601, 0.299F, 0.114F, true},
    {DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P709, 0.2126F, 0.0722F, false},
    {DXGI_COLOR_SPACE_YCBCR_FULL_G22_LEFT_P709, 0.2126F, 0.0722F, true},
};

void format_video_matrix(const struct format *format, DXGI_COLOR_SPACE_TYPE color_space, float rows[3][4])
{
    const struct video_space *space = &video_spaces[0];

    for (size_t i = 0; i < COUNT_OF(video_spaces); i++) {
        if (video_spaces[i].type == color_space)
            space = &video_spaces[i];
    }

    /* Levels are defined for 8 bits, and deeper video has them shifted up: `step` is one 8-bit level. */
    const float step = format->deep ? 4.0F / 1023 : 1.0F / 255;
    const float black = space->full ? 0 : 16 * step;
    const float luma = space->full ? 1 : 1 / (219 * step);
    const float chroma = space->full ? 2 : 2 / (224 * step);
    const float green = 1 - space->red - space->blue;
    const float red_cr = chroma * (1 - space->red);
    const float blue_cb = chroma * (1 - space->blue);
    const float cb[3] = {0, -blue_cb * space->blue / green, blue_cb};
    const float cr[3] = {red_cr, -red_cr * space->red / green, 0};

    for (int i = 0; i < 3; i++) {
        rows[i][0] = luma;
        rows[i][1] = cb[i];
        rows[i][2] = cr[i];
        rows[i][3] = -luma * black - (cb[i] + cr[i]) * 128 * step;
    }
}

static float srgb_to_linear(float value)
{
    return value <= 0.04045F ? value / 12.92F : powf((value + 0.055F) / 1.055F, 2.4F);
}

/* SMPTE ST 2084. */
static float nits_to_pq(float nits)
{
    const float power = powf(nits / 10000, 0.1593017578125F);

    return powf((0.8359375F + 18.8515625F * power) / (1 + 18.6875F * power), 78.84375F);
}

void encode_color(DXGI_RGB srgb, enum encoding encoding, float white_nits, float rgba[4])
{
    static const float to_bt2020[3][3] = {{0.627404F, 0.329283F, 0.043313F},
                                          {0.069097F, 0.919540F, 0.011362F},
                                          {0.016391F, 0.088013F, 0.895595F}};
    const float given[3] = {srgb.Red, srgb.Green, srgb.Blue};
    float nits[3];

    for (int i = 0; i < 3; i++)
        nits[i] = srgb_to_linear(given[i]) * white_nits;
    for (int i = 0; i < 3; i++) {
        const float *row = to_bt2020[i];

        if (encoding == ENCODING_PQ)
            rgba[i] = nits_to_pq(row[0] * nits[0] + row[1] * nits[1] + row[2] * nits[2]);
        else
            rgba[i] = encoding == ENCODING_LINEAR ? nits[i] / SDR_WHITE_NITS : given[i];
    }
    rgba[3] = 1;
}
