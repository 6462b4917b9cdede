#include "support/test.h"

#include "base/clock.h"
#include "present/pacing/pacer.h"

#define START (1000 * NS_PER_SECOND)
#define REFRESH (NS_PER_SECOND / 60)

/* Presents as a program would that needs `work` for each frame; gives the time after the last. */
static int64_t run(struct pacer *pacer, int64_t now, int frames, int64_t work, int64_t sync, int64_t limit)
{
    for (int i = 0; i < frames; i++) {
        const int64_t deadline = pacer_advance(pacer, now + work, sync, limit);
        now = MAX(now + work, deadline);
    }
    return now;
}

static void an_unpaced_frame_never_waits(void **state)
{
    struct pacer pacer = {0};

    assert_int_equal(run(&pacer, START, 100, NS_PER_MS, 0, 0), START + 100 * NS_PER_MS);
}

static void oversleeping_does_not_add_up(void **state)
{
    struct pacer pacer = {0};
    int64_t deadline = pacer_advance(&pacer, START, 0, 10 * NS_PER_MS);

    for (int i = 0; i < 1000; i++)
        deadline = pacer_advance(&pacer, deadline + 3 * NS_PER_MS, 0, 10 * NS_PER_MS);
    assert_int_equal(deadline, START + 10 * NS_PER_SECOND);
}

static void a_stall_is_not_followed_by_a_burst(void **state)
{
    struct pacer pacer = {0};
    const int64_t resumed = run(&pacer, START, 10, NS_PER_MS, 0, REFRESH) + NS_PER_SECOND;

    assert_int_equal(pacer_advance(&pacer, resumed, 0, REFRESH), resumed);
    assert_int_equal(pacer_advance(&pacer, resumed + NS_PER_MS, 0, REFRESH), resumed + REFRESH);
}

static void a_driver_that_waits_is_left_alone(void **state)
{
    struct pacer pacer = {0};
    const int64_t real_refresh = REFRESH - REFRESH / 200; /* the reported rate is rounded */
    const int frames = 100000;

    assert_int_equal(run(&pacer, START, frames, real_refresh, REFRESH, 0), START + frames * real_refresh);
    assert_false(pacer.no_vblank);
}

static void a_driver_that_does_not_wait_is_paced(void **state)
{
    struct pacer pacer = {0};
    const int64_t settled = run(&pacer, START, 60, NS_PER_MS, REFRESH, 0);

    assert_true(pacer.no_vblank);
    assert_int_equal(run(&pacer, settled, 600, NS_PER_MS, REFRESH, 0), settled + 600 * REFRESH);
}

static void the_slower_of_interval_and_limiter_wins(void **state)
{
    struct pacer pacer = {.no_vblank = true};
    const int64_t first = pacer_advance(&pacer, START, REFRESH, 0);
    const int64_t second = pacer_advance(&pacer, first, REFRESH, 3 * REFRESH);

    assert_int_equal(second - first, 3 * REFRESH);
    assert_int_equal(pacer_advance(&pacer, second, 2 * REFRESH, REFRESH) - second, 2 * REFRESH);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unpaced_frame_never_waits),
        cmocka_unit_test(oversleeping_does_not_add_up),
        cmocka_unit_test(a_stall_is_not_followed_by_a_burst),
        cmocka_unit_test(a_driver_that_waits_is_left_alone),
        cmocka_unit_test(a_driver_that_does_not_wait_is_paced),
        cmocka_unit_test(the_slower_of_interval_and_limiter_wins),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
