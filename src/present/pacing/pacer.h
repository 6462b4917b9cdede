/* The arithmetic of frame pacing. Times are in nanoseconds. All zeros is a new pacer. */
#pragma once

#include "base/util.h"

struct pacer {
    int64_t deadline;  /* when the last paced frame's time ends */
    int64_t watch_due; /* when the watched frames would end, if the driver waited for the display */
    int64_t watch_start;
    bool no_vblank; /* the driver was seen not to wait, or is known not to */
};

/* Counts a frame presented at `now`, and gives the time at which the program may go on. `sync_period` is the
 * refresh period times the interval, `limit_period` the frame limiter's; either may be zero. */
int64_t pacer_advance(struct pacer *pacer, int64_t now, int64_t sync_period, int64_t limit_period);
