/* Finds out how much later than stage.h's safe time a frame can start before the GPU runs dry.
 *
 * The GPU usually gets a frame's first commands long before its last, which we cannot see. So now and then
 * one frame starts a fifth of a period late, or early, and we see whether it is finished any later, or
 * sooner. All zeros is a new probe. */
#pragma once

#include "present/pacing/control/timeline.h"

#define PROBES_PER_ROUND 5

struct probe {
    int64_t delay; /* the finding: for every frame */

    bool late;      /* the kind of this round */
    uint64_t frame; /* the last one probed */
    int64_t shift;  /* of that frame, until its effect is known */
    uint32_t count; /* of this round's results */
    int64_t effects[PROBES_PER_ROUND];
    int64_t noise;      /* summed over the round */
    int64_t next_round; /* not before this time */
    uint32_t quiet;     /* pairs of rounds in a row that changed nothing */
};

struct probe_rules {
    bool may_delay;   /* the aim is the lowest lag, and no display sets the pace */
    bool hidden_work; /* FRAME_SUBMITTED is only a guess, so even the safe time may be too late */
};

/* The delay for the frame after the last one presented. `period` is the time between frames. */
int64_t probe_plan(struct probe *probe, const struct timeline *timeline, struct probe_rules rules,
                   int64_t period, int64_t now);
/* The frame `number` has just been rendered. */
void probe_learn(struct probe *probe, const struct timeline *timeline, struct probe_rules rules,
                 uint64_t number);
