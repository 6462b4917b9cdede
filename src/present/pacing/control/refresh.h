/* The display's vertical blanks, as the times of shown frames reveal them.
 *
 * The rate that Wine reports is not trusted: a virtual desktop says 60 Hz whatever the display does, and a
 * compositor's limiter or variable refresh changes the rate unannounced. All zeros is an unknown display. */
#pragma once

#include "present/pacing/control/timeline.h"

#define REFRESH_GAPS 12

struct refresh {
    int64_t period; /* 0 while it is unknown */
    int64_t blank;  /* at which the last shown frame appeared */

    int64_t measured; /* the period as first measured, near which it stays */
    int64_t gaps[REFRESH_GAPS];
    uint32_t gap_count; /* of frames in a row that waited for the display */
    int64_t earliness;  /* of recent frames; it leaks away */
    int64_t lateness;   /* the same, for frames that met their blanks */
    uint32_t late_count;
};

enum refresh_event {
    REFRESH_UNKNOWN, /* there is no period, or this frame tells nothing */
    REFRESH_FOUND,   /* a new period */
    REFRESH_MET,     /* the frame appeared at the first blank that was free */
    REFRESH_DOUBTED, /* the same, but recent frames fit our blanks badly */
    REFRESH_MISSED,  /* at a later one, or it is one of many to be a little late on a variable display */
};

/* The frame `number` has just been shown. `reported` is the period that Wine gives. */
enum refresh_event refresh_learn(struct refresh *refresh, const struct timeline *timeline, uint64_t number,
                                 int64_t reported);
