/* Keeps frames from queueing in front of the display: each starts a budget of time before the vertical blank
 * at which it is due. The budget grows at once when a frame misses its blank, and shrinks slowly towards what
 * recent frames have needed. All zeros is a new one. */
#pragma once

#include "present/pacing/control/refresh.h"
#include "present/pacing/control/samples.h"

struct display {
    struct refresh refresh;
    struct samples needs; /* from a frame's start until the GPU had finished it */
    /* How long before its report a frame must be ready: a compositor takes it early, and may report it late.
     */
    int64_t latch;
    int64_t proven_latch;           /* the part of it that has shown itself twice */
    int64_t last_latch, latched_at; /* what the last such miss suggested, and when */
    int64_t suspect_due; /* the blank that the last frame seems to have missed, though it was ready */
    int64_t budget;
    int64_t shrink_after, sweep_after, swept_at; /* times */
    uint64_t missed_frame;                       /* the last */
    bool has_missed;
};

/* The frame `number` has just been shown. `reported` is the refresh period that Wine gives. */
void display_learn(struct display *display, const struct timeline *timeline, uint64_t number, enum aim aim,
                   int64_t reported);

/* When the frame after the last one presented should start; 0 if the display sets no pace. */
int64_t display_next_start(const struct display *display, const struct timeline *timeline);
