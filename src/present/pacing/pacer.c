#include "present/pacing/pacer.h"

#include "base/clock.h"

/* A driver that waits for the display lets a program run ahead only by the frames that it can queue. */
#define WATCH_LEAD (NS_PER_SECOND / 4)
#define WATCH_FRAMES 8
/* Refresh rates are reported rounded, so a small lead builds up honestly. The watch restarts before it
 * counts. */
#define WATCH_LENGTH (2 * NS_PER_SECOND)

static void watch_driver(struct pacer *pacer, int64_t now, int64_t sync_period)
{
    if (!sync_period || now > pacer->watch_due || now - pacer->watch_start > WATCH_LENGTH)
        pacer->watch_start = pacer->watch_due = now;
    pacer->watch_due += sync_period;
    if (pacer->watch_due - now > WATCH_LEAD + WATCH_FRAMES * sync_period)
        pacer->no_vblank = true;
}

int64_t pacer_advance(struct pacer *pacer, int64_t now, int64_t sync_period, int64_t limit_period)
{
    if (!pacer->no_vblank)
        watch_driver(pacer, now, sync_period);

    /* Our clock beside a display's would beat against it, so ours keeps only an interval that nothing else
     * does. */
    const int64_t period = MAX(limit_period, pacer->no_vblank ? sync_period : 0);
    /* Each deadline follows from the last, so that oversleeping does not add up. A frame that is late by more
     * than half a period starts afresh instead: catching up would show as a burst. */
    const int64_t next = pacer->deadline + period;
    pacer->deadline = period && now <= next + period / 2 ? next : now;
    return pacer->deadline;
}
