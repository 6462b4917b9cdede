/* Keeps frames from queueing in front of one stage of the pipeline: the layer's command thread, or the GPU.
 *
 * A stage works through frames in order. It cannot begin on a frame before it has finished the last, and has
 * surely been given all of a frame by the milestone before its own. So it never idles if each frame starts
 * one "handover" (from FRAME_STARTED to that milestone) before the stage finishes the frame ahead. That is
 * the safe time; a frame that starts earlier only waits in a queue. All zeros is a new stage. */
#pragma once

#include "present/pacing/control/samples.h"
#include "present/pacing/control/timeline.h"

struct stage {
    struct samples services; /* negated, since it is the shortest that could leave the stage idle */
    struct samples handovers;
    struct samples spikes;     /* handovers too, over a longer time */
    int64_t period;            /* between finished frames, smoothed */
    int64_t service, handover; /* what to count on */
};

/* `done` is the stage's milestone, which the frame `number` has just passed. */
void stage_learn(struct stage *stage, const struct timeline *timeline, enum milestone done, uint64_t number,
                 enum aim aim);

/* The safe time, plus `delay`, for the frame after the last one presented. While the stage is behind, that is
 * only a time to ask again. */
int64_t stage_next_start(const struct stage *stage, const struct timeline *timeline, enum milestone done,
                         int64_t delay, int64_t now);
