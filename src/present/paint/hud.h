/* The on-screen frame rate and graph of frame times, as rectangles of plain colour. */
#pragma once

#include <windows.h>

#include "base/util.h"

#define HUD_FRAMES 120

/* All zeros is an empty one. */
struct hud {
    int64_t last;
    int64_t times[HUD_FRAMES]; /* nanoseconds from each present to the next; a ring */
    uint64_t count;
};

void hud_add_frame(struct hud *hud, int64_t now);

/* Visits its rectangles, back to front. They lie in the top left corner, and may run past a small window. */
void hud_draw(const struct hud *hud, void (*fill)(const RECT *rect, const float color[4], void *context),
              void *context);
