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
    set_fullscreen(rig->chain, FALSE);
    assert_false(IsWindowVisible(rig->window));

    /* The program may have shown it too, which cannot be seen. A player must not lose it. */
    set_fullscreen(rig->chain, TRUE);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    PostMessageW(rig->window, WM_KEYDOWN, VK_SPACE, 0);
    rig_pump();
    set_fullscreen(rig->chain, FALSE);
    assert_true(IsWindowVisible(rig->window));
}

static void window_returns_to_the_shape_that_was_prepared_in_fullscreen(void **state)
{
    const LONG style = WS_CAPTION | WS_SYSMENU;
    const RECT rect = {600, 300, 1240, 780};
    struct rig *rig = *state;
    HWND window = rig_window_create_at((RECT){50, 60, 250, 260}, WS_OVERLAPPEDWINDOW, NULL);

    rig->chain = rig_chain(rig->device, window);
    set_fullscreen(rig->chain, TRUE);
    SetWindowLongW(window, GWL_STYLE, style);
    MoveWindow(window, rect.left, rect.top, 640, 480, FALSE);
    for (int i = 0; i < 2; i++) {
        assert_ok(IDXGISwapChain4_ResizeTarget(rig->chain, &((DXGI_MODE_DESC){.Width = 640, .Height = 480})));
        assert_rect(rect_of(window), output_rect(rig, 0));
        assert_false(style_of(window) & FRAME);
    }
    set_fullscreen(rig->chain, FALSE);
    assert_rect(rect_of(window), rect);
    assert_int_equal(style_of(window) & FRAME, style);
    assert_false(is_topmost(window));
}

static void window_stays_one_with_a_wild_scanline_order_or_scaling(void **state)
{
    static const DXGI_SWAP_CHAIN_FULLSCREEN_DESC wild[] = {
        {.ScanlineOrdering = 77}, {.Scaling = 77}, {.Scaling = 77, .Windowed = TRUE}};
    struct rig *rig = *state;
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){.Width = 64, .Height = 64});
    DXGI_SWAP_CHAIN_FULLSCREEN_DESC got;

    for (size_t i = 0; i < COUNT_OF(wild); i++) {
        rig_release(rig->chain);
        assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, rig->device->object, rig->window,
                                                       &desc, &wild[i], NULL,
                                                       (IDXGISwapChain1 **)&rig->chain),
                  wild[i].Windowed ? S_OK : DXGI_STATUS_OCCLUDED);
        assert_ok(IDXGISwapChain4_GetFullscreenDesc(rig->chain, &got));
        assert_true(got.Windowed && got.Scaling == wild[i].Scaling &&
                    got.ScanlineOrdering == wild[i].ScanlineOrdering);
        assert_hr(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL), DXGI_ERROR_INVALID_CALL);
    }
    expect_frames(rig->device, rig->chain, rig->window);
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
    const LONG switched_width = screen_width();
    rig_window_destroy(rig->window);
    assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, 1, 0)));
    expect_soon(screen_width() == desktop_width);
    assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, 1, 0)));
    assert_true(is_fullscreen(rig->chain));
    set_fullscreen(rig->chain, TRUE);
    assert_int_not_equal(screen_width(), switched_width);
    /* Wine 10.0 may have no display until the watchdog is done. */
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
        rig_test(window_returns_to_the_shape_that_was_prepared_in_fullscreen),
        rig_test(window_stays_one_with_a_wild_scanline_order_or_scaling),
        rig_test(window_is_resized_by_its_target),
        rig_test(window_may_be_destroyed_first),
        rig_test(window_that_is_a_child_stays_windowed),
        rig_test(window_only_features_are_refused_in_fullscreen),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
