#include "support/test.h"

#include "base/clock.h"
#include "present/pacing/statistics.h"

#define PERIOD (10 * NS_PER_MS)
#define START (1000 * PERIOD)

static void two_frames_of_interval_one_never_share_a_refresh(void **state)
{
    struct statistics statistics = {0};

    /* They fall just after and just before a blank of the clock's grid, in turn. */
    for (uint64_t frame = 1; frame <= 100; frame++) {
        const int64_t time = START + (int64_t)frame * PERIOD + (frame % 2 ? NS_PER_MS : -NS_PER_MS);

        statistics_count(&statistics, (struct present_statistics){frame, time}, 1, false, PERIOD);
        assert_int_equal(statistics.frame_refresh, 1000 + frame);
        assert_int_equal(statistics_sync(&statistics, PERIOD, time).count, 1000 + frame);
        assert_in_range(statistics_sync(&statistics, PERIOD, time).time, time - PERIOD, time);
    }
}

static void frames_without_vsync_may_share_one(void **state)
{
    struct statistics statistics = {0};

    for (uint64_t frame = 1; frame <= 5; frame++)
        statistics_count(&statistics, (struct present_statistics){frame, START + (int64_t)frame}, 0, false,
                         PERIOD);
    assert_int_equal(statistics.frames, 5);
    assert_int_equal(statistics.frame_refresh, 1000);
    assert_int_equal(statistics_sync(&statistics, PERIOD, START + 7 * PERIOD + 1).count, 1007);
}

static void a_measured_time_is_given_as_it_is_and_shows_a_missed_refresh(void **state)
{
    const int64_t first = START + 3 * NS_PER_MS;
    const int64_t second = first + 2 * PERIOD - NS_PER_MS;
    struct statistics statistics = {0};

    statistics_count(&statistics, (struct present_statistics){1, first}, 1, true, PERIOD);
    statistics_count(&statistics, (struct present_statistics){2, second}, 1, true, PERIOD);

    const struct refresh_count sync = statistics_sync(&statistics, PERIOD, second + 5 * PERIOD);
    assert_int_equal(statistics.frame_refresh, 1002);
    assert_int_equal(sync.count, 1002);
    assert_int_equal(sync.time, second);
}

static void a_new_period_does_not_move_the_count(void **state)
{
    struct statistics statistics = {0};

    statistics_count(&statistics, (struct present_statistics){1, START}, 1, false, PERIOD);
    statistics_count(&statistics, (struct present_statistics){2, START + PERIOD / 2}, 1, false, PERIOD / 2);
    assert_int_equal(statistics.frame_refresh, 1001);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_frames_of_interval_one_never_share_a_refresh),
        cmocka_unit_test(frames_without_vsync_may_share_one),
        cmocka_unit_test(a_measured_time_is_given_as_it_is_and_shows_a_missed_refresh),
        cmocka_unit_test(a_new_period_does_not_move_the_count),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
