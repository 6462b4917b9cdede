#include "present/paint/font.h"

#include "font_outlines.h"

/* Coverage is exact along a scan line, and averaged over this many scan lines in each row of pixels. */
#define SCAN_LINES 8

_Static_assert(COUNT_OF(outline_starts) == FONT_GLYPHS + 1, "one outline for each glyph");

/* Adds each edge that crosses the scan line to `steps`, whose running sum is then the coverage. */
static void cross_edges(int glyph, float y, float x_scale, float *steps)
{
    for (int i = outline_starts[glyph] + 1; i < outline_starts[glyph + 1]; i++) {
        const uint8_t *from = outline_vertices[i - 1];
        const uint8_t *to = outline_vertices[i];

        if (to[0] & OUTLINE_MOVE || ((float)from[1] <= y) == ((float)to[1] <= y))
            continue;
        const int from_x = from[0] & ~OUTLINE_MOVE;
        const float along = (y - (float)from[1]) / (float)(to[1] - from[1]);
        const float x = ((float)from_x + along * (float)(to[0] - from_x)) * x_scale;
        const float winding = to[1] < from[1] ? 1 : -1;
        const int pixel = (int)x;

        steps[pixel] += winding * (1 - (x - (float)pixel));
        steps[pixel + 1] += winding * (x - (float)pixel);
    }
}

void font_rasterise(int glyph, int height, uint8_t *coverage)
{
    /* The baseline and the top of the capitals lie on pixel boundaries, which keeps small text crisp. */
    const int width = font_width(height);
    const int baseline = (height * 19 + 12) / 25;
    const int cap_height = (height * 29 + 25) / 50;

    for (int row = 0; row < height; row++) {
        float steps[FONT_MAX_WIDTH + 2] = {0};
        float sum = 0;

        for (int line = 0; line < SCAN_LINES; line++) {
            const float below_baseline = (float)(row - baseline) + ((float)line + 0.5F) / SCAN_LINES;

            cross_edges(glyph, OUTLINE_BASELINE + below_baseline * OUTLINE_CAP_HEIGHT / (float)cap_height,
                        (float)width / OUTLINE_ADVANCE, steps);
        }
        for (int x = 0; x < width; x++) {
            sum += steps[x];
            *coverage++ = (uint8_t)CLAMP(sum * 255 / SCAN_LINES + 0.5F, 0, 255);
        }
    }
}
