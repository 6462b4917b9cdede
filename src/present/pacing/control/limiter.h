/* The frame limiter's arithmetic. Times are in nanoseconds. All zeros is a new limiter. */
#pragma once

#include "base/util.h"

struct limiter {
    int64_t deadline; /* when the last frame's time ends */

    /* For limiter_once_exceeded */
    int64_t watched_period, watch_start;
    int64_t watch_due; /* when the watched frames would have ended at that period */
    bool exceeded;
};

/* Counts a frame presented at `now`, and gives the time at which the program may go on. A `period` of zero is
 * no limit. */
int64_t limiter_advance(struct limiter *limiter, int64_t now, int64_t period);

/* For a limit that applies only once the program has outrun it: counts a frame, and gives `period` from then
 * on, and zero before. So a display that keeps that rate itself has no second clock beating against it. */
int64_t limiter_once_exceeded(struct limiter *limiter, int64_t now, int64_t period);
