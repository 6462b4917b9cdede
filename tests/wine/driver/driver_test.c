/* The Vulkan presenter on what a GPU's driver does and lavapipe never would. */
#include "driver/poser.h"
#include "pixels/pixels.h"

#define IMMEDIATE VK_PRESENT_MODE_IMMEDIATE_KHR
#define MAILBOX VK_PRESENT_MODE_MAILBOX_KHR
#define FIFO VK_PRESENT_MODE_FIFO_KHR
#define WAITABLE DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT

static int setup(void **state)
{
    rig_setup(state);
    poser_attach(((struct rig *)*state)->device);
    return 0;
}

static int teardown(void **state)
{
    poser_mend();
    rig_teardown(state);
    assert_false(poser.broke_a_rule);
    return 0;
}

static UINT completed(struct rig *rig)
{
    DXGI_FRAME_STATISTICS statistics = {0};

    IDXGISwapChain4_GetFrameStatistics(rig->chain, &statistics);
    return statistics.PresentCount;
}

static void await_frames(struct rig *rig)
{
    UINT count;

    assert_ok(IDXGISwapChain4_GetLastPresentCount(rig->chain, &count));
    expect_soon(completed(rig) == count);
}

/* One present, whose frame must reach the screen. */
static void expect_frame(struct rig *rig, UINT interval, UINT flags)
{
    const uint32_t color = rig_new_color();

    rig_fill(rig->device, rig->chain, color);
    assert_ok(IDXGISwapChain4_Present(rig->chain, interval, flags));
    await_frames(rig);
    expect_window(rig->window, color);
}

/* A window's first frame is presented again for a while. A later frame puts an end to that. */
static void use_settled_chain(struct rig *rig)
{
    use_chain(rig);
    expect_frame(rig, 1, 0);
    rig_pump_for(450);
    expect_frame(rig, 1, 0);
    poser.calls[CALL_PRESENT] = 0;
}

static void each_present_gets_its_mode(void **state)
{
    static const struct {
        UINT interval, flags;
        uint32_t missing;
        VkPresentModeKHR mode;
    } rows[] = {
        {1, 0, 0, FIFO},
        {0, 0, 0, MAILBOX},
        {0, DXGI_PRESENT_ALLOW_TEARING, 0, IMMEDIATE},
        {0, 0, 1 << MAILBOX, IMMEDIATE},
        {0, DXGI_PRESENT_ALLOW_TEARING, 1 << IMMEDIATE, MAILBOX},
        {0, 0, 1 << IMMEDIATE | 1 << MAILBOX, FIFO},
    };
    struct rig *rig = *state;

    for (UINT i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("row %u", i);
        poser.missing_modes = rows[i].missing;
        use_chain(rig, .SwapEffect = FLIP_DISCARD, .Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING);
        expect_frame(rig, rows[i].interval, rows[i].flags);
        assert_int_equal(poser.mode, rows[i].mode);
    }
}

static void exclusive_fullscreen_without_vsync_tears(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    for (int fullscreen = 1; fullscreen >= 0; fullscreen--) {
        assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, fullscreen, NULL));
        resize_buffers(rig, 0, RIG_WIDTH, RIG_HEIGHT, DXGI_FORMAT_UNKNOWN);
        expect_frames(rig->device, rig->chain, rig->window);
        assert_int_equal(poser.mode, fullscreen ? IMMEDIATE : MAILBOX);
    }
}

static void tear_free_never_tears(void **state)
{
    struct rig *rig = *state;

    if (!rig_in_child("DXVK_CONFIG=dxvk.tearFree = True"))
        return;
    use_chain(rig, .SwapEffect = FLIP_DISCARD, .Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING);
    expect_frame(rig, 0, DXGI_PRESENT_ALLOW_TEARING);
    assert_int_equal(poser.mode, MAILBOX);
}

static void without_tear_free_a_late_frame_tears(void **state)
{
    struct rig *rig = *state;

    if (!rig_in_child("DXVK_CONFIG=dxvk.tearFree = False"))
        return;
    use_settled_chain(rig);
    expect_frame(rig, 2, 0);
    assert_int_equal(poser.mode, VK_PRESENT_MODE_FIFO_RELAXED_KHR);
    assert_int_equal(poser.calls[CALL_PRESENT], 2);
}

/* gamescope's frame limiter outdates the swap chain, and then offers only FIFO. */
static void each_swap_chain_gets_the_modes_of_its_time(void **state)
{
    struct rig *rig = *state;

    use_chain(rig);
    for (int round = 0; round < 4; round++) {
        expect_frame(rig, 0, 0);
        assert_int_equal(poser.mode, round % 2 ? FIFO : IMMEDIATE);
        poser.missing_modes = round % 2 ? 0 : ~(1U << FIFO);
        poser_fail(CALL_ACQUIRE, VK_ERROR_OUT_OF_DATE_KHR, 1);
    }
    assert_int_equal(poser.calls[CALL_SURFACE], 1);
}

static void an_interval_takes_that_many_refreshes(void **state)
{
    struct rig *rig = *state;

    use_settled_chain(rig);
    for (int interval = 1; interval <= 4; interval++) {
        poser.calls[CALL_PRESENT] = 0;
        expect_frame(rig, interval, 0);
        assert_int_equal(poser.calls[CALL_PRESENT], interval);
    }
}

static void a_frame_counts_once_it_is_on_the_screen(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD, .Flags = WAITABLE);
    HANDLE turn = IDXGISwapChain4_GetFrameLatencyWaitableObject(rig->chain);

    assert_int_equal(WaitForSingleObject(turn, 0), WAIT_OBJECT_0);
    poser.scanout_held = true;
    assert_ok(IDXGISwapChain4_Present(rig->chain, 1, 0));
    expect_soon(poser.present_waits == 1);
    assert_int_equal(completed(rig), 0);
    assert_int_equal(WaitForSingleObject(turn, 0), WAIT_TIMEOUT);
    assert_hr(IDXGISwapChain4_Present(rig->chain, 1, DXGI_PRESENT_DO_NOT_WAIT), DXGI_ERROR_WAS_STILL_DRAWING);

    poser.scanout_held = false;
    assert_int_equal(WaitForSingleObject(turn, RIG_PATIENCE_MS), WAIT_OBJECT_0);
    assert_int_equal(completed(rig), 1);
    CloseHandle(turn);
}

static void an_unsynced_frame_does_not_wait_for_the_screen(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    expect_frame(rig, 0, 0);
    assert_int_equal(poser.present_waits, 0);
}

static void alternate_intervals(struct rig *rig, int frames)
{
    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    for (int frame = 0; frame < frames; frame++)
        expect_frame(rig, frame % 2, 0);
}

static void a_changing_interval_does_not_cost_a_swap_chain_each_time(void **state)
{
    alternate_intervals(*state, 24);
    assert_in_range(poser.calls[CALL_SWAPCHAIN], 2, 12);
}

static void with_maintenance1_it_costs_none(void **state)
{
    struct rig *rig = *state;

    rig_use_device(rig, .example_flags = VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1);
    skip_unless(poser_attach(rig->device) & VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1,
                "VK_EXT_swapchain_maintenance1");
    alternate_intervals(rig, 8);
    assert_int_equal(poser.calls[CALL_SWAPCHAIN], 1);

    /* A refused present signals its fence too. */
    poser_fail(CALL_PRESENT, VK_ERROR_OUT_OF_DATE_KHR, 1);
    expect_frame(rig, 1, 0);
}

/* A program that draws only when something changes would never send the frame again. */
static void no_frame_is_lost_to_the_window_system(void **state)
{
    static const struct {
        enum call call;
        VkResult result;
        int surfaces;
    } rows[] = {
        {CALL_ACQUIRE, VK_ERROR_OUT_OF_DATE_KHR, 0},  {CALL_PRESENT, VK_ERROR_OUT_OF_DATE_KHR, 0},
        {CALL_ACQUIRE, VK_ERROR_SURFACE_LOST_KHR, 1}, {CALL_PRESENT, VK_ERROR_SURFACE_LOST_KHR, 1},
        {CALL_ACQUIRE, VK_SUBOPTIMAL_KHR, 0},         {CALL_PRESENT, VK_SUBOPTIMAL_KHR, 0},
    };
    struct rig *rig = *state;

    for (UINT i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("row %u", i);
        use_chain(rig, .Width = RIG_WIDTH + i % 2);
        for (int frame = 0; frame < 3; frame++)
            expect_frame(rig, 1, 0);
        poser.calls[CALL_SURFACE] = poser.calls[CALL_SWAPCHAIN] = 0;
        poser_fail(rows[i].call, rows[i].result, 1);
        expect_frame(rig, 1, 0);
        expect_frame(rig, 1, 0);
        assert_int_equal(poser.calls[CALL_SWAPCHAIN], 1);
        assert_int_equal(poser.calls[CALL_SURFACE], rows[i].surfaces);
    }
}

static void an_early_suboptimal_gets_a_new_swap_chain(void **state)
{
    struct rig *rig = *state;

    use_chain(rig);
    poser_fail(CALL_ACQUIRE, VK_SUBOPTIMAL_KHR, 1);
    for (int frame = 0; frame < 4; frame++)
        expect_frame(rig, 0, 0);
    assert_int_equal(poser.calls[CALL_SWAPCHAIN], 2);
}

static void a_driver_that_is_always_suboptimal_is_believed_less_and_less(void **state)
{
    struct rig *rig = *state;

    use_chain(rig);
    poser_fail(CALL_PRESENT, VK_SUBOPTIMAL_KHR, ALWAYS);
    for (int frame = 0; frame < 100; frame++)
        rig_show(rig->device, rig->chain, RIG_WHITE);
    expect_frame(rig, 0, 0);
    assert_int_equal(poser.calls[CALL_SWAPCHAIN], 3);
}

/* Wine changes a window's size first and its surface's later, and no result need tell of the second. */
static void a_surface_that_follows_its_window_late_is_noticed(void **state)
{
    struct rig *rig = *state;

    poser.missing_width = 10;
    use_chain(rig);
    for (int frame = 0; frame < 3; frame++)
        rig_show(rig->device, rig->chain, RIG_WHITE);
    await_frames(rig);
    assert_int_equal(poser.calls[CALL_SWAPCHAIN], 1);
    poser.missing_width = 0;
    expect_frame(rig, 0, 0);
}

static void a_window_that_shows_nothing_stops_nobody(void **state)
{
    static const struct {
        enum call call;
        VkResult result;
    } rows[] = {
        {CALL_ACQUIRE, VK_TIMEOUT}, /* a covered window under Wayland */
        {CALL_ACQUIRE, VK_ERROR_OUT_OF_DATE_KHR},
    };
    struct rig *rig = *state;

    for (UINT i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("row %u", i);
        drop_chain(rig);
        poser_fail(rows[i].call, rows[i].result, ALWAYS);
        use_chain(rig, .SwapEffect = FLIP_DISCARD);
        for (int frame = 0; frame < 4; frame++)
            rig_show(rig->device, rig->chain, RIG_WHITE);
        await_frames(rig);
        assert_true(poser.faults >= 4);
        poser_mend();
        expect_frame(rig, 0, 0);
    }
}

static void a_window_without_a_swap_chain_gets_its_frames_through_gdi(void **state)
{
    static const struct {
        enum call call;
        VkResult result;
    } rows[] = {
        {CALL_SURFACE, VK_ERROR_OUT_OF_HOST_MEMORY},
        {CALL_SWAPCHAIN, VK_ERROR_NATIVE_WINDOW_IN_USE_KHR},
        {CALL_SWAPCHAIN, VK_ERROR_SURFACE_LOST_KHR},
    };
    struct rig *rig = *state;

    for (UINT i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("row %u", i);
        drop_chain(rig);
        poser_fail(rows[i].call, rows[i].result, ALWAYS);
        poser.calls[CALL_PRESENT] = 0;
        use_chain(rig);
        for (UINT interval = 0; interval < 3; interval++)
            expect_frame(rig, interval, 0);
        assert_int_equal(poser.calls[CALL_PRESENT], 0);
    }

    /* It is not for ever. */
    poser_mend();
    expect_soon((expect_frame(rig, 1, 0), poser.calls[CALL_PRESENT]));
}

static void hdr_never_lands_on_8_bits(void **state)
{
    static const VkColorSpaceKHR spaces[] = {VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT,
                                             VK_COLOR_SPACE_HDR10_ST2084_EXT};
    struct rig *rig = *state;

    if (!rig_in_child("DXVK_HDR=1"))
        return;
    for (UINT i = 0; i < ARRAYSIZE(spaces); i++) {
        poser.color_space = spaces[i];
        use_chain(rig, .SwapEffect = FLIP_DISCARD, .Format = DXGI_FORMAT_R16G16B16A16_FLOAT);
        expect_frame(rig, 0, 0);
        assert_int_equal(poser.chosen_space, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    }
}

#define posed_test(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        posed_test(each_present_gets_its_mode),
        posed_test(exclusive_fullscreen_without_vsync_tears),
        posed_test(tear_free_never_tears),
        posed_test(without_tear_free_a_late_frame_tears),
        posed_test(each_swap_chain_gets_the_modes_of_its_time),
        posed_test(an_interval_takes_that_many_refreshes),
        posed_test(a_frame_counts_once_it_is_on_the_screen),
        posed_test(an_unsynced_frame_does_not_wait_for_the_screen),
        posed_test(a_changing_interval_does_not_cost_a_swap_chain_each_time),
        posed_test(with_maintenance1_it_costs_none),
        posed_test(no_frame_is_lost_to_the_window_system),
        posed_test(an_early_suboptimal_gets_a_new_swap_chain),
        posed_test(a_driver_that_is_always_suboptimal_is_believed_less_and_less),
        posed_test(a_surface_that_follows_its_window_late_is_noticed),
        posed_test(a_window_that_shows_nothing_stops_nobody),
        posed_test(a_window_without_a_swap_chain_gets_its_frames_through_gdi),
        posed_test(hdr_never_lands_on_8_bits),
    };

    return rig_run_tests(tests);
}
