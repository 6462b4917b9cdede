/* Decides when a game should start its next frame: late enough that the frame waits in no queue, and early
 * enough that no frame is lost by it. Plain functions over plain data; all zeros is a new controller.
 *
 * For each frame: controller_present, controller_plan, controller_next_start until that time has come, and
 * controller_start. controller_reach comes in between, whenever a frame gets further. */
#pragma once

#include "present/pacing/control/display.h"
#include "present/pacing/control/probe.h"
#include "present/pacing/control/stage.h"

/* What the caller knows of the frame that was just presented. */
struct control_rules {
    enum aim aim;
    bool hidden_work;       /* FRAME_SUBMITTED is only a guess */
    int64_t refresh_period; /* as Wine reports it */
};

struct controller {
    struct timeline timeline;
    struct control_rules rules;
    uint64_t stream_start; /* the first frame since the game last paused */
    int64_t delay;         /* for the next frame */
    struct stage command_thread, gpu;
    struct probe probe;
    struct display display;
};

struct start {
    int64_t time; /* if it is in the future, ask again then, or sooner if a frame gets further */
    enum hold hold;
};

void controller_present(struct controller *controller, int64_t now);
/* Takes controller_present back, for a frame that was refused. */
void controller_retract(struct controller *controller);
/* False if the next frame is not to be held at all, as when the program draws only on demand. */
bool controller_plan(struct controller *controller, const struct control_rules *rules, int64_t now);
struct start controller_next_start(const struct controller *controller, int64_t now);
void controller_start(struct controller *controller, struct start start);

/* The oldest frame that had not passed that milestone has. `refreshes` is for FRAME_SHOWN. */
void controller_reach(struct controller *controller, enum milestone milestone, uint32_t refreshes,
                      int64_t now);
