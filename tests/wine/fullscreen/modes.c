/* Display modes and the choice of monitor. */
#include "fullscreen/fullscreen.h"

static RECT containing_rect(IDXGISwapChain4 *chain)
{
    IDXGIOutput *output;
    DXGI_OUTPUT_DESC desc;

    assert_ok(IDXGISwapChain4_GetContainingOutput(chain, &output));
    assert_ok(IDXGIOutput_GetDesc(output, &desc));
    rig_release(output);
    return desc.DesktopCoordinates;
}

static void mode_follows_the_buffers_then_the_target(void **state)
{
    struct rig *rig = *state;
    const RECT before = rect_of(rig->window);

    rig->chain = switching_chain(rig->device, rig->window);
    set_fullscreen(rig->chain, TRUE);
    assert_int_equal(screen_width(), MODE_WIDTH);
    assert_rect(rect_of(rig->window), ((RECT){0, 0, MODE_WIDTH, MODE_HEIGHT}));
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 640, 480, 0, MODE_SWITCH));
    assert_int_equal(screen_width(), MODE_WIDTH);

    assert_ok(IDXGISwapChain4_ResizeTarget(rig->chain, &((DXGI_MODE_DESC){.Width = 1020, .Height = 770})));
    assert_int_equal(screen_width(), 1024);
    assert_rect(rect_of(rig->window), ((RECT){0, 0, 1024, 768}));

    set_fullscreen(rig->chain, FALSE);
    assert_int_equal(screen_width(), desktop_width);
    assert_rect(rect_of(rig->window), before);
}

static struct {
    IDXGISwapChain4 *chain;
    HRESULT entered, left;
} on_change;

static LRESULT CALLBACK call_on_display_change(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    if (message == WM_DISPLAYCHANGE && on_change.chain) {
        on_change.entered = IDXGISwapChain4_SetFullscreenState(on_change.chain, TRUE, NULL);
        on_change.left = IDXGISwapChain4_SetFullscreenState(on_change.chain, FALSE, NULL);
    }
    return DefWindowProcW(window, message, wparam, lparam);
}

static void mode_change_turns_away_the_opposite_call(void **state)
{
    struct rig *rig = *state;
    HWND window = rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, call_on_display_change);

    on_change.chain = rig->chain = switching_chain(rig->device, window);
    on_change.entered = on_change.left = E_FAIL;
    set_fullscreen(rig->chain, TRUE);
    on_change.chain = NULL;
    assert_ok(on_change.entered);
    assert_hr(on_change.left, DXGI_STATUS_MODE_CHANGE_IN_PROGRESS);
}

static void mode_stays_without_the_flag(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .Width = MODE_WIDTH, .Height = MODE_HEIGHT);
    set_fullscreen(rig->chain, TRUE);
    assert_ok(IDXGISwapChain4_ResizeTarget(rig->chain, &((DXGI_MODE_DESC){.Width = 640, .Height = 480})));
    assert_int_equal(screen_width(), desktop_width);
    assert_rect(rect_of(rig->window), output_rect(rig, 0));
}

static void mode_is_set_at_creation_and_restored_at_release(void **state)
{
    struct rig *rig = *state;
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){.Flags = MODE_SWITCH});
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC fullscreen = {.Windowed = FALSE};
    HWND window = rig_window_create_at((RECT){0, 0, MODE_WIDTH - 5, MODE_HEIGHT + 5}, WS_POPUP, NULL);
    const RECT before = rect_of(window);
    DXGI_SWAP_CHAIN_DESC1 got;
    IDXGISwapChain1 *chain;

    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, rig->device->object, window, &desc,
                                                   &fullscreen, NULL, &chain));
    const int width = screen_width();
    assert_ok(IDXGISwapChain1_GetDesc1(chain, &got));
    assert_released(chain);
    assert_int_equal(width, MODE_WIDTH);
    assert_true(got.Width == MODE_WIDTH && got.Height == MODE_HEIGHT);
    assert_int_equal(screen_width(), desktop_width);
    assert_rect(rect_of(window), before);
}

static void mode_is_restored_when_the_program_exits(void **state)
{
    if (!rig_in_child("TEST_EXIT=1")) {
        expect_soon(screen_width() == desktop_width);
        return;
    }

    /* None of these is the fixture's, so all last until the exit. */
    HWND window = CreateWindowW(L"static", NULL, WS_POPUP, 0, 0, 64, 64, NULL, NULL, NULL, NULL);
    set_fullscreen(switching_chain(rig_device_create(), window), TRUE);
    assert_int_equal(screen_width(), MODE_WIDTH);
}

static void monitor_is_the_one_with_most_of_the_window(void **state)
{
    struct rig *rig = *state;
    const RECT second = output_rect(rig, 1);
    HWND window = rig_window_create_at((RECT){second.left - 60, 50, second.left + 40, 150}, WS_POPUP, NULL);

    rig->chain = rig_chain(rig->device, window);
    assert_rect(containing_rect(rig->chain), output_rect(rig, 0));
    MoveWindow(window, second.left - 40, 50, 100, 100, FALSE);
    assert_rect(containing_rect(rig->chain), second);
    set_fullscreen(rig->chain, TRUE);
    assert_rect(rect_of(window), second);
    MoveWindow(window, 0, 0, 100, 100, FALSE);
    assert_rect(containing_rect(rig->chain), second);
}

static void monitor_may_be_named_and_changed(void **state)
{
    struct rig *rig = *state;
    IDXGIOutput *second = output_at(rig, 1);
    const RECT second_before = output_rect(rig, 1);
    HWND window = rig_window_create_at((RECT){50, 50, 150, 150}, WS_POPUP, NULL);
    const RECT before = rect_of(window);
    IDXGIOutput *got;

    rig->chain = switching_chain(rig->device, window);
    set_fullscreen(rig->chain, TRUE);
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, second));
    assert_int_equal(screen_width(), desktop_width);
    assert_int_equal(rig_window_size(window).cx, MODE_WIDTH);
    assert_rect(rect_of(window), output_rect(rig, 1));
    assert_ok(IDXGISwapChain4_GetFullscreenState(rig->chain, NULL, &got));
    assert_ptr_equal(got, second);
    rig_release(got);

    assert_hr(IDXGISwapChain4_SetFullscreenState(rig->chain, FALSE, second), DXGI_ERROR_INVALID_CALL);
    set_fullscreen(rig->chain, FALSE);
    assert_rect(output_rect(rig, 1), second_before);
    assert_rect(rect_of(window), before);
    rig_release(second);
}

static void monitor_takes_one_chain_at_a_time(void **state)
{
    struct rig *rig = *state;
    IDXGIOutput *second = output_at(rig, 1);
    IDXGISwapChain4 *other =
        rig_chain(rig->device, rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL));

    rig->chain = rig_chain(rig->device, rig->window);
    set_fullscreen(rig->chain, TRUE);
    assert_hr(IDXGISwapChain4_SetFullscreenState(other, TRUE, NULL), UNAVAILABLE);
    assert_ok(IDXGISwapChain4_SetFullscreenState(other, TRUE, second));
    assert_true(is_fullscreen(rig->chain) && is_fullscreen(other));
    set_fullscreen(other, FALSE);
    assert_true(is_fullscreen(rig->chain));
    assert_released(other);
    rig_release(second);
}

int mode_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(mode_follows_the_buffers_then_the_target),
        rig_test(mode_change_turns_away_the_opposite_call),
        rig_test(mode_stays_without_the_flag),
        rig_test(mode_is_set_at_creation_and_restored_at_release),
        rig_test(mode_is_restored_when_the_program_exits),
        rig_test(monitor_is_the_one_with_most_of_the_window),
        rig_test(monitor_may_be_named_and_changed),
        rig_test(monitor_takes_one_chain_at_a_time),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
