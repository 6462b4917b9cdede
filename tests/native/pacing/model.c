#include "model.h"

#include <math.h>
#include <stdlib.h>

#include "present/pacing/control/limiter.h"

#define MOST_FRAMES 8192
#define FIRST_COUNTED 100
#define STALLED_FRAME 30 /* the budget is still on its way down */
#define WAKE_UP 0.08     /* of any thread */
#define IMAGES 3

static struct model {
    struct controller controller;
    struct limiter limiter;
    const struct scene *scene;
    uint32_t random;
    double at[MOST_FRAMES]
             [MILESTONE_COUNT]; /* as the controller hears of them; INFINITY until they are known */
    double glass[MOST_FRAMES];
    double thread_free, gpu_free, submitter_free;
} model;

static int64_t ns(double ms)
{
    return llround(ms * 1e6);
}

static double uniform(void)
{
    model.random = model.random * 1664525 + 1013904223;
    return (model.random >> 8) / 16777216.0;
}

static double vary(double time)
{
    return time * (1 + model.scene->jitter * (2 * uniform() - 1));
}

static int interval(void)
{
    return model.scene->interval < 0 ? 0 : MAX(model.scene->interval, 1);
}

static const struct load *load_of(int frame)
{
    return model.scene->turn && frame / model.scene->turn % 2 ? &model.scene->other : &model.scene->load;
}

/* Our own pass over the frame, and its way through the swap chain. */
static void show(int frame, double submitted)
{
    const struct scene *scene = model.scene;
    const double period = 1000 / load_of(frame)->hertz;
    const double image_free = frame >= IMAGES && interval() ? model.glass[frame - IMAGES + 1] : 0;

    model.submitter_free = MAX(submitted, scene->block == BLOCK_ACQUIRE ? image_free : 0) + WAKE_UP;
    model.gpu_free = MAX(MAX(model.gpu_free, model.submitter_free), image_free);
    if (scene->block == BLOCK_PRESENT && interval())
        model.submitter_free = MAX(model.submitter_free, model.glass[frame - 1]);

    const double latch = scene->latch + (frame == STALLED_FRAME ? scene->stall : 0);
    const double due = MAX(model.gpu_free + latch, model.glass[frame - 1] + interval() * period - 1e-3);
    model.glass[frame] = scene->variable || !interval() ? due : ceil(due / period) * period;
    model.at[frame][FRAME_RENDERED] = MAX(model.gpu_free, model.submitter_free) + WAKE_UP;
    model.at[frame][FRAME_SHOWN] =
        MAX(model.at[frame][FRAME_RENDERED],
            interval() ? model.glass[frame] + WAKE_UP + scene->late + uniform() * scene->scatter : 0);
    model.at[frame][FRAME_SHOWN] += frame % 150 == 30 ? scene->hiccup : 0;
    model.at[frame][FRAME_SHOWN] = MAX(model.at[frame][FRAME_SHOWN], model.at[frame - 1][FRAME_SHOWN]);
}

/* Runs a frame that starts at `start`, and gives the time of its Present. */
static double draw(int frame, double start)
{
    const struct scene *scene = model.scene;
    const struct load *load = load_of(frame);
    const int parts = scene->parts ? scene->parts : 4;
    const double spike = scene->spike_every && frame % scene->spike_every == 0 ? scene->spike : 0;
    const double cpu = vary(load->cpu);
    const double thread = vary(load->command_thread);
    const double gpu = vary(load->gpu);
    double *at = model.at[frame];

    if (scene->in_flight && frame > scene->in_flight)
        start = MAX(start, model.at[frame - scene->in_flight][FRAME_RENDERED]);
    if (scene->stalls && frame > 1) {
        model.gpu_free = MAX(model.gpu_free, start + load->cpu / 4) + load->gpu / 2;
        show(frame - 1, model.thread_free);
    }
    for (int part = 1; part <= parts; part++) {
        model.thread_free = MAX(model.thread_free, start + spike + cpu * part / parts) + thread / parts;
        model.gpu_free =
            MAX(model.gpu_free, model.thread_free + WAKE_UP) + gpu / parts / (scene->stalls ? 2 : 1);
    }
    at[FRAME_STARTED] = start;
    at[FRAME_PRESENTED] = start + spike + cpu;
    at[FRAME_SUBMITTED] =
        scene->hidden_work ? at[FRAME_PRESENTED] : MAX(model.thread_free, model.submitter_free) + WAKE_UP;
    at[FRAME_RENDERED] = at[FRAME_SHOWN] = INFINITY;
    if (!scene->stalls)
        show(frame, MAX(model.thread_free, model.submitter_free));
    return at[FRAME_PRESENTED];
}

/* Tells the controller of the next event if it comes by `limit`, and gives its time; else INFINITY. */
static double report_next(double limit)
{
    const uint64_t *reached = model.controller.timeline.reached;
    enum milestone first = FRAME_SUBMITTED;
    double time = INFINITY;

    for (enum milestone milestone = FRAME_SUBMITTED; milestone <= FRAME_SHOWN; milestone++) {
        if (reached[milestone] < reached[milestone - 1] &&
            model.at[reached[milestone] + 1][milestone] < time) {
            time = model.at[reached[milestone] + 1][milestone];
            first = milestone;
        }
    }
    if (time > limit)
        return INFINITY;
    controller_reach(&model.controller, first, first == FRAME_SHOWN ? (uint32_t)interval() : 0, ns(time));
    return time;
}

static void report_until(double now)
{
    while (isfinite(report_next(now)))
        continue;
}

/* Present, from its call until the game goes on. */
static double present(int frame, double now, enum aim aim)
{
    const struct scene *scene = model.scene;
    const struct control_rules rules = {aim, scene->hidden_work, ns(1000.0 / 60)};
    const int buffers = scene->buffers ? scene->buffers : 2;
    struct controller *controller = &model.controller;

    report_until(now);
    controller_present(controller, ns(now));
    const double limit = (double)limiter_advance(&model.limiter, ns(now), ns(scene->limit)) / 1e6;
    now = MAX(now, model.at[MAX(frame - buffers, 0)][FRAME_SHOWN]);
    now = MAX(now, model.at[frame - 1][FRAME_SUBMITTED]);
    report_until(now);

    struct start start = {ns(now), HOLD_NONE};
    for (bool holding = controller_plan(controller, &rules, ns(now)); holding;) {
        const struct start next = controller_next_start(controller, ns(now));

        holding = next.time > ns(now);
        if (holding) {
            const double event = report_next((double)next.time / 1e6);

            now = MIN(event, (double)next.time / 1e6);
            start = (struct start){ns(now), next.hold};
        }
    }
    if (limit > now)
        start = (struct start){ns(limit), HOLD_NONE};
    controller_start(controller, start);
    return MAX(now, limit) + WAKE_UP;
}

static int compare(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

static struct outcome judge(int last)
{
    static double lags[MOST_FRAMES];
    static double gaps[MOST_FRAMES];
    const int count = last - FIRST_COUNTED;
    int uneven = 0;

    for (int i = 0; i < count; i++) {
        lags[i] = model.glass[FIRST_COUNTED + i] - model.at[FIRST_COUNTED + i][FRAME_STARTED];
        gaps[i] = model.glass[FIRST_COUNTED + i + 1] - model.glass[FIRST_COUNTED + i];
    }
    qsort(lags, (size_t)count, sizeof(*lags), compare);
    qsort(gaps, (size_t)count, sizeof(*gaps), compare);
    for (int i = 0; i < count; i++)
        uneven += fabs(gaps[i] / gaps[count / 2] - 1) > 0.4;
    return (struct outcome){lags[count / 2], 1000 * count / (model.glass[last] - model.glass[FIRST_COUNTED]),
                            100.0 * uneven / count};
}

struct outcome model_run(const struct scene *scene, enum aim aim)
{
    const int frames = scene->frames ? scene->frames : 3000;
    double now = 1000;

    model = (struct model){.scene = scene, .random = 1};
    for (int frame = 1; frame <= frames + 1; frame++)
        now = present(frame, draw(frame, now), aim);
    return judge(frames);
}
