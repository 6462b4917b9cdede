/* Alt+Enter, loss of the focus, and the watchdog. */
#include "fullscreen/fullscreen.h"

#define DXGI_KEY L"Software\\Microsoft\\DXGI"
#define WATCHDOG_VALUE L"DisableFullscreenWatchdog"
/* Longer than the watchdog waits. */
#define STALL_MS 2500

static void press_alt_enter(HWND window, WORD more)
{
    PostMessageW(window, WM_SYSKEYDOWN, VK_RETURN, MAKELPARAM(1, KF_ALTDOWN | more));
    rig_pump();
}

static void alt_enter_toggles(void **state)
{
    struct rig *rig = *state;
    const LONG_PTR procedure = GetWindowLongPtrW(rig->window, GWLP_WNDPROC);
    HWND child = CreateWindowW(L"static", NULL, WS_CHILD, 0, 0, 8, 8, rig->window, NULL, NULL, NULL);

    rig->chain = rig_chain(rig->device, rig->window);
    press_alt_enter(rig->window, 0);
    assert_true(is_fullscreen(rig->chain));
    assert_int_equal(GetWindowLongPtrW(rig->window, GWLP_WNDPROC), procedure);
    press_alt_enter(rig->window, KF_REPEAT);
    assert_true(is_fullscreen(rig->chain));
    press_alt_enter(child, 0);
    assert_false(is_fullscreen(rig->chain));
}

static void alt_enter_obeys_the_chains_own_factory(void **state)
{
    static const struct {
        UINT flags;
        bool toggles;
    } rows[] = {{DXGI_MWA_NO_ALT_ENTER, false},
                {DXGI_MWA_NO_WINDOW_CHANGES, false},
                {DXGI_MWA_NO_PRINT_SCREEN, true},
                {0, true}};
    struct rig *rig = *state;
    HWND window = rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL);
    IDXGIFactory7 *other = rig_factory_create();

    rig->chain = rig_chain(rig->device, window);
    assert_ok(IDXGIFactory7_MakeWindowAssociation(other, window, DXGI_MWA_NO_ALT_ENTER));
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        assert_ok(IDXGIFactory2_MakeWindowAssociation(rig->device->factory, window, rows[i].flags));
        press_alt_enter(window, 0);
        assert_int_equal(is_fullscreen(rig->chain), rows[i].toggles);
        set_fullscreen(rig->chain, FALSE);
    }
    assert_released(other);
}

static void enter_with_focus(struct rig *rig, IDXGISwapChain4 *chain)
{
    rig->chain = chain;
    expect_soon(GetForegroundWindow() == rig->window);
    set_fullscreen(chain, TRUE);
    rig_pump_for(200);
    assert_ok(IDXGISwapChain4_Present(chain, 0, 0));
}

static void focus_lost_ends_fullscreen(void **state)
{
    struct rig *rig = *state;
    const RECT before = rect_of(rig->window);

    enter_with_focus(rig, rig_chain(rig->device, rig->window));
    steal_focus();
    if (rig->device->indexed) {
        assert_hr(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST), DXGI_STATUS_OCCLUDED);
        assert_true(is_fullscreen(rig->chain));
        assert_hr(IDXGISwapChain4_Present(rig->chain, 0, 0), DXGI_STATUS_OCCLUDED);
    }
    expect_soon(has_rect(rig->window, before)); /* with no call of the chain's */
    assert_false(is_fullscreen(rig->chain));
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
}

/* The window manager may apply the request to minimise late, so the window is restored until it stays. */
static bool is_restored_to(struct rig *rig, RECT rect)
{
    ShowWindow(rig->window, SW_RESTORE);
    for (int i = 0; i < 6; i++) {
        assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, 0, 0)));
        rig_pump_for(50);
    }
    const RECT now = rect_of(rig->window);
    rig_context("the window is at %ld,%ld to %ld,%ld", now.left, now.top, now.right, now.bottom);
    return !IsIconic(rig->window) && has_rect(rig->window, rect);
}

/* Gives the place that the window had before. */
static RECT minimise_in_fullscreen(struct rig *rig)
{
    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at((RECT){100, 100, 300, 220}, WS_OVERLAPPEDWINDOW | WS_VISIBLE, NULL);
    rig_window_await(rig->window);

    const RECT before = rect_of(rig->window);
    enter_with_focus(rig, rig_chain(rig->device, rig->window));
    ShowWindow(rig->window, SW_MINIMIZE);
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, 0), DXGI_STATUS_OCCLUDED);
    assert_false(is_fullscreen(rig->chain));
    assert_true(IsIconic(rig->window));
    return before;
}

static void minimising_ends_fullscreen_and_the_window_comes_back(void **state)
{
    struct rig *rig = *state;
    const RECT before = minimise_in_fullscreen(rig);

    expect_soon(is_restored_to(rig, before));
    expect_frames(rig->device, rig->chain, rig->window);
}

/* A window manager's late report of the fullscreen size reaches the window as such a move. */
static void minimising_does_not_leave_the_window_as_large_as_the_monitor(void **state)
{
    struct rig *rig = *state;
    const RECT before = minimise_in_fullscreen(rig);
    const RECT monitor = output_rect(rig, 0);

    rig_pump_for(300);
    ShowWindow(rig->window, SW_RESTORE);
    rig_pump_for(300);
    MoveWindow(rig->window, 0, 0, monitor.right - 10, monitor.bottom - 10, FALSE);
    expect_soon(is_restored_to(rig, before));
}

/* The same on the way into fullscreen, where the report is of the old client area. */
static void the_window_does_not_drop_out_of_fullscreen_as_it_enters(void **state)
{
    struct rig *rig = *state;
    const RECT client = rect_of(rig->window); /* it has no frame */

    rig->chain = rig_chain(rig->device, rig->window);
    set_fullscreen(rig->chain, TRUE);
    MoveWindow(rig->window, client.left, client.top, client.right - client.left, client.bottom - client.top,
               FALSE);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_true(has_rect(rig->window, output_rect(rig, 0)));
}

static void focus_is_lost_to_the_monitor_wherever_the_window_is(void **state)
{
    struct rig *rig = *state;

    enter_with_focus(rig, rig_chain(rig->device, rig->window));
    MoveWindow(rig->window, 500, 500, 100, 100, FALSE);
    steal_focus();
    assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, 0, 0)));
    assert_false(is_fullscreen(rig->chain));
}

static void focus_on_another_monitor_does_not(void **state)
{
    struct rig *rig = *state;
    const LONG left = output_rect(rig, 1).left;

    enter_with_focus(rig, rig_chain(rig->device, rig->window));
    HWND debugger = rig_window_create_at((RECT){left + 50, 50, left + 150, 150}, WS_POPUP | WS_VISIBLE, NULL);
    expect_soon(GetForegroundWindow() == debugger);
    rig_pump_for(400);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_true(is_fullscreen(rig->chain));
}

static void focus_never_had_is_not_lost(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL));
    set_fullscreen(rig->chain, TRUE);
    rig_pump_for(400);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST));
    assert_true(is_fullscreen(rig->chain));
}

/* Another window gets the focus, and then the program handles no message. */
static void stall(struct rig *rig, struct rig_device *device)
{
    HWND thief = rig_window_create(RIG_WIDTH, RIG_HEIGHT);

    rig_pump_for(100);
    SetForegroundWindow(rig->window);
    enter_with_focus(rig, switching_chain(device, rig->window));
    assert_int_equal(screen_width(), MODE_WIDTH);
    assert_true(SetForegroundWindow(thief));
}

static void stall_until_the_watchdog_fires(struct rig *rig)
{
    stall(rig, rig->device);
    for (int waited = 0; screen_width() != desktop_width; waited += 50) {
        assert_in_range(waited, 0, RIG_PATIENCE_MS);
        Sleep(50);
    }
}

static void watchdog_restores_the_desktop_of_a_stalled_program(void **state)
{
    struct rig *rig = *state;

    stall_until_the_watchdog_fires(rig);
    assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, 0, 0)));
    assert_false(is_fullscreen(rig->chain));
}

static void watchdog_is_undone_by_asking_for_fullscreen_again(void **state)
{
    struct rig *rig = *state;

    stall_until_the_watchdog_fires(rig);
    set_fullscreen(rig->chain, TRUE);
    assert_int_equal(screen_width(), MODE_WIDTH);
}

/* With no watchdog, the next present notices. */
static void expect_no_watchdog(struct rig *rig)
{
    Sleep(STALL_MS);
    assert_int_equal(screen_width(), MODE_WIDTH);
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, 0), DXGI_STATUS_OCCLUDED);
    assert_int_equal(screen_width(), desktop_width);
}

static void watchdog_is_disabled_by_the_registry(void **state)
{
    const DWORD one = 1;
    struct rig *rig = *state;

    assert_false(RegSetKeyValueW(HKEY_CURRENT_USER, DXGI_KEY, WATCHDOG_VALUE, REG_DWORD, &one, sizeof(one)));
    stall(rig, rig->device);
    assert_false(RegDeleteKeyValueW(HKEY_CURRENT_USER, DXGI_KEY, WATCHDOG_VALUE));
    expect_no_watchdog(rig);
}

static void watchdog_is_no_thread_for_a_device_that_wants_none(void **state)
{
    struct rig *rig = *state;
    struct rig_device *device =
        rig_device_create(.flags = D3D11_CREATE_DEVICE_PREVENT_INTERNAL_THREADING_OPTIMIZATIONS);
    stall(rig, device);
    expect_no_watchdog(rig);
    assert_released(rig->chain);
    rig->chain = NULL;
    rig_device_destroy(device);
}

int focus_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(alt_enter_toggles),
        rig_test(alt_enter_obeys_the_chains_own_factory),
        rig_test(focus_lost_ends_fullscreen),
        rig_test(minimising_ends_fullscreen_and_the_window_comes_back),
        rig_test(minimising_does_not_leave_the_window_as_large_as_the_monitor),
        rig_test(the_window_does_not_drop_out_of_fullscreen_as_it_enters),
        rig_test(focus_is_lost_to_the_monitor_wherever_the_window_is),
        rig_test(focus_on_another_monitor_does_not),
        rig_test(focus_never_had_is_not_lost),
        rig_test(watchdog_restores_the_desktop_of_a_stalled_program),
    };
    const struct CMUnitTest once[] = {
        rig_test(watchdog_is_undone_by_asking_for_fullscreen_again),
        rig_test(watchdog_is_disabled_by_the_registry),
        rig_test(watchdog_is_no_thread_for_a_device_that_wants_none),
    };

    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    /* These are slow, and the layer plays no part in them. */
    return failures + (rig_layer() == RIG_DXVK ? cmocka_run_group_tests(once, NULL, NULL) : 0);
}
