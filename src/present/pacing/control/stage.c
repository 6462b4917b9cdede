#include "present/pacing/control/stage.h"

/* The load on a stage changes as the player turns, so it is judged on few frames. A spike on the game's
 * thread is rare, and is worth a deeper queue only if it recurs. */
#define RECENT_FRAMES 24
#define SPIKE_FRAMES MOST_SAMPLES

/* How long the stage may idle on average, in thousandths of its period, through frames that are unusually
 * quick, and through handovers that are unusually slow. */
static const struct {
    int64_t service, handover;
    uint32_t ignored; /* of the slowest recent handovers */
    int64_t guard;    /* a frame starts this much earlier again, for the wake-ups that we do not see */
} allowances[] = {
    [AIM_STEADY] = {5, 6, 1, 1000 * NS_PER_US},
    [AIM_LOWEST] = {30, 12, 7, 0},
};
/* The same wake-ups are a large part of a very short frame. */
#define SHORT_FRAME_GUARD (500 * NS_PER_US)

/* When the stage can be counted on to have begun a frame that it was given whole at `given`. */
static int64_t begin_of(const struct frame_times *frame, int64_t given, int64_t last_done)
{
    return MAX(last_done, MAX(given - frame->delay, frame->at[FRAME_STARTED]));
}

void stage_learn(struct stage *stage, const struct timeline *timeline, enum milestone done, uint64_t number,
                 enum aim aim)
{
    const struct frame_times *frame = TIMELINE_FRAME(timeline, number);
    const int64_t given = frame->at[done - 1];
    const int64_t begin = begin_of(frame, given, TIMELINE_FRAME(timeline, number - 1)->at[done]);
    const int64_t gap = MAX(timeline_gap(timeline, number, done), NS_PER_US);

    stage->period = stage->period ? stage->period + (MIN(gap, 3 * stage->period) - stage->period) / 8 : gap;
    samples_add(&stage->services, MIN(begin - frame->at[done], 0), RECENT_FRAMES);
    samples_add(&stage->handovers, given - frame->at[FRAME_STARTED], RECENT_FRAMES);
    /* A game that is two frames ahead may have been waiting for the GPU, which is no spike and ends with the
     * queue. */
    const int64_t unblocked = TIMELINE_FRAME(timeline, number - 2)->at[FRAME_RENDERED];
    const int64_t own_start = CLAMP(unblocked, frame->at[FRAME_STARTED], given);
    samples_add(&stage->spikes, given - own_start, SPIKE_FRAMES);

    /* No queue that DXGI allows would hide more of a spike than this. */
    const int64_t most = 3 * stage->period / 2;
    const int64_t guard = MAX(allowances[aim].guard, SHORT_FRAME_GUARD - stage->period / 32);
    stage->service = -samples_ceiling(&stage->services, stage->period * allowances[aim].service / 1000, most);
    const int64_t allowance = stage->period * allowances[aim].handover / 1000;
    const int64_t spike = samples_ceiling(&stage->spikes, allowance, most);
    /* One spike among the recent frames is left to the longer window. */
    const int64_t recent =
        samples_largest(&stage->handovers, MIN(stage->handovers.count / 3, allowances[aim].ignored));
    stage->handover = MAX(spike, recent) + guard;
}

int64_t stage_next_start(const struct stage *stage, const struct timeline *timeline, enum milestone done,
                         int64_t delay, int64_t now)
{
    const uint64_t last = timeline->reached[FRAME_PRESENTED];
    int64_t finish = TIMELINE_FRAME(timeline, timeline->reached[done])->at[done];
    bool overdue = false;

    if (timeline->reached[done] == last)
        return finish + MAX(delay - stage->handover, 0);
    for (uint64_t number = timeline->reached[done] + 1; number <= last; number++) {
        const struct frame_times *frame = TIMELINE_FRAME(timeline, number);
        const bool given = number <= timeline->reached[done - 1];

        /* An earlier frame that is late delays this one by as much as it turns out to be late. */
        overdue |= !given || (number > timeline->reached[done] + 1 && finish <= now);
        if (number > timeline->reached[done] + 1)
            finish = MAX(finish, now);
        finish = begin_of(frame, given ? frame->at[done - 1] : now, finish) + stage->service;
    }

    const int64_t start = finish - stage->handover + delay;
    return overdue && start > now ? MAX(start, now + NS_PER_MS) : start;
}
