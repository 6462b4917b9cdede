#include "present/pacing/control/refresh.h"

#include <stdlib.h>

#define SHORTEST_PERIOD (1900 * NS_PER_US)
/* The most that one report moves the phase later. A report is often late, and never early. */
#define MOST_ERROR (200 * NS_PER_US)
#define STEADY_LATENESS (500 * NS_PER_US)
#define STEADY_FRAMES 24

static bool is_near(int64_t value, int64_t other, int64_t percent)
{
    return llabs(value - other) * 100 <= other * percent;
}

/* Only a frame that had to wait shows the display's rate; any other shows the game's. A game that allows one
 * frame in flight never has one ready early, so there a short wait counts if it bears the reported rate out.
 */
static bool waited(const struct timeline *timeline, uint64_t number, int64_t gap, int64_t reported)
{
    const struct frame_times *frame = TIMELINE_FRAME(timeline, number);
    const int64_t wait = frame->at[FRAME_SHOWN] - frame->at[FRAME_RENDERED];

    return wait > gap || (wait > gap / 4 && is_near(gap, reported, 10));
}

/* The mean of the gaps that agree, if nearly all do; else 0. */
static int64_t steady_gap(const struct refresh *refresh)
{
    int64_t mean = 0;
    int64_t sum = 0;
    int64_t agreeing = 0;

    for (size_t i = 0; i < REFRESH_GAPS; i++)
        mean += refresh->gaps[i] / REFRESH_GAPS;
    for (size_t i = 0; i < REFRESH_GAPS; i++) {
        if (is_near(refresh->gaps[i], mean, 15)) {
            sum += refresh->gaps[i];
            agreeing++;
        }
    }
    return agreeing >= REFRESH_GAPS - 2 && is_near(sum / agreeing, mean, 2) && mean >= SHORTEST_PERIOD ? mean
                                                                                                       : 0;
}

/* Follows the phase and the exact rate. */
static enum refresh_event track(struct refresh *refresh, int64_t shown, int64_t due)
{
    const int64_t period = refresh->period;
    const int64_t error = shown - due;

    if (error > period / 2) {
        refresh->blank = MIN(shown, due + (error + period / 2) / period * period);
        return REFRESH_MISSED;
    }

    /* Frames that keep coming early are on a faster display than we thought. */
    refresh->earliness += CLAMP(-error, 0, period / 8) - refresh->earliness / 8;
    if (refresh->earliness > period / 3) {
        *refresh = (struct refresh){0};
        return REFRESH_UNKNOWN;
    }
    refresh->blank = due + (error < 0 ? error : MIN(error, MOST_ERROR) / 4);
    refresh->period =
        CLAMP(period + CLAMP(error, -MOST_ERROR, MOST_ERROR / 4) / 8,
              refresh->measured - refresh->measured / 64, refresh->measured + refresh->measured / 64);

    refresh->late_count = error > STEADY_LATENESS ? refresh->late_count + 1 : 0;
    refresh->lateness += CLAMP(error, 0, period / 8) - refresh->lateness / 16;
    if (refresh->late_count < STEADY_FRAMES)
        return refresh->lateness > period ? REFRESH_DOUBTED : REFRESH_MET;
    refresh->late_count = 0;
    refresh->blank = shown;
    return REFRESH_MISSED;
}

enum refresh_event refresh_learn(struct refresh *refresh, const struct timeline *timeline, uint64_t number,
                                 int64_t reported)
{
    const struct frame_times *frame = TIMELINE_FRAME(timeline, number);
    const int64_t refreshes = TIMELINE_FRAME(timeline, number - 1)->refreshes;
    const int64_t shown = frame->at[FRAME_SHOWN];

    if (!frame->refreshes || !refreshes) {
        refresh->gap_count = 0;
        refresh->blank = shown;
        return REFRESH_UNKNOWN;
    }

    const int64_t gap = timeline_gap(timeline, number, FRAME_SHOWN) / refreshes;
    refresh->gaps[refresh->gap_count % REFRESH_GAPS] = gap;
    refresh->gap_count = waited(timeline, number, gap, reported) ? refresh->gap_count + 1 : 0;

    const int64_t steady = refresh->gap_count >= REFRESH_GAPS ? steady_gap(refresh) : 0;
    if (steady && !is_near(steady, refresh->period, 4)) {
        *refresh = (struct refresh){.period = steady, .measured = steady, .blank = shown};
        return REFRESH_FOUND;
    }
    return refresh->period ? track(refresh, shown, refresh->blank + refreshes * refresh->period)
                           : REFRESH_UNKNOWN;
}
