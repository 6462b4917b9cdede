/* The controller against modelled games. Lag must fall, and never at the price of frames. */
#include "support/test.h"

#include "model.h"

#define ANY 1000

struct trial {
    const char *name;
    struct scene scene;
    double steady, lowest; /* the most lag for each aim, in milliseconds */
};

static bool holds(const struct trial *trial, enum aim aim)
{
    const struct outcome peer = model_run(&trial->scene, AIM_NONE);
    const struct outcome ours = model_run(&trial->scene, aim);
    const bool lowest = aim == AIM_LOWEST;
    const bool good = ours.lag <= MIN(lowest ? trial->lowest : trial->steady, peer.lag + 0.5) &&
                      ours.rate >= peer.rate * (lowest ? 0.95 : 0.98) &&
                      ours.uneven <= peer.uneven + (lowest ? 3 : 1.5);

    print_message("%s %-22s %-6s lag %5.1f (%5.1f), rate %5.1f (%5.1f), uneven %4.1f (%4.1f)\n",
                  good ? "  " : "!!", trial->name, lowest ? "lowest" : "auto", ours.lag, peer.lag, ours.rate,
                  peer.rate, ours.uneven, peer.uneven);
    return good;
}

static void run(const struct trial *trials, size_t count)
{
    size_t failures = 0;

    for (size_t i = 0; i < count; i++)
        failures += !holds(&trials[i], AIM_STEADY) + !holds(&trials[i], AIM_LOWEST);
    assert_int_equal(failures, 0);
}

static void no_frame_queues_for_the_display(void **state)
{
    static const struct trial trials[] = {
        {"vsync", {.load = {4, 0, 6, 60}}, 18, 10},
        {"at once", {.load = {4, 0, 6, 60}, .frames = 200}, 18, 10},
        {"one buffer", {.load = {4, 0, 6, 60}, .buffers = 1}, 18, 10},
        {"three buffers", {.load = {4, 0, 6, 60}, .buffers = 3}, 18, 10},
        {"uneven", {.load = {6, 0, 9, 60}, .jitter = 0.4}, 19, 17},
        {"overlap", {.load = {12, 0, 12, 60}, .parts = 1, .buffers = 3}, 28, 26},
        {"interval 2", {.load = {4, 0, 6, 60}, .interval = 2}, 18, 10},
        {"144 Hz", {.load = {2, 0, 3, 144}}, 8, 6},
        {"360 Hz", {.load = {1, 0, 1, 360}}, 5, 3},
        {"30 Hz", {.load = {4, 0, 6, 30}}, 34, 10},
        {"59.94 Hz", {.load = {4, 0, 6, 59.94}, .frames = 8000}, 18, 10},
        {"blocks in present",
         {.load = {4, 0, 6, 60}, .block = BLOCK_PRESENT, .buffers = 3, .frames = 200},
         18,
         10},
        {"blocks on the GPU", {.load = {4, 0, 6, 60}, .block = BLOCK_GPU, .buffers = 3}, 18, 10},
        {"deep latency", {.load = {4, 0, 6, 60}, .buffers = 8}, 18, 10},
    };

    run(trials, COUNT_OF(trials));
}

static void no_frame_queues_for_the_gpu_or_the_command_thread(void **state)
{
    static const struct trial trials[] = {
        {"GPU", {.load = {4, 0, 20, 60}, .interval = -1}, 26, 23},
        {"GPU, one flush", {.load = {4, 0, 20, 60}, .interval = -1, .parts = 1}, 26, 24.5},
        {"GPU, uneven", {.load = {4, 0, 20, 60}, .interval = -1, .jitter = 0.3}, 32, 27},
        {"GPU, busy game", {.load = {12, 0, 16, 60}, .interval = -1, .jitter = 0.03}, 31, 23},
        {"command thread", {.load = {4, 20, 4, 60}, .interval = -1, .buffers = 3}, 27, 24},
        {"all three", {.load = {10, 12, 14, 60}, .interval = -1, .buffers = 3, .parts = 1}, 39, 37},
        {"500 a second", {.load = {1, 0, 2, 60}, .interval = -1, .parts = 1}, 5, 4},
        {"1500 a second", {.load = {0.4, 0.3, 0.65, 60}, .interval = -1, .jitter = 0.2}, ANY, ANY},
        {"game's thread", {.load = {16, 4, 8, 60}, .interval = -1, .jitter = 0.2}, ANY, ANY},
        {"balanced", {.load = {10, 0, 10, 60}, .interval = -1, .jitter = 0.3}, ANY, ANY},
        {"own fence",
         {.load = {4, 0, 20, 60}, .interval = -1, .buffers = 3, .in_flight = 2, .frames = 200},
         26,
         24.5},
        {"own deeper fence",
         {.load = {4, 0, 20, 60}, .interval = -1, .buffers = 3, .in_flight = 3, .frames = 200},
         26,
         24.5},
        {"10 a second", {.load = {10, 0, 100, 60}, .interval = -1}, 115, 110},
        {"under vsync", {.load = {4, 0, 20, 60}}, 45, 45},
        {"just under vsync", {.load = {4, 0, 16, 60}, .jitter = 0.1}, ANY, ANY},
        {"half of vsync", {.load = {8, 0, 30, 60}, .jitter = 0.1}, 60, 60},
    };

    run(trials, COUNT_OF(trials));
}

static void spikes_scene_changes_and_loading_screens_cost_no_frames(void **state)
{
    static const struct trial trials[] = {
        {"frequent spikes", {.load = {4, 0, 6, 60}, .spike_every = 20, .spike = 20}, 32, 32},
        {"rarer spikes", {.load = {4, 0, 6, 60}, .spike_every = 100, .spike = 20}, 32, 32},
        {"late wake-ups", {.load = {4, 0, 6, 60}, .spike_every = 70, .spike = 7}, 18, 10},
        {"rare spikes", {.load = {4, 0, 6, 60}, .spike_every = 500, .spike = 20}, 18, 10},
        {"GPU, frequent spikes",
         {.load = {4, 0, 20, 60}, .interval = -1, .spike_every = 20, .spike = 20},
         ANY,
         ANY},
        {"GPU, rarer spikes",
         {.load = {4, 0, 20, 60}, .interval = -1, .spike_every = 90, .spike = 30},
         ANY,
         ANY},
        {"GPU, rare spikes",
         {.load = {4, 0, 20, 60}, .interval = -1, .spike_every = 400, .spike = 30},
         27,
         24},
        {"loading", {.load = {4, 0, 6, 60}, .spike_every = 400, .spike = 2000}, 18, 10},
        {"GPU, loading", {.load = {4, 0, 20, 60}, .interval = -1, .spike_every = 400, .spike = 2000}, 27, 24},
        {"swing", {.load = {4, 0, 8, 60}, .other = {4, 0, 20, 60}, .turn = 60, .interval = -1}, 28, 24},
        {"swing, one flush",
         {.load = {4, 0, 8, 60}, .other = {4, 0, 20, 60}, .turn = 60, .interval = -1, .parts = 1},
         28,
         25},
        {"swing of the share",
         {.load = {12, 0, 16, 60}, .other = {12, 12, 16, 60}, .turn = 500, .interval = -1, .buffers = 3},
         ANY,
         ANY},
        {"swing to the CPU",
         {.load = {12, 0, 16, 60}, .other = {12, 0, 6, 60}, .turn = 300, .interval = -1},
         ANY,
         ANY},
        {"swing under vsync", {.load = {4, 0, 4, 60}, .other = {8, 0, 14, 60}, .turn = 60}, 20, 18},
        {"swing past vsync", {.load = {4, 0, 6, 60}, .other = {4, 0, 22, 60}, .turn = 300}, ANY, ANY},
    };

    run(trials, COUNT_OF(trials));
}

static void a_display_may_be_late_variable_or_change_its_rate(void **state)
{
    static const struct trial trials[] = {
        {"late reports", {.load = {4, 0, 6, 60}, .late = 4}, 18, 11},
        {"very late reports", {.load = {4, 0, 6, 60}, .late = 12}, 18, 12},
        {"a refresh late", {.load = {4, 0, 6, 60}, .late = 17, .buffers = 3}, 18, 12},
        {"scattered reports", {.load = {4, 0, 6, 60}, .scatter = 2}, 18, 12},
        {"a delayed report", {.load = {2, 0, 3, 144}, .hiccup = 5, .buffers = 3}, 9, 8},
        {"a long delayed report", {.load = {4, 0, 6, 60}, .hiccup = 25, .buffers = 3}, 20, 13},
        {"compositor", {.load = {4, 0, 6, 60}, .latch = 7}, 20, 18},
        {"slow compositor", {.load = {4, 0, 6, 60}, .latch = 13}, 26, 24},
        {"compositor, 144 Hz", {.load = {2, 0, 3, 144}, .latch = 4}, 11, 10},
        {"a display that stalls", {.load = {4, 0, 6, 60}, .stall = 30}, 18, 10},
        {"a compositor that stalls", {.load = {4, 0, 6, 60}, .latch = 7, .stall = 30}, 20, 18},
        {"variable", {.load = {2, 0, 3, 144}, .variable = true}, 8, 6},
        {"variable, GPU", {.load = {4, 0, 12, 144}, .variable = true, .jitter = 0.1}, 20, 20},
        {"variable, slow GPU", {.load = {4, 0, 20, 144}, .variable = true}, 26, 23},
        {"variable, late",
         {.load = {10, 0, 4, 144}, .other = {6, 0, 4, 144}, .turn = 300, .variable = true, .late = 4},
         ANY,
         ANY},
        {"variable, swing",
         {.load = {2, 0, 4, 144}, .other = {4, 0, 15, 144}, .turn = 200, .variable = true},
         ANY,
         ANY},
        {"60 and 144 Hz", {.load = {2, 0, 3, 60}, .other = {2, 0, 3, 144}, .turn = 1000}, 18, 10},
        {"limiter", {.load = {4, 0, 6, 60}, .limit = 25, .interval = -1}, ANY, ANY},
        {"limiter and vsync", {.load = {4, 0, 6, 60}, .limit = 17.2}, ANY, ANY},
        {"limiter above GPU", {.load = {4, 0, 20, 60}, .limit = 15, .interval = -1}, 26, 23},
    };

    run(trials, COUNT_OF(trials));
}

/* Every old blank is still a blank, so no frame that is just in time reveals the change. */
static void a_doubled_refresh_rate_is_found(void **state)
{
    const struct scene scene = {.load = {2, 0, 3, 60}, .other = {2, 0, 3, 120}, .turn = 4000, .frames = 7990};

    assert_true(model_run(&scene, AIM_LOWEST).rate > 0.93 * model_run(&scene, AIM_NONE).rate);
}

static void work_that_we_cannot_see_is_not_starved(void **state)
{
    static const struct trial trials[] = {
        {"GPU", {.load = {4, 0, 20, 60}, .interval = -1, .hidden_work = true}, 26, 23},
        {"uneven", {.load = {4, 0, 20, 60}, .interval = -1, .jitter = 0.3, .hidden_work = true}, 32, 27},
        {"a little uneven",
         {.load = {4, 0, 20, 60}, .interval = -1, .jitter = 0.04, .hidden_work = true},
         28,
         25},
        {"slow submission",
         {.load = {4, 3, 14, 60}, .interval = -1, .parts = 1, .hidden_work = true},
         25,
         25},
        {"slower submission",
         {.load = {4, 12, 14, 60}, .interval = -1, .parts = 1, .buffers = 3, .hidden_work = true},
         40,
         40},
        {"stalled queue",
         {.load = {4, 0, 12, 60}, .interval = -1, .buffers = 3, .stalls = true, .hidden_work = true},
         ANY,
         ANY},
    };

    run(trials, COUNT_OF(trials));
}

static void a_program_that_draws_on_demand_is_never_held(void **state)
{
    static struct controller controller;
    const struct control_rules rules = {.aim = AIM_LOWEST};

    for (int64_t frame = 1; frame < 200; frame++) {
        const int64_t now = frame * 20 * NS_PER_MS + frame / 10 * NS_PER_SECOND; /* bursts of ten */

        controller_present(&controller, now);
        assert_false(controller_plan(&controller, &rules, now));
        for (enum milestone milestone = FRAME_SUBMITTED; milestone <= FRAME_SHOWN; milestone++)
            controller_reach(&controller, milestone, 0, now + 15 * NS_PER_MS);
    }
}

static void a_hold_ends_though_no_frame_gets_further(void **state)
{
    static struct controller controller;
    const struct control_rules rules = {.aim = AIM_STEADY};
    int64_t now = 0;

    for (int frame = 1; frame <= 51; frame++) {
        controller_present(&controller, now += 20 * NS_PER_MS);
        controller_plan(&controller, &rules, now);
        for (enum milestone milestone = FRAME_SUBMITTED; frame <= 50 && milestone <= FRAME_SHOWN; milestone++)
            controller_reach(&controller, milestone, 0,
                             now + (milestone > FRAME_SUBMITTED ? 19 * NS_PER_MS : 0));
    }

    const int64_t presented = now;
    assert_true(controller_next_start(&controller, now).time > now);
    while (controller_next_start(&controller, now).time > now && now < presented + NS_PER_SECOND)
        now = controller_next_start(&controller, now).time;
    assert_in_range(now - presented, 20 * NS_PER_MS, 125 * NS_PER_MS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_frame_queues_for_the_display),
        cmocka_unit_test(no_frame_queues_for_the_gpu_or_the_command_thread),
        cmocka_unit_test(spikes_scene_changes_and_loading_screens_cost_no_frames),
        cmocka_unit_test(a_display_may_be_late_variable_or_change_its_rate),
        cmocka_unit_test(a_doubled_refresh_rate_is_found),
        cmocka_unit_test(work_that_we_cannot_see_is_not_starved),
        cmocka_unit_test(a_program_that_draws_on_demand_is_never_held),
        cmocka_unit_test(a_hold_ends_though_no_frame_gets_further),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
