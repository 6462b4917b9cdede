#include "support/test.h"

#include "base/clock.h"
#include "present/wsi/policy.h"
#include "present/wsi/repeats.h"

#define IMMEDIATE VK_PRESENT_MODE_IMMEDIATE_KHR
#define MAILBOX VK_PRESENT_MODE_MAILBOX_KHR
#define FIFO VK_PRESENT_MODE_FIFO_KHR
#define RELAXED VK_PRESENT_MODE_FIFO_RELAXED_KHR
#define START (1000 * NS_PER_SECOND)

static void the_mode_follows_the_frame_and_the_user(void **state)
{
    static const struct {
        bool vsync, tearing;
        enum tristate tear_free;
        uint32_t missing;
        VkPresentModeKHR mode;
    } rows[] = {
        {true, false, TRISTATE_AUTO, 0, FIFO},
        {true, false, TRISTATE_ON, 0, FIFO},
        {true, false, TRISTATE_OFF, 0, RELAXED},
        {true, false, TRISTATE_OFF, 1 << RELAXED, FIFO},
        {false, false, TRISTATE_AUTO, 0, MAILBOX},
        {false, false, TRISTATE_AUTO, 1 << MAILBOX, IMMEDIATE},
        {false, true, TRISTATE_AUTO, 0, IMMEDIATE},
        {false, true, TRISTATE_AUTO, 1 << IMMEDIATE, MAILBOX},
        {false, true, TRISTATE_AUTO, 1 << IMMEDIATE | 1 << MAILBOX, FIFO},
        {false, true, TRISTATE_ON, 0, MAILBOX},
        {false, true, TRISTATE_ON, 1 << MAILBOX, FIFO},
        {false, false, TRISTATE_OFF, 0, IMMEDIATE},
        {false, false, TRISTATE_OFF, 1 << IMMEDIATE, MAILBOX},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const VkPresentModeKHR mode =
            policy_present_mode(~rows[i].missing, rows[i].vsync, rows[i].tearing, rows[i].tear_free);

        if (mode != rows[i].mode)
            fail_msg("row %zu got mode %d", i, mode);
    }
}

static void only_a_mode_that_keeps_changing_is_unsettled(void **state)
{
    struct mode_history history = {.wanted = FIFO};

    assert_false(policy_mode_is_unsettled(&history, MAILBOX, START));
    assert_true(policy_mode_is_unsettled(&history, FIFO, START + NS_PER_SECOND));
    assert_true(policy_mode_is_unsettled(&history, FIFO, START + 2 * NS_PER_SECOND));
    assert_false(policy_mode_is_unsettled(&history, FIFO, START + 4 * NS_PER_SECOND));
    assert_false(policy_mode_is_unsettled(&history, MAILBOX, START + 5 * NS_PER_SECOND));
}

/* For a driver that calls each swap chain suboptimal once, at its present number `at`. */
static int count_replacements(struct suboptimal_history *history, int frames, uint32_t at)
{
    int replacements = 0;

    while (frames--) {
        if (policy_replaces_suboptimal(history)) {
            policy_note_new_swapchain(history);
            replacements++;
        }
        history->reported |= history->presents == at;
        policy_note_present(history);
    }
    return replacements;
}

static void a_suboptimal_that_stays_is_answered_ever_more_rarely(void **state)
{
    for (uint32_t at = 0; at < 10; at += 3) {
        struct suboptimal_history history = {0};

        assert_int_equal(count_replacements(&history, 12, at), 1);
        assert_in_range(count_replacements(&history, 60 * 3600, at), 3, 7);
        assert_in_range(count_replacements(&history, 10 * 60 * 3600, at), 1, 10);
    }
}

static void after_a_good_swap_chain_suboptimal_is_believed_at_once(void **state)
{
    struct suboptimal_history history = {0};

    count_replacements(&history, 5000, 0);
    policy_note_new_swapchain(&history);
    assert_int_equal(count_replacements(&history, 300, UINT32_MAX), 0);
    history.reported = true;
    assert_true(policy_replaces_suboptimal(&history));
}

static void a_surface_that_is_lost_again_and_again_is_given_longer_pauses(void **state)
{
    struct surface_history history = {0};
    int64_t now = START;

    policy_note_surface_lost(&history, now);
    assert_true(history.retry_at <= now);
    for (int round = 0; round < 10; round++) {
        now += NS_PER_MS;
        policy_note_surface_lost(&history, now);
        assert_int_equal(history.retry_at - now, NS_PER_SECOND << MIN(round, 6));
        now = history.retry_at;
    }
    now += 10 * NS_PER_SECOND;
    policy_note_surface_lost(&history, now);
    assert_true(history.retry_at <= now);
}

static int count_repeats(struct repeats *repeats, int64_t until)
{
    int count = 0;

    for (; repeats_next(repeats) <= until; count++)
        repeats->shown_at = repeats_next(repeats);
    return count;
}

static void nothing_is_repeated_while_frames_come(void **state)
{
    struct repeats repeats = {.lagging = true};

    assert_int_equal(repeats_next(&repeats), REPEAT_NEVER);
    for (int64_t now = START; now < START + 3 * NS_PER_SECOND; now += NS_PER_SECOND / 30) {
        assert_int_equal(count_repeats(&repeats, now), 0);
        repeats_note_frame(&repeats, true, now);
        repeats_note_change(&repeats, now + 1);
    }
}

static void a_kept_frame_is_repeated_after_a_change_and_then_each_second(void **state)
{
    struct repeats repeats = {0};
    const int64_t change = START + 10 * NS_PER_SECOND;

    repeats_note_frame(&repeats, true, START);
    assert_int_equal(count_repeats(&repeats, START + NS_PER_SECOND), 2);
    assert_int_equal(count_repeats(&repeats, change), 9);
    repeats_note_change(&repeats, change);
    assert_int_equal(repeats_next(&repeats), change);
    assert_int_equal(count_repeats(&repeats, change + NS_PER_SECOND), 3);
}

static void a_blit_frame_is_repeated_only_at_first_and_where_the_window_lags(void **state)
{
    struct repeats repeats = {0};
    const int64_t later = START + 10 * NS_PER_SECOND;

    repeats_note_frame(&repeats, false, START);
    assert_int_equal(count_repeats(&repeats, later), 2);
    repeats_note_frame(&repeats, false, later);
    repeats_note_change(&repeats, later + 1);
    assert_int_equal(repeats_next(&repeats), REPEAT_NEVER);
    repeats.lagging = true;
    assert_int_equal(count_repeats(&repeats, later + NS_PER_SECOND), 2);
    assert_int_equal(repeats_next(&repeats), REPEAT_NEVER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mode_follows_the_frame_and_the_user),
        cmocka_unit_test(only_a_mode_that_keeps_changing_is_unsettled),
        cmocka_unit_test(a_suboptimal_that_stays_is_answered_ever_more_rarely),
        cmocka_unit_test(after_a_good_swap_chain_suboptimal_is_believed_at_once),
        cmocka_unit_test(a_surface_that_is_lost_again_and_again_is_given_longer_pauses),
        cmocka_unit_test(nothing_is_repeated_while_frames_come),
        cmocka_unit_test(a_kept_frame_is_repeated_after_a_change_and_then_each_second),
        cmocka_unit_test(a_blit_frame_is_repeated_only_at_first_and_where_the_window_lags),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
