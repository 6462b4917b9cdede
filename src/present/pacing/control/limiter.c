#include "present/pacing/control/limiter.h"

#include "base/clock.h"

/* A program runs ahead of a display by as many frames as can be queued. */
#define WATCH_FRAMES 8
/* Rates are rounded, so a small lead builds up honestly. The watch restarts before that counts. */
#define WATCH_LENGTH (4 * NS_PER_SECOND)

int64_t limiter_advance(struct limiter *limiter, int64_t now, int64_t period)
{
    /* Each deadline follows from the last, so that oversleeping does not add up. A frame that is late by more
     * than half a period starts afresh instead: catching up would show as a burst. */
    const int64_t next = limiter->deadline + period;

    limiter->deadline = period && now <= next + period / 2 ? next : now;
    return limiter->deadline;
}

int64_t limiter_once_exceeded(struct limiter *limiter, int64_t now, int64_t period)
{
    if (period != limiter->watched_period)
        *limiter = (struct limiter){.deadline = limiter->deadline, .watched_period = period};
    if (now > limiter->watch_due || now - limiter->watch_start > WATCH_LENGTH)
        limiter->watch_start = limiter->watch_due = now;
    limiter->watch_due += period;
    limiter->exceeded |= limiter->watch_due - now > WATCH_FRAMES * period;
    return limiter->exceeded ? period : 0;
}
