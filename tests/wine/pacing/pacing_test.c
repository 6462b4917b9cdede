/* How many frames are in flight, and what sets their rate, on each presenter. */
#include "player.h"

#include <vulkan/vulkan_core.h>

#define RUN 8
#define LONG_RUN 12 /* more frames than any queue could let through in a burst */

static void auto_keeps_the_queue_short_under_vsync(void **state)
{
    struct player *player = player_open();

    play_until(player, is_paced, RUN);
    assert_all_shown(player);
    assert_int_equal(player->frames[player->known - 1].shown.mode, VK_PRESENT_MODE_FIFO_KHR);
}

/* A frame costs the GPU one refresh period, so a frame that keeps its refresh has not let the GPU idle. */
static void auto_keeps_the_queue_short_and_the_gpu_busy(void **state)
{
    play_until(player_open(.gpu_bound = true), is_paced, RUN);
}

static UINT most_in_flight(const struct player *player, UINT first)
{
    UINT most = 0;

    for (UINT frame = first; frame < player->known; frame++)
        most = MAX(most, frames_in_flight(player, frame));
    return most;
}

static bool has_a_frame_ahead(const struct player *player, UINT frame)
{
    return frames_in_flight(player, frame);
}

static bool has_every_buffer_ahead(const struct player *player, UINT frame)
{
    return frames_in_flight(player, frame) >= player->buffers;
}

static void game_keeps_its_queue_up_to_buffer_count_or_max_frame_latency(void **state)
{
    skip_unless(rig_is_d3d11(), "present_wait");
    struct player *player = player_open(.buffers = 2);

    player_configure("latency = game");
    play(player, LEARNING_FRAMES);
    play_until(player, has_every_buffer_ahead, RUN);
    assert_int_equal(most_in_flight(player, 0), 2);

    player_configure("latency = game\nmaxFrameLatency = 1");
    const UINT first = player->count + 1;
    play_until(player, has_a_frame_ahead, RUN);
    assert_int_equal(most_in_flight(player, first), 1);
}

static double reported_rate(void)
{
    DEVMODEW mode = {.dmSize = sizeof(mode)};

    assert_true(EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode));
    return mode.dmDisplayFrequency;
}

static void a_display_faster_than_wine_reports_gets_every_refresh(void **state)
{
    sim->settings.hz = 1.5 * reported_rate();

    struct player *player = player_open();
    play(player, LEARNING_FRAMES);
    play_until(player, kept_its_refresh, LONG_RUN);
}

static bool outran_the_display(const struct player *player, UINT frame)
{
    return player->frames[frame].shown.glass - player->frames[frame - 1].shown.glass <
           0.75 * refresh_period();
}

static void vsync_forced_off_in_the_driver_is_not_made_up_for(void **state)
{
    sim->settings.hz = reported_rate();
    sim->settings.force_mode = VK_PRESENT_MODE_IMMEDIATE_KHR;

    struct player *player = player_open();
    player->load.gpu = refresh_period() / 4;
    play(player, LEARNING_FRAMES);
    play_until(player, outran_the_display, LONG_RUN);
}

static bool is_immediate(const struct player *player, UINT frame)
{
    return player->frames[frame].shown.mode == VK_PRESENT_MODE_IMMEDIATE_KHR;
}

static bool is_fifo(const struct player *player, UINT frame)
{
    return player->frames[frame].shown.mode == VK_PRESENT_MODE_FIFO_KHR && kept_its_refresh(player, frame);
}

static void gamescopes_limiter_gets_fifo_for_as_long_as_it_is_on(void **state)
{
    struct player *player = player_open();

    player->interval = 0;
    play_until(player, is_immediate, RUN);

    const UINT swapchains = sim->swapchains;
    sim->settings.limiter = 0;
    play_until(player, is_fifo, RUN / 2);
    assert_int_equal(sim->swapchains, swapchains + 1);
    sim->settings.limiter = SIM_NEVER;
    play_until(player, is_immediate, RUN);
    assert_int_equal(sim->swapchains, swapchains + 2);
}

static ID3D12Fence *gate;

static void stall_queue(struct player *player)
{
    assert_ok(ID3D12CommandQueue_Wait((ID3D12CommandQueue *)game_device, gate, player->count + 1));
}

static void release_queue(struct player *player)
{
    assert_ok(ID3D12Fence_Signal(gate, player->count));
}

static void a_queue_that_is_stalled_until_present_returns_does_not_deadlock(void **state)
{
    require_d3d12();
    struct player *player = player_open();
    ID3D12Device *device;

    assert_ok(
        ID3D12CommandQueue_GetDevice((ID3D12CommandQueue *)game_device, &IID_ID3D12Device, (void **)&device));
    assert_ok(ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&gate));
    play_until(player, is_paced, RUN / 2);
    player->before_frame = stall_queue;
    player->after_frame = release_queue;
    play_until(player, kept_its_refresh, RUN);
    assert_all_shown(player);
    player_close(player);
    rig_release(gate);
    rig_release(device);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        player_test(auto_keeps_the_queue_short_under_vsync),
        player_test(auto_keeps_the_queue_short_and_the_gpu_busy),
        player_test(a_display_faster_than_wine_reports_gets_every_refresh),
        player_test(vsync_forced_off_in_the_driver_is_not_made_up_for),
        player_test(gamescopes_limiter_gets_fifo_for_as_long_as_it_is_on),
        player_test(a_queue_that_is_stalled_until_present_returns_does_not_deadlock),
        player_test(game_keeps_its_queue_up_to_buffer_count_or_max_frame_latency),
    };

    return rig_run_tests(tests);
}
