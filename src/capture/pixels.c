#include "capture/pixels.h"

#include <math.h>
#include <string.h>

static void to_bgra(const uint32_t *from, size_t count, void *to)
{
    for (size_t i = 0; i < count; i++)
        ((uint32_t *)to)[i] = from[i] | 0xff000000;
}

static void to_rgba(const uint32_t *from, size_t count, void *to)
{
    for (size_t i = 0; i < count; i++)
        ((uint32_t *)to)[i] =
            0xff000000 | (from[i] & 0xff) << 16 | (from[i] & 0xff00) | (from[i] >> 16 & 0xff);
}

static uint32_t ten_bits(uint32_t channel)
{
    return (channel & 0xff) << 2 | (channel & 0xff) >> 6;
}

static void to_rgb10(const uint32_t *from, size_t count, void *to)
{
    for (size_t i = 0; i < count; i++)
        ((uint32_t *)to)[i] =
            0xc0000000 | ten_bits(from[i]) << 20 | ten_bits(from[i] >> 8) << 10 | ten_bits(from[i] >> 16);
}

/* An 8-bit sRGB value as a linear half float. None but zero is small enough to be subnormal. */
static uint16_t linear_half(unsigned code)
{
    const float encoded = (float)code / 255;
    const float linear = encoded <= 0.04045F ? encoded / 12.92F : powf((encoded + 0.055F) / 1.055F, 2.4F);
    uint32_t bits;

    memcpy(&bits, &linear, sizeof(bits));
    return code ? (uint16_t)((bits - ((127 - 15) << 23) + 0x1000) >> 13) : 0;
}

static uint16_t halves[256];

__attribute__((constructor)) static void fill_halves(void)
{
    for (unsigned code = 0; code < COUNT_OF(halves); code++)
        halves[code] = linear_half(code);
}

static void to_fp16(const uint32_t *from, size_t count, void *to)
{
    uint16_t *out = to;

    for (size_t i = 0; i < count; i++, out += 4) {
        out[0] = halves[from[i] >> 16 & 0xff];
        out[1] = halves[from[i] >> 8 & 0xff];
        out[2] = halves[from[i] & 0xff];
        out[3] = halves[0xff];
    }
}

static const struct conversion {
    DXGI_FORMAT format;
    size_t size;
    void (*convert)(const uint32_t *from, size_t count, void *to);
} conversions[] = {
    {DXGI_FORMAT_B8G8R8A8_UNORM, 4, to_bgra},      {DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, 4, to_bgra},
    {DXGI_FORMAT_B8G8R8X8_UNORM, 4, to_bgra},      {DXGI_FORMAT_R8G8B8A8_UNORM, 4, to_rgba},
    {DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, 4, to_rgba}, {DXGI_FORMAT_R10G10B10A2_UNORM, 4, to_rgb10},
    {DXGI_FORMAT_R16G16B16A16_FLOAT, 8, to_fp16},
};

static const struct conversion *find_conversion(DXGI_FORMAT format)
{
    for (size_t i = 0; i < COUNT_OF(conversions); i++) {
        if (conversions[i].format == format)
            return &conversions[i];
    }
    return NULL;
}

size_t pixels_format_size(DXGI_FORMAT format)
{
    const struct conversion *conversion = find_conversion(format);

    return conversion ? conversion->size : 0;
}

void pixels_convert(const uint32_t *from, size_t count, DXGI_FORMAT format, void *to)
{
    find_conversion(format)->convert(from, count, to);
}

void pixels_read(const void *from, size_t count, DXGI_FORMAT format, uint32_t *to)
{
    const uint32_t *in = from;

    if (format != DXGI_FORMAT_R10G10B10A2_UNORM) {
        pixels_convert(in, count, format, to); /* these are their own inverses */
        return;
    }
    for (size_t i = 0; i < count; i++)
        to[i] = (in[i] >> 2 & 0xff) << 16 | (in[i] >> 12 & 0xff) << 8 | (in[i] >> 22 & 0xff);
}

/* The source pixel under the centre of pixel `at`, when `from` pixels are stretched to `to`. */
static ptrdiff_t nearest(LONG at, LONG to, LONG from)
{
    return to == from ? at : (ptrdiff_t)((2 * (int64_t)at + 1) * from / (2 * (int64_t)to));
}

void pixels_resample(const struct pixels *from, DXGI_MODE_ROTATION rotation, const struct pixels *to)
{
    const ptrdiff_t row = from->width;
    const ptrdiff_t last_row = row * (from->height - 1);
    /* For each rotation: the index in `from` of the first pixel, and the steps for one pixel right and one
     * down. */
    const struct {
        ptrdiff_t start, right, down;
        LONG width, height;
    } walks[] =
        {
            [DXGI_MODE_ROTATION_UNSPECIFIED] = {0, 1, row, from->width, from->height},
            [DXGI_MODE_ROTATION_IDENTITY] = {0, 1, row, from->width, from->height},
            [DXGI_MODE_ROTATION_ROTATE90] = {row - 1, row, -1, from->height, from->width},
            [DXGI_MODE_ROTATION_ROTATE180] = {last_row + row - 1, -1, -row, from->width, from->height},
            [DXGI_MODE_ROTATION_ROTATE270] = {last_row, -row, 1, from->height, from->width},
        },
      walk = walks[rotation];
    uint32_t *out = to->data;

    for (LONG y = 0; y < to->height; y++) {
        const uint32_t *line = from->data + walk.start + nearest(y, to->height, walk.height) * walk.down;

        for (LONG x = 0; x < to->width; x++)
            *out++ = line[nearest(x, to->width, walk.width) * walk.right];
    }
}
