/* Pacing through the latency object, however a program uses it; and swap chains that take turns. */
#include "player.h"

#define RUN 8
#define LONGER_THAN_ANY_HOLD_MS 250

static bool is_paced_by_the_object(const struct player *player, UINT frame)
{
    const struct played *played = &player->frames[frame];

    return is_paced(player, frame) && played->waited > played->left - played->called;
}

/* An idle program gets all that it is owed, and no more. */
static void expect_turns(struct player *player, UINT count)
{
    while (count--)
        take_turn(player);
    assert_int_equal(WaitForSingleObject(player->turn, LONGER_THAN_ANY_HOLD_MS), WAIT_TIMEOUT);
}

static void a_waitable_chain_waits_at_its_object_and_gets_every_turn_back(void **state)
{
    struct player *player = player_open(.waitable = BUFFERS);

    play_until(player, is_paced_by_the_object, RUN);
    assert_all_shown(player);
    expect_turns(player, BUFFERS);
}

static void a_program_that_never_waits_is_paced_in_present(void **state)
{
    struct player *player = player_open(.waitable = BUFFERS);

    player->waits = false;
    play_until(player, is_paced, RUN);
    expect_turns(player, BUFFERS + player->count);
}

static void take_turns_in_pairs(struct player *player)
{
    if (player->count % 2 == 0) {
        take_turn(player);
        take_turn(player);
    }
}

static void a_program_that_takes_turns_in_advance_is_not_starved(void **state)
{
    struct player *player = player_open(.waitable = BUFFERS);

    play_until(player, is_paced_by_the_object, RUN / 2);
    play(player, player->count % 2);
    player->waits = false;
    player->before_frame = take_turns_in_pairs;
    play_until(player, kept_its_refresh, 2 * RUN);
    assert_all_shown(player);
    expect_turns(player, BUFFERS - player->count % 2);
}

static struct player *second;

static void play_second(struct player *first)
{
    play(second, 1);
}

static bool both_are_queued(const struct player *first, UINT frame)
{
    return is_queued(first, frame) && is_queued(second, MIN(frame, second->known - 1));
}

static void two_chains_that_take_turns_are_not_held(void **state)
{
    struct player *first = player_open();

    second = player_open();
    first->after_frame = play_second;
    play(first, LEARNING_FRAMES);
    play_until(first, both_are_queued, RUN);
    assert_all_shown(first);
    assert_all_shown(second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        player_test(a_waitable_chain_waits_at_its_object_and_gets_every_turn_back),
        player_test(a_program_that_never_waits_is_paced_in_present),
        player_test(a_program_that_takes_turns_in_advance_is_not_starved),
        player_test(two_chains_that_take_turns_are_not_held),
    };

    return rig_run_tests(tests);
}
