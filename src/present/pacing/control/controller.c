#include "present/pacing/control/controller.h"

/* A longer gap is a loading screen, or a program that draws on demand. */
#define PAUSE (250 * NS_PER_MS)
/* Frames after a pause compile shaders and fill queues, so they teach nothing. The next ones teach enough. */
#define UNTYPICAL_FRAMES 6
#define UNHELD_FRAMES 14
/* A hold ends this many periods after Present, since the program may have stalled its queue until then. */
#define LONGEST_HOLD_PERIODS 4

void controller_present(struct controller *controller, int64_t now)
{
    struct timeline *timeline = &controller->timeline;
    const uint64_t number = timeline->reached[FRAME_PRESENTED] + 1;
    struct frame_times *frame = TIMELINE_FRAME(timeline, number);

    if (timeline->reached[FRAME_STARTED] < number)
        controller_start(controller, (struct start){now, HOLD_NONE});
    frame->at[FRAME_STARTED] = MIN(frame->at[FRAME_STARTED], now);
    frame->at[FRAME_PRESENTED] = now;
    timeline->reached[FRAME_PRESENTED] = number;
    if (number == 1 || timeline_gap(timeline, number, FRAME_PRESENTED) > PAUSE)
        controller->stream_start = number;
}

void controller_retract(struct controller *controller)
{
    uint64_t *reached = controller->timeline.reached;

    reached[FRAME_PRESENTED]--;
    for (enum milestone milestone = FRAME_SUBMITTED; milestone <= FRAME_SHOWN; milestone++)
        reached[milestone] = MIN(reached[milestone], reached[FRAME_PRESENTED]);
}

/* On variable refresh no frame waits for a blank, so no period is found. */
static bool is_synced(const struct controller *controller)
{
    const struct timeline *timeline = &controller->timeline;

    return TIMELINE_FRAME(timeline, timeline->reached[FRAME_SHOWN])->refreshes &&
           controller->display.refresh.period;
}

/* At a fixed refresh rate a GPU that idles costs a whole refresh, not a few percent of one. */
static enum aim stage_aim(const struct controller *controller)
{
    return is_synced(controller) ? AIM_STEADY : controller->rules.aim;
}

static struct probe_rules probe_rules(const struct controller *controller)
{
    return (struct probe_rules){stage_aim(controller) == AIM_LOWEST, controller->rules.hidden_work};
}

bool controller_plan(struct controller *controller, const struct control_rules *rules, int64_t now)
{
    const struct timeline *timeline = &controller->timeline;
    const uint64_t last = timeline->reached[FRAME_PRESENTED];

    controller->rules = *rules;
    controller->delay = 0;
    if (rules->aim == AIM_NONE || last - timeline->reached[FRAME_SHOWN] > TIMELINE_LENGTH / 2)
        controller->stream_start = last;
    if (timeline->reached[FRAME_RENDERED] < controller->stream_start + UNHELD_FRAMES)
        return false;
    controller->delay =
        probe_plan(&controller->probe, timeline, probe_rules(controller), controller->gpu.period, now);
    return true;
}

struct start controller_next_start(const struct controller *controller, int64_t now)
{
    const struct timeline *timeline = &controller->timeline;
    const int64_t presented =
        TIMELINE_FRAME(timeline, timeline->reached[FRAME_PRESENTED])->at[FRAME_PRESENTED];
    const int64_t period = MAX(controller->gpu.period, controller->display.refresh.period);
    const int64_t delay = controller->delay;
    const int64_t queue =
        MAX(stage_next_start(&controller->command_thread, timeline, FRAME_SUBMITTED, delay, now),
            stage_next_start(&controller->gpu, timeline, FRAME_RENDERED, delay, now));
    const int64_t display = display_next_start(&controller->display, timeline);
    const int64_t time = MIN(MAX(queue, display), presented + MIN(LONGEST_HOLD_PERIODS * period, PAUSE / 2));

    if (time <= presented)
        return (struct start){presented, HOLD_NONE};
    return (struct start){time, display > queue ? HOLD_FOR_DISPLAY : HOLD_FOR_QUEUE};
}

void controller_start(struct controller *controller, struct start start)
{
    struct timeline *timeline = &controller->timeline;
    const uint64_t number = timeline->reached[FRAME_PRESENTED] + 1;

    timeline->reached[FRAME_STARTED] = number;
    /* An early probe is left out of the delay, or it would shorten the stages' measures and start every frame
     * early. */
    *TIMELINE_FRAME(timeline, number) =
        (struct frame_times){.at[FRAME_STARTED] = start.time,
                             .hold = start.hold,
                             .delay = MAX(controller->delay, controller->probe.delay)};
}

void controller_reach(struct controller *controller, enum milestone milestone, uint32_t refreshes,
                      int64_t now)
{
    struct timeline *timeline = &controller->timeline;
    const uint64_t number = ++timeline->reached[milestone];
    struct frame_times *frame = TIMELINE_FRAME(timeline, number);

    frame->at[milestone] = MAX(now, frame->at[milestone - 1]);
    frame->refreshes = refreshes;
    if (controller->rules.aim == AIM_NONE || number < controller->stream_start + UNTYPICAL_FRAMES)
        return;
    if (milestone == FRAME_SUBMITTED) {
        stage_learn(&controller->command_thread, timeline, milestone, number, stage_aim(controller));
    } else if (milestone == FRAME_RENDERED) {
        stage_learn(&controller->gpu, timeline, milestone, number, stage_aim(controller));
        probe_learn(&controller->probe, timeline, probe_rules(controller), number);
    } else {
        display_learn(&controller->display, timeline, number, controller->rules.aim,
                      controller->rules.refresh_period);
    }
}
