/* Images of the desktop in memory: rotating, stretching and converting them. No system calls. */
#pragma once

#include <windows.h>

#include <dxgi.h>

#include "base/util.h"

/* 0xAARRGGBB in sRGB, top row first, with no gap between rows. */
struct pixels {
    uint32_t *data;
    LONG width, height;
};

/* The bytes in a pixel; zero if pixels_convert does not write that format. */
size_t pixels_format_size(DXGI_FORMAT format);
/* Converts pixels to that format, with opaque alpha. FP16 is linear. */
void pixels_convert(const uint32_t *from, size_t count, DXGI_FORMAT format, void *to);
/* The way back, for the formats of 4 bytes. Alpha is undefined. */
void pixels_read(const void *from, size_t count, DXGI_FORMAT format, uint32_t *to);

/* Fills `to` with the desktop as a monitor of that rotation scans it out, stretched by point sampling. */
void pixels_resample(const struct pixels *from, DXGI_MODE_ROTATION rotation, const struct pixels *to);
