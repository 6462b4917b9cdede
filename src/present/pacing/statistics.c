#include "present/pacing/statistics.h"

static struct refresh_count last_blank(struct refresh_count known, int64_t period, int64_t time)
{
    const int64_t refreshes = MAX(time - known.time, 0) / period;

    return (struct refresh_count){known.count + (uint64_t)refreshes, known.time + refreshes * period};
}

void statistics_count(struct statistics *statistics, struct present_statistics completed, uint32_t interval,
                      bool measured, int64_t period)
{
    if (completed.count <= statistics->frames)
        return;

    /* Times that are not the display's can fall either side of a blank, but two frames never share one. */
    const uint64_t least = (completed.count - statistics->frames) * (measured ? 1 : interval);
    statistics->blank = last_blank(statistics->blank, period, completed.time + (measured ? period / 2 : 0));
    statistics->frame_refresh = MAX(statistics->blank.count, statistics->frame_refresh + least);
    statistics->frames = completed.count;
    statistics->measured = measured;
    if (measured)
        statistics->blank = (struct refresh_count){statistics->frame_refresh, completed.time};
}

struct refresh_count statistics_sync(const struct statistics *statistics, int64_t period, int64_t now)
{
    struct refresh_count sync =
        statistics->measured ? statistics->blank : last_blank(statistics->blank, period, now);

    sync.count = MAX(sync.count, statistics->frame_refresh);
    return sync;
}
