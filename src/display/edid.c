/* The base block is VESA's E-EDID 1.4; the luminances are in CTA-861's HDR static metadata block. */
#include "display/edid.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK_SIZE = 128,
    REVISION = 19,
    VIDEO_INPUT = 20,
    CHROMA_LOW_BITS = 25,
    CHROMA_HIGH_BITS = 27,
    DESCRIPTORS = 54,
    DESCRIPTOR_SIZE = 18,
    EXTENSION_COUNT = 126,
    CTA_EXTENSION = 0x02,
    CTA_EXTENDED_TAG = 7,
    CTA_HDR_METADATA = 6,
};

/* BT.709's primaries, with the luminances that Windows reports for an SDR monitor. */
static const struct edid_color sdr_default = {
    8, {0.640F, 0.330F}, {0.300F, 0.600F}, {0.150F, 0.060F}, {0.3127F, 0.3290F}, 0.5F, 270, 270};
/* Display P3's, as bright as DisplayHDR 1000 asks. */
static const struct edid_color hdr_default = {
    10, {0.680F, 0.320F}, {0.265F, 0.690F}, {0.150F, 0.060F}, {0.3127F, 0.3290F}, 0.01F, 1000, 600};

static bool checksum_holds(const uint8_t *block)
{
    unsigned sum = 0;

    for (size_t i = 0; i < BLOCK_SIZE; i++)
        sum += block[i];
    return sum % 256 == 0;
}

static void parse_depth(const uint8_t *base, struct edid_color *color)
{
    const bool digital = base[VIDEO_INPUT] & 0x80;
    const unsigned code = base[VIDEO_INPUT] >> 4 & 7;

    if (digital && base[REVISION] >= 4 && code >= 1 && code <= 6)
        color->bits = 4 + 2 * code;
}

static void parse_primaries(const uint8_t *base, struct edid_color *color)
{
    float points[4][2]; /* red, green, blue, white */

    for (unsigned i = 0; i < 8; i++) {
        const unsigned low = base[CHROMA_LOW_BITS + i / 4] >> (6 - 2 * (i % 4)) & 3;
        const unsigned value = base[CHROMA_HIGH_BITS + i] << 2 | low;

        if (!value)
            return;
        points[i / 2][i % 2] = (float)value / 1024;
    }
    /* White lies inside any real gamut: to the left of each edge from red to green to blue. */
    for (unsigned i = 0; i < 3; i++) {
        const float *from = points[i];
        const float *to = points[(i + 1) % 3];

        if ((to[0] - from[0]) * (points[3][1] - from[1]) <= (to[1] - from[1]) * (points[3][0] - from[0]))
            return;
    }
    memcpy(color->red, points[0], sizeof(color->red));
    memcpy(color->green, points[1], sizeof(color->green));
    memcpy(color->blue, points[2], sizeof(color->blue));
    memcpy(color->white, points[3], sizeof(color->white));
}

static float luminance(uint8_t code)
{
    return 50 * exp2f((float)code / 32);
}

/* The payload: extended tag, curves, metadata types, and then up to three luminances. */
static void parse_luminances(const uint8_t *payload, size_t size, struct edid_color *color)
{
    if (size < 4 || !payload[3])
        return;
    color->max_luminance = luminance(payload[3]);
    color->max_full_frame_luminance = color->max_luminance;
    if (size >= 5 && payload[4])
        color->max_full_frame_luminance = MIN(luminance(payload[4]), color->max_luminance);
    if (size >= 6) {
        const float part = (float)payload[5] / 255;

        color->min_luminance = color->max_luminance * part * part / 100;
    }
}

static void parse_cta(const uint8_t *block, struct edid_color *color)
{
    const size_t end = MIN(block[2], BLOCK_SIZE - 1);

    for (size_t at = 4; at < end;) {
        const unsigned tag = block[at] >> 5;
        const size_t size = block[at++] & 0x1f;

        if (at + size > end)
            return;
        if (tag == CTA_EXTENDED_TAG && size && block[at] == CTA_HDR_METADATA)
            parse_luminances(block + at, size, color);
        at += size;
    }
}

static bool has_base_block(const uint8_t *edid, size_t size)
{
    static const uint8_t header[] = {0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00};

    return size >= BLOCK_SIZE && !memcmp(edid, header, sizeof(header)) && checksum_holds(edid);
}

void edid_name(const uint8_t *edid, size_t size, char name[EDID_NAME_SIZE])
{
    static const uint8_t tag[] = {0x00, 0x00, 0x00, 0xfc, 0x00};

    memset(name, 0, EDID_NAME_SIZE);
    for (size_t at = DESCRIPTORS; at < EXTENSION_COUNT && has_base_block(edid, size); at += DESCRIPTOR_SIZE) {
        const uint8_t *text = edid + at + sizeof(tag);

        if (memcmp(edid + at, tag, sizeof(tag)) != 0)
            continue;
        for (size_t i = 0; i < EDID_NAME_SIZE - 1 && text[i] >= ' '; i++) /* A line feed ends it. */
            name[i] = (char)text[i];
        return;
    }
}

struct edid_color edid_parse(const uint8_t *edid, size_t size, bool hdr)
{
    struct edid_color color = hdr ? hdr_default : sdr_default;

    if (!has_base_block(edid, size))
        return color;
    parse_depth(edid, &color);
    parse_primaries(edid, &color);
    for (size_t i = 1; i <= edid[EXTENSION_COUNT] && i < size / BLOCK_SIZE; i++) {
        const uint8_t *block = edid + i * BLOCK_SIZE;

        if (block[0] == CTA_EXTENSION && checksum_holds(block))
            parse_cta(block, &color);
    }
    if (hdr)
        color.bits = MAX(color.bits, 10);
    return color;
}
