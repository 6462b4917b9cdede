/* What fullscreen and ResizeTarget do to the window. */
#include "fullscreen/fullscreen.h"

#define FRAME (WS_OVERLAPPEDWINDOW | WS_POPUP)

static LONG style_of(HWND window)
{
    return GetWindowLongW(window, GWL_STYLE);
}

static bool is_topmost(HWND window)
{
    return GetWindowLongW(window, GWL_EXSTYLE) & WS_EX_TOPMOST;
}

static void window_covers_the_monitor_and_comes_back(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC desc;

    use_framed_window(rig, NULL);
    const RECT rect = rect_of(rig->window);
    const LONG style = style_of(rig->window);
    rig->chain = rig_chain(rig->device, rig->window);

    set_fullscreen(rig->chain, TRUE);
    set_fullscreen(rig->chain, TRUE);
    assert_rect(rect_of(rig->window), output_rect(rig, 0));
    assert_true(is_topmost(rig->window) && !(style_of(rig->window) & FRAME));
    assert_int_equal(screen_width(), desktop_width);
    assert_ok(IDXGISwapChain4_GetDesc(rig->chain, &desc));
    assert_true(!desc.Windowed && desc.BufferDesc.Width == 200);
    rig_pump_for(100);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    expect_window(rig->window, RIG_TEAL);

    set_fullscreen(rig->chain, FALSE);
    assert_rect(rect_of(rig->window), rect);
    assert_int_equal(style_of(rig->window), style);
    assert_false(is_topmost(rig->window) || is_fullscreen(rig->chain));
}

static void window_keeps_what_the_program_changed(void **state)
{
    const RECT rect = {50, 60, 250, 260};
    struct rig *rig = *state;
    HWND window = rig_window_create_at(rect, WS_OVERLAPPEDWINDOW, NULL);
    const RECT before = rect_of(window);
    const LONG style = style_of(window);

    rig->chain = rig_chain(rig->device, window);
    set_fullscreen(rig->chain, TRUE);
    MoveWindow(window, rect.left, rect.top, 200, 200, FALSE);
    set_fullscreen(rig->chain, FALSE);
    assert_rect(rect_of(window), rect);
    assert_int_equal(style_of(window), style);

    MoveWindow(window, before.left, before.top, before.right - before.left, before.bottom - before.top,
               FALSE);
    set_fullscreen(rig->chain, TRUE);
    SetWindowLongW(window, GWL_STYLE, (LONG)WS_POPUP);
    set_fullscreen(rig->chain, FALSE);
    assert_rect(rect_of(window), before);
    assert_int_equal(style_of(window) & FRAME, WS_POPUP);
}

static void window_that_is_hidden_shows_its_fullscreen_frames(void **state)
{
    struct rig *rig = *state;

    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL);
    rig->chain = rig_chain(rig->device, rig->window);
    set_fullscreen(rig->chain, TRUE);
    expect_soon((rig_show(rig->device, rig->chain, RIG_ORANGE),
                 rig_colors_match(rig_read_pixel(NULL, 500, 500), RIG_ORANGE, 2)));
}

static void window_is_resized_by_its_target(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC1 desc;

    use_framed_window(rig, NULL);
    const RECT before = rect_of(rig->window);
    rig->chain = rig_chain(rig->device, rig->window);
    assert_ok(IDXGISwapChain4_ResizeTarget(rig->chain, &((DXGI_MODE_DESC){.Width = 320, .Height = 240})));
    assert_true(rig_window_size(rig->window).cx == 320 && rig_window_size(rig->window).cy == 240);
    assert_true(rect_of(rig->window).left == before.left && rect_of(rig->window).top == before.top);
    assert_ok(IDXGISwapChain4_GetDesc1(rig->chain, &desc));
    assert_int_equal(desc.Width, 200);
}

static void window_may_be_destroyed_first(void **state)
{
    struct rig *rig = *state;

    rig->chain = switching_chain(rig->device, rig->window);
    set_fullscreen(rig->chain, TRUE);
    rig_window_destroy(rig->window);
    assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, 1, 0)));
    expect_soon(screen_width() == desktop_width);
    set_fullscreen(rig->chain, FALSE);
    assert_hr(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL), UNAVAILABLE);
    assert_false(is_fullscreen(rig->chain));
}

static void window_that_is_a_child_stays_windowed(void **state)
{
    struct rig *rig = *state;
    HWND child = CreateWindowW(L"static", NULL, WS_CHILD, 0, 0, 32, 32, rig->window, NULL, NULL, NULL);

    rig->chain = rig_chain(rig->device, child);
    assert_hr(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL), UNAVAILABLE);
}

static void window_only_features_are_refused_in_fullscreen(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
                           .Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING);
    set_fullscreen(rig->chain, TRUE);
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_ALLOW_TEARING), DXGI_ERROR_INVALID_CALL);
    assert_ok(IDXGISwapChain4_SetRotation(rig->chain, DXGI_MODE_ROTATION_ROTATE180));
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST), DXGI_ERROR_INVALID_CALL);
}

int window_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(window_covers_the_monitor_and_comes_back),
        rig_test(window_keeps_what_the_program_changed),
        rig_test(window_that_is_hidden_shows_its_fullscreen_frames),
        rig_test(window_is_resized_by_its_target),
        rig_test(window_may_be_destroyed_first),
        rig_test(window_that_is_a_child_stays_windowed),
        rig_test(window_only_features_are_refused_in_fullscreen),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
