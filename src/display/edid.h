/* The name and the colour data in a monitor's EDID. No system calls. */
#pragma once

#include "base/util.h"

#define EDID_NAME_SIZE 14

struct edid_color {
    unsigned bits; /* for each channel */
    float red[2], green[2], blue[2], white[2];
    float min_luminance, max_luminance, max_full_frame_luminance; /* in nits */
};

/* Takes any bytes at all. What they lack, or state absurdly, is that of a common SDR or HDR monitor: programs
 * divide by these values. */
struct edid_color edid_parse(const uint8_t *edid, size_t size, bool hdr);
/* The model's name, such as "DELL U2720Q"; empty if the bytes have none. */
void edid_name(const uint8_t *edid, size_t size, char name[EDID_NAME_SIZE]);
