/* The HUD's monospaced font. The DLL holds its outlines, and rasterises them at the size that is needed. */
#pragma once

#include "base/util.h"

#define FONT_FIRST ' '
#define FONT_GLYPHS 95 /* printable ASCII */
#define FONT_MAX_HEIGHT 96
#define FONT_MAX_WIDTH (FONT_MAX_HEIGHT / 2)

/* The width of a character cell of that height. Both are in pixels. */
static inline int font_width(int height)
{
    return (height * 12 + 12) / 25;
}

/* Writes a glyph's coverage, from 0 to 255, as `height` rows of font_width(height) bytes. */
void font_rasterise(int glyph, int height, uint8_t *coverage);
