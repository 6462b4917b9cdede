/* When to show a window's last frame again. Times are on base/clock.h's clock. */
#pragma once

#include "base/util.h"

#define REPEAT_NEVER INT64_MAX

/* It starts as all zeros. */
struct repeats {
    bool kept;    /* the frame must survive whatever happens to the window */
    bool lagging; /* Wine copies the window from off the screen at each present, before the frame is there */
    int64_t frame_at;   /* the last new frame */
    int64_t shown_at;   /* the same, or the last repeat */
    int64_t changed_at; /* the last time that the window may have lost its contents */
};

void repeats_note_frame(struct repeats *repeats, bool kept, int64_t now);
void repeats_note_change(struct repeats *repeats, int64_t now);
/* Whether the program seems to have stopped presenting. */
bool repeats_is_idle(const struct repeats *repeats, int64_t now);
int64_t repeats_next(const struct repeats *repeats);
