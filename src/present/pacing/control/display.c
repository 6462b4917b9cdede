#include "present/pacing/control/display.h"

#include <stdlib.h>

#define BLAMED_FRAMES 8 /* a hold can cost any of this many frames their blank, by leaving the GPU idle */
#define DEEPEST_FRAMES 4
#define CALM_TIME NS_PER_SECOND
#define SWEEP_INTERVAL (10 * NS_PER_SECOND)
#define SHORTEST_SWEEP_INTERVAL (3 * NS_PER_SECOND)
/* In each frame a latch loses one part in this many of a refresh: slowly once it is proven. */
#define LATCH_LEAK 128
#define PROVEN_LATCH_LEAK 50000
/* Reports that come this close together were probably held up together. */
#define TOGETHER (500 * NS_PER_US)

static const struct {
    uint32_t ignored; /* the slowest of the last MOST_SAMPLES frames, which may miss their blanks */
    int64_t margin;   /* at 60 Hz and below */
} aims[] = {
    [AIM_STEADY] = {2, 2500 * NS_PER_US},
    [AIM_LOWEST] = {5, 1000 * NS_PER_US},
};

/* On a faster display a miss shows less, and the same margin would be more of the lag. */
static int64_t margin_of(const struct display *display, enum aim aim)
{
    const int64_t period_at_60 = NS_PER_SECOND / 60;

    return aims[aim].margin * MIN(display->refresh.period, period_at_60) / period_at_60;
}

static int64_t least_budget(const struct display *display, enum aim aim)
{
    /* Few samples are no ground for ignoring any. */
    const uint32_t ignored = MIN(aims[aim].ignored, display->needs.count / 32);

    return samples_largest(&display->needs, ignored) + display->latch + margin_of(display, aim);
}

static bool we_are_to_blame(const struct timeline *timeline, uint64_t number)
{
    for (uint64_t back = 0; back < MIN(BLAMED_FRAMES, number); back++) {
        if (TIMELINE_FRAME(timeline, number - back)->hold == HOLD_FOR_DISPLAY)
            return true;
    }
    return false;
}

/* A busy moment looks like a compositor too. Only a compositor comes back with the same latch, once that has
 * leaked away. */
static void learn_latch(struct display *display, int64_t latch, int64_t now)
{
    const int64_t tolerance = aims[AIM_LOWEST].margin + display->refresh.period / 8;

    if (display->latched_at && now > display->latched_at + CALM_TIME &&
        llabs(latch - display->last_latch) < tolerance)
        display->proven_latch = latch;
    display->latch = display->last_latch = latch;
    display->latched_at = now;
}

static void leak_latch(struct display *display, int64_t now)
{
    const int64_t period = display->refresh.period;

    display->proven_latch = MAX(display->proven_latch - period / PROVEN_LATCH_LEAK, 0);
    if (now >= display->shrink_after)
        display->latch = MAX(display->latch - period / LATCH_LEAK, display->proven_latch);
}

static void grow(struct display *display, const struct timeline *timeline, uint64_t number, enum aim aim,
                 int64_t due)
{
    const struct frame_times *frame = TIMELINE_FRAME(timeline, number);
    const int64_t period = display->refresh.period;
    const int64_t spare = due - frame->at[FRAME_RENDERED];
    const int64_t need = frame->at[FRAME_RENDERED] - frame->at[FRAME_STARTED];
    const bool alone = !display->missed_frame || number > display->missed_frame + BLAMED_FRAMES;

    display->missed_frame = number;
    /* One slow frame is an accident, which the samples weigh against the others. */
    if (aim == AIM_LOWEST && alone && spare <= display->latch) {
        display->budget = MAX(display->budget, least_budget(display, aim));
        return;
    }
    display->shrink_after = frame->at[FRAME_SHOWN] + CALM_TIME;
    if (!we_are_to_blame(timeline, number))
        return;
    display->has_missed = true;
    if (spare > display->latch) /* It was ready in time, by what we knew. */
        learn_latch(display, MIN(spare + aims[AIM_LOWEST].margin, DEEPEST_FRAMES * period),
                    frame->at[FRAME_SHOWN]);
    display->budget = MAX(display->budget + period / 8, least_budget(display, aim));
    if (aim == AIM_STEADY)
        display->budget = MAX(display->budget, need + display->latch + margin_of(display, aim));
}

/* A budget that moves by a few percent of a refresh in each frame does not show in the game's animation. */
static void settle(struct display *display, enum aim aim, uint32_t refreshes, int64_t now)
{
    const int64_t period = display->refresh.period;
    const int64_t least = least_budget(display, aim);

    /* Frames that are just in time for our blanks would never reveal new blanks between them. */
    if (now > display->sweep_after && display->budget < least + period / 2) {
        display->budget += period / 32;
        display->shrink_after = MAX(display->shrink_after, now + 4 * period);
        return;
    }
    if (now > display->sweep_after) {
        display->swept_at = now;
        display->sweep_after = now + SWEEP_INTERVAL;
    }

    const int64_t goal = MAX(least, aim == AIM_STEADY ? period : 0);
    const int64_t step =
        now < display->shrink_after ? 0 : period * refreshes / (display->has_missed ? 32 : 8);
    display->budget = MAX(goal, display->budget - step);
    leak_latch(display, now);
}

/* A frame that was ready in time may only have been reported late. Then the next report follows it early. */
static void judge_suspect(struct display *display, const struct timeline *timeline, uint64_t number,
                          enum aim aim)
{
    const int64_t period = display->refresh.period;
    const int64_t expected = TIMELINE_FRAME(timeline, number - 1)->refreshes * period;

    if (display->suspect_due && timeline_gap(timeline, number, FRAME_SHOWN) > expected - period / 4)
        grow(display, timeline, number - 1, aim, display->suspect_due);
    display->suspect_due = 0;
}

void display_learn(struct display *display, const struct timeline *timeline, uint64_t number, enum aim aim,
                   int64_t reported)
{
    const struct frame_times *frame = TIMELINE_FRAME(timeline, number);
    const int64_t shown = frame->at[FRAME_SHOWN];
    const int64_t due =
        display->refresh.blank + TIMELINE_FRAME(timeline, number - 1)->refreshes * display->refresh.period;
    const enum refresh_event event = refresh_learn(&display->refresh, timeline, number, reported);

    judge_suspect(display, timeline, number, aim);
    if (event == REFRESH_FOUND) {
        *display = (struct display){.refresh = display->refresh,
                                    .budget = shown - frame->at[FRAME_STARTED],
                                    .sweep_after = shown + SWEEP_INTERVAL};
    }
    if (event == REFRESH_UNKNOWN || event == REFRESH_FOUND)
        return;
    if (event == REFRESH_DOUBTED)
        display->sweep_after = MIN(display->sweep_after, display->swept_at + SHORTEST_SWEEP_INTERVAL);

    const int64_t period = display->refresh.period;
    const int64_t deepest = period * DEEPEST_FRAMES * frame->refreshes;
    const int64_t need = frame->at[FRAME_RENDERED] - frame->at[FRAME_STARTED];
    /* No budget would hide a long stall. A frame that was ready a refresh early may have waited for an image.
     */
    const int64_t wait = shown - frame->at[FRAME_RENDERED];
    const bool telling = need < deepest && wait < period - period / 8 + display->latch &&
                         (wait > TOGETHER || event == REFRESH_MISSED);

    samples_add(&display->needs, telling ? need : 0, MOST_SAMPLES);
    if (event != REFRESH_MISSED || need >= deepest)
        settle(display, aim, frame->refreshes, shown);
    else if (due - frame->at[FRAME_RENDERED] > display->latch && shown - due > period / 2)
        display->suspect_due = due;
    else
        grow(display, timeline, number, aim, due);
    display->budget = MIN(display->budget, deepest + display->latch);
}

int64_t display_next_start(const struct display *display, const struct timeline *timeline)
{
    const uint64_t shown = timeline->reached[FRAME_SHOWN];
    const int64_t frames = (int64_t)(timeline->reached[FRAME_PRESENTED] + 1 - shown);
    const int64_t frame_time = TIMELINE_FRAME(timeline, shown)->refreshes * display->refresh.period;

    return frame_time ? display->refresh.blank + frames * frame_time - display->budget : 0;
}
