/* When each recent frame passed each point on its way to the screen. Frames are numbered from 1, and pass
 * each point in order. Times are in nanoseconds. All zeros is a new timeline. */
#pragma once

#include "base/clock.h"
#include "base/util.h"

#define NS_PER_US INT64_C(1000)
#define TIMELINE_LENGTH 64

enum milestone {
    FRAME_STARTED,   /* the game was let go after the frame before, and reads its input */
    FRAME_PRESENTED, /* it called Present */
    FRAME_SUBMITTED, /* the layer's command thread has handed all of the frame to Vulkan */
    FRAME_RENDERED,  /* the GPU has finished it */
    FRAME_SHOWN,     /* the driver has reported it on the screen, or never will */
    MILESTONE_COUNT,
};

/* How hard the controller tries: the setting `latency`. */
enum aim { AIM_NONE, AIM_STEADY, AIM_LOWEST };

/* What delayed a frame's start. */
enum hold { HOLD_NONE, HOLD_FOR_QUEUE, HOLD_FOR_DISPLAY };

struct frame_times {
    int64_t at[MILESTONE_COUNT];
    uint32_t refreshes; /* for which it stays on the screen; 0 if its FRAME_SHOWN is not a vertical blank */
    enum hold hold;
    int64_t delay; /* how much later it was to start than stage.h's safe time; may be negative */
};

struct timeline {
    uint64_t reached[MILESTONE_COUNT]; /* the last frame to have passed each */
    struct frame_times frames[TIMELINE_LENGTH];
};

#define TIMELINE_FRAME(timeline, number) (&(timeline)->frames[(number) % TIMELINE_LENGTH])

/* The time between two frames in a row at that milestone. */
static inline int64_t timeline_gap(const struct timeline *timeline, uint64_t number, enum milestone milestone)
{
    return TIMELINE_FRAME(timeline, number)->at[milestone] -
           TIMELINE_FRAME(timeline, number - 1)->at[milestone];
}
