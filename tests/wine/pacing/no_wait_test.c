/* Pacing without present_wait, for each place where a driver may block on a full FIFO. */
#include "player.h"

#define RUN 8

static void expect_pacing(enum sim_block block)
{
    assert_false(sim->settings.wait);
    sim->settings.block = block;

    const UINT swapchains = sim->swapchains;
    struct player *player = player_open();
    play_until(player, is_paced, RUN);
    assert_all_shown(player);
    assert_int_equal(sim->swapchains, swapchains + 1);
}

static void a_driver_that_blocks_in_the_acquire(void **state)
{
    expect_pacing(SIM_BLOCK_ACQUIRE);
}

static void a_driver_that_blocks_in_the_present(void **state)
{
    expect_pacing(SIM_BLOCK_PRESENT);
}

static void a_driver_that_blocks_on_the_gpu(void **state)
{
    expect_pacing(SIM_BLOCK_GPU);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        player_test(a_driver_that_blocks_in_the_acquire),
        player_test(a_driver_that_blocks_in_the_present),
        player_test(a_driver_that_blocks_on_the_gpu),
    };

    return rig_run_tests(tests);
}
