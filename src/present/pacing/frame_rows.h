/* Joins each Present call with what later became of its frame, for the frame log and the HUD. The caller
 * serialises these functions. All zeros is a new swap chain's. */
#pragma once

#include "present/frame/frame.h"
#include "present/pacing/control/timeline.h"
#include "present/pacing/frame_log.h"

struct frame_rows {
    struct frame_row ring[TIMELINE_LENGTH]; /* by frame number */
    uint64_t returned, shown;               /* a row is written once its frame has been both */
    int64_t last_call, last_display;
    struct frame_figures latest;
};

/* Present will return at `end` for the timeline's last frame, or with no timeline for a frame that is in
 * none. */
void frame_rows_add(struct frame_rows *rows, const struct timeline *timeline, const struct frame *frame,
                    int64_t end);
/* The timeline's last FRAME_SHOWN has just come. `timed`: it is when the frame reached the screen. */
void frame_rows_shown(struct frame_rows *rows, const struct timeline *timeline, bool timed);
