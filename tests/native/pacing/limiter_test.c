#include "support/test.h"

#include "base/clock.h"
#include "present/pacing/control/limiter.h"

#define START (1000 * NS_PER_SECOND)
#define REFRESH (NS_PER_SECOND / 60)

/* Presents as a program would that needs `work` for each frame; gives the time after the last. */
static int64_t run(struct limiter *limiter, int64_t now, int frames, int64_t work, int64_t once_exceeded,
                   int64_t limit)
{
    for (int i = 0; i < frames; i++) {
        const int64_t period = limit ? limit : limiter_once_exceeded(limiter, now + work, once_exceeded);
        const int64_t deadline = limiter_advance(limiter, now + work, period);

        now = MAX(now + work, deadline);
    }
    return now;
}

static void an_unpaced_frame_never_waits(void **state)
{
    struct limiter limiter = {0};

    assert_int_equal(run(&limiter, START, 100, NS_PER_MS, 0, 0), START + 100 * NS_PER_MS);
}

static void oversleeping_does_not_add_up(void **state)
{
    struct limiter limiter = {0};
    int64_t deadline = limiter_advance(&limiter, START, 10 * NS_PER_MS);

    for (int i = 0; i < 1000; i++)
        deadline = limiter_advance(&limiter, deadline + 3 * NS_PER_MS, 10 * NS_PER_MS);
    assert_int_equal(deadline, START + 10 * NS_PER_SECOND);
}

static void a_stall_is_not_followed_by_a_burst(void **state)
{
    struct limiter limiter = {0};
    const int64_t resumed = run(&limiter, START, 10, NS_PER_MS, 0, REFRESH) + NS_PER_SECOND;

    assert_int_equal(limiter_advance(&limiter, resumed, REFRESH), resumed);
    assert_int_equal(limiter_advance(&limiter, resumed + NS_PER_MS, REFRESH), resumed + REFRESH);
}

static void a_negative_limit_leaves_a_display_of_that_rate_alone(void **state)
{
    struct limiter limiter = {0};
    const int64_t real_refresh = REFRESH - REFRESH / 200; /* the reported rate is rounded */
    const int frames = 100000;

    assert_int_equal(run(&limiter, START, frames, real_refresh, REFRESH, 0), START + frames * real_refresh);
    assert_false(limiter.exceeded);
}

static void a_negative_limit_holds_once_it_is_exceeded(void **state)
{
    struct limiter limiter = {0};
    const int64_t settled = run(&limiter, START, 60, NS_PER_MS, REFRESH, 0);

    assert_true(limiter.exceeded);
    assert_int_equal(run(&limiter, settled, 600, NS_PER_MS, REFRESH, 0), settled + 600 * REFRESH);
}

static void a_new_negative_limit_must_be_exceeded_afresh(void **state)
{
    struct limiter limiter = {0};
    const int64_t settled = run(&limiter, START, 60, NS_PER_MS, REFRESH, 0);

    assert_int_equal(run(&limiter, settled, 600, 10 * NS_PER_MS, REFRESH / 2, 0),
                     settled + 6 * NS_PER_SECOND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unpaced_frame_never_waits),
        cmocka_unit_test(oversleeping_does_not_add_up),
        cmocka_unit_test(a_stall_is_not_followed_by_a_burst),
        cmocka_unit_test(a_negative_limit_leaves_a_display_of_that_rate_alone),
        cmocka_unit_test(a_negative_limit_holds_once_it_is_exceeded),
        cmocka_unit_test(a_new_negative_limit_must_be_exceeded_afresh),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
