/* The arithmetic behind GetFrameStatistics. Times are on base/clock.h's clock. All zeros is a new swap
 * chain's. */
#pragma once

#include "base/util.h"

struct present_statistics {
    uint64_t count; /* of the frames that have really completed */
    int64_t time;   /* when the last one did */
};

struct refresh_count {
    uint64_t count;
    int64_t time; /* of that vertical blank */
};

struct statistics {
    uint64_t frames;
    uint64_t frame_refresh; /* the refresh that showed the last of them */
    struct refresh_count blank;
    bool measured; /* `blank` is the display's own word for that frame; else it is on a grid of the clock */
};

/* Counts the frames up to `completed`, which asked for that sync interval. `measured`: its time is a vertical
 * blank. */
void statistics_count(struct statistics *statistics, struct present_statistics completed, uint32_t interval,
                      bool measured, int64_t period);
/* SyncRefreshCount and its time. */
struct refresh_count statistics_sync(const struct statistics *statistics, int64_t period, int64_t now);
