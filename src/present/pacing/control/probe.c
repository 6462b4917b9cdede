#include "present/pacing/control/probe.h"

#include <stdlib.h>

/* Four frames before a probe are compared with it. It is odd, since a GPU may run dry in every other frame.
 */
#define SPACING 7
#define FIRST_REST NS_PER_SECOND
#define MOST_DOUBLINGS 3
#define EARLIEST (-100 * NS_PER_MS)

int64_t probe_plan(struct probe *probe, const struct timeline *timeline, struct probe_rules rules,
                   int64_t period, int64_t now)
{
    const uint64_t last = timeline->reached[FRAME_PRESENTED];

    if (!rules.may_delay)
        probe->delay = MIN(probe->delay, 0);
    if (!rules.may_delay && !rules.hidden_work)
        return probe->delay = 0;
    /* What made the safe time too late may have passed, and without a hold there is no probe to tell. */
    if (probe->delay < 0 && TIMELINE_FRAME(timeline, last)->hold != HOLD_FOR_QUEUE)
        probe->delay = MIN(probe->delay + period / 2000, 0);
    if (TIMELINE_FRAME(timeline, last)->hold != HOLD_FOR_QUEUE || now < probe->next_round ||
        last < probe->frame + SPACING - 1)
        return probe->delay;

    if (probe->late && !rules.may_delay && !probe->delay) {
        probe->late = false;
        probe->count = 0;
    }
    probe->frame = last + 1;
    probe->shift = probe->late ? period / 5 : -period / 5;
    return probe->delay + probe->shift;
}

static int compare(const void *left, const void *right)
{
    return (*(const int64_t *)left > *(const int64_t *)right) -
           (*(const int64_t *)left < *(const int64_t *)right);
}

/* How far the round moves the delay. A shift is four times `step`. */
static int64_t conclude(struct probe *probe, struct probe_rules rules, int64_t step)
{
    qsort(probe->effects, PROBES_PER_ROUND, sizeof(*probe->effects), compare);
    /* The second strongest, so that an effect in every other frame counts and one accident does not. */
    const int64_t effect = probe->effects[probe->late ? PROBES_PER_ROUND - 2 : 1];
    const int64_t doubt = 2 * probe->noise / PROBES_PER_ROUND;
    const int64_t accepted_idle = rules.may_delay ? step / 2 : step / 4;

    if (!probe->late && probe->delay > 0 && doubt > 2 * step) /* We can no longer tell that it is harmless. */
        return -MIN(probe->delay, 4 * step);
    if (!probe->late) /* An early frame gains what the GPU idles; if that is all of the shift, there is more.
                       */
        return -effect > accepted_idle + 2 * doubt && doubt <= 2 * step ? 2 * effect : 0;

    const int64_t slack = 4 * step - MAX(effect, 0) - doubt - (rules.may_delay ? step / 4 : step);
    return slack > step / 4 ? slack : 0;
}

/* Two, since a Direct3D 12 queue may keep the frame before waiting until this one has started. */
static int64_t two_gaps(const struct timeline *timeline, uint64_t number)
{
    return timeline_gap(timeline, number, FRAME_RENDERED) +
           timeline_gap(timeline, number - 1, FRAME_RENDERED);
}

void probe_learn(struct probe *probe, const struct timeline *timeline, struct probe_rules rules,
                 uint64_t number)
{
    if (number != probe->frame || !probe->shift)
        return;

    const int64_t recent = two_gaps(timeline, number - 2);
    const int64_t older = two_gaps(timeline, number - 4);
    probe->noise = (probe->count ? probe->noise : 0) + llabs(recent - older) / 2;
    probe->effects[probe->count++] = two_gaps(timeline, number) - (recent + older) / 2;

    const int64_t step = llabs(probe->shift) / 4;
    probe->shift = 0;
    if (probe->count < PROBES_PER_ROUND)
        return;

    const int64_t change = conclude(probe, rules, step);
    const int64_t handover = TIMELINE_FRAME(timeline, number)->at[FRAME_SUBMITTED] -
                             TIMELINE_FRAME(timeline, number)->at[FRAME_STARTED];
    const int64_t before = probe->delay;
    probe->delay = CLAMP(before + change, rules.hidden_work ? EARLIEST : 0, rules.may_delay ? handover : 0);
    probe->count = 0;
    if (llabs(probe->delay - before) >= 2 * step) { /* The same kind again, at once. */
        probe->quiet = 0;
        return;
    }
    if (probe->late || (!rules.may_delay && !probe->delay)) {
        probe->next_round =
            TIMELINE_FRAME(timeline, number)->at[FRAME_RENDERED] + (FIRST_REST << probe->quiet);
        probe->quiet = MIN(probe->quiet + 1, MOST_DOUBLINGS);
    }
    probe->late = !probe->late;
}
