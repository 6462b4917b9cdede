/* displayMode = borderless. The game is 320x240, so on a 1920x1080 monitor each of its pixels is 4.5 wide,
 * and the picture has a bar of 240 on each side. */
#include "window/player.h"

static const RECT fitted = {240, 0, 1680, 1080};
static const POINT mark = {100, 60};
static const POINT mark_on_screen = {692, 272};

static void start_borderless(struct rig *rig, UINT flags)
{
    start_game(rig, flags);
    /* The other presenters can only stretch. */
    expect_picture(rig, rig_on_vulkan_presenter() ? fitted : monitor_rect(rig, 0), mark);
    expect_soon(same_rect(real_client_rect(rig->window), monitor_rect(rig, 0)));
}

static void a_click_lands_on_the_pixel_under_it(void **state)
{
    struct rig *rig = *state;
    const POINT at = rig_on_vulkan_presenter() ? mark_on_screen : (POINT){603, 272};

    start_borderless(rig, 0);
    expect_pixel_near(NULL, at.x, at.y, RIG_WHITE, 48);
    player_click(at);
    assert_point(game.click, mark.x, mark.y);
    assert_point(game.message_position, mark.x, mark.y);
    assert_point(game_cursor(), mark.x, mark.y);
    player_scroll(at);
    assert_point(game.wheel, mark.x, mark.y);

    player_click((POINT){1, 1078});
    assert_point(game.click, 0, GAME_HEIGHT - 1);
    player_click((POINT){1918, 1});
    assert_point(game.click, GAME_WIDTH - 1, 0);

    PostMessageW(rig->window, WM_LBUTTONUP, 0, MAKELPARAM(300, 200));
    rig_pump();
    assert_point(game.click, 300, 200);
}

static void fullscreen_changes_no_mode_and_survives_the_focus(void **state)
{
    struct rig *rig = *state;
    const RECT monitor = monitor_rect(rig, 0);
    DXGI_SWAP_CHAIN_DESC desc;

    start_borderless(rig, DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH);
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL));
    assert_ok(IDXGISwapChain4_GetDesc(rig->chain, &desc));
    assert_true(!desc.Windowed && desc.BufferDesc.Width == GAME_WIDTH);
    assert_size(game.size, GAME_WIDTH, GAME_HEIGHT);

    assert_ok(IDXGISwapChain4_ResizeTarget(rig->chain, &((DXGI_MODE_DESC){.Width = 640, .Height = 360})));
    assert_size(game.size, 640, 360);
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, 0, desc.Flags));
    assert_ok(IDXGISwapChain4_GetDesc(rig->chain, &desc));
    assert_int_equal(desc.BufferDesc.Width, 640);
    assert_true(same_rect(monitor_rect(rig, 0), monitor));
    expect_picture(rig, monitor, mark);
    player_click((POINT){301, 181});
    assert_point(game.click, mark.x, mark.y);

    HWND other = rig_window_create(64, 64);
    expect_soon(SetForegroundWindow(other) && GetForegroundWindow() == other);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_true(game_is_fullscreen(rig));
    assert_point(game_cursor(), 301, 181); /* which that window needs */

    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, FALSE, NULL));
    assert_size(game.size, GAME_WIDTH, GAME_HEIGHT);
    assert_true(same_rect(real_client_rect(rig->window), monitor));
}

static void the_program_sees_its_own_window_and_gets_it_back(void **state)
{
    struct rig *rig = *state;
    RECT frame = {0, 0, 400, 400};
    RECT seen;

    start_borderless(rig, 0);
    assert_int_equal(game.size_messages, 0);
    assert_size(game_client_size(rig->window), GAME_WIDTH, GAME_HEIGHT);
    assert_int_equal(GetWindowLongW(rig->window, GWL_STYLE) & WS_OVERLAPPEDWINDOW, WS_OVERLAPPEDWINDOW);
    assert_false(real_style(rig->window) & WS_CAPTION);

    AdjustWindowRect(&frame, WS_OVERLAPPEDWINDOW, FALSE);
    MoveWindow(rig->window, 50, 50, frame.right - frame.left, frame.bottom - frame.top, TRUE);
    assert_size(game.size, 400, 400);
    assert_true(GetWindowRect(rig->window, &seen) && same_rect(seen, frame));
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, 0, 0));
    expect_picture(rig, (RECT){420, 0, 1500, 1080}, mark);

    game.size_messages = 0;
    release_chain(rig);
    assert_int_equal(game.size_messages, 0);
    assert_false(imports_are_patched());
    assert_int_equal(GetWindowLongPtrW(rig->window, GWLP_WNDPROC), (LONG_PTR)game_procedure);
    assert_int_equal(real_style(rig->window) & (WS_OVERLAPPEDWINDOW | WS_POPUP), WS_OVERLAPPEDWINDOW);
    expect_soon(game_client_size(rig->window).cx == 400 && game_client_size(rig->window).cy == 400);
}

static void the_program_moves_and_confines_the_pointer(void **state)
{
    const RECT box = {20, 40, 120, 140};
    struct rig *rig = *state;
    RECT seen;

    start_borderless(rig, 0);
    assert_true(SetCursorPos(mark.x, mark.y));
    assert_point(real_cursor(), mark_on_screen.x, mark_on_screen.y);
    assert_point(game_cursor(), mark.x, mark.y);

    assert_true(ClipCursor(&box));
    assert_true(same_rect(real_clip(), (RECT){330, 180, 780, 630}));
    assert_true(GetClipCursor(&seen) && same_rect(seen, box));
    assert_true(SetCursorPos(300, 200));
    assert_point(game_cursor(), box.right - 1, box.bottom - 1);
    assert_true(ClipCursor(NULL));
    assert_true(real_clip().right >= 1920);
}

static void late_modules_and_lookups_see_the_same(void **state)
{
    struct rig *rig = *state;
    RECT client;

    start_game(rig, 0);
    HMODULE late = LoadLibraryW(L"late.dll");
    assert_int_equal(IMPORT(LONG(*)(HWND), late, "client_width")(rig->window), GAME_WIDTH);
    FreeLibrary(late);

    __typeof__(&GetClientRect) kept =
        IMPORT(__typeof__(kept), GetModuleHandleW(L"user32.dll"), "GetClientRect");
    assert_true(kept(rig->window, &client) && client.right == GAME_WIDTH);
    release_chain(rig);
    assert_true(kept(GetDesktopWindow(), &client) && client.right >= 1920);
}

static void hidden_and_second_windows_are_left_alone(void **state)
{
    struct rig *rig = *state;
    HWND hidden = rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL);
    IDXGISwapChain4 *other = rig_chain(rig->device, hidden);

    rig_show(rig->device, other, RIG_TEAL);
    assert_false(imports_are_patched());
    start_borderless(rig, 0);
    ShowWindow(hidden, SW_SHOWNA);
    rig_show(rig->device, other, RIG_TEAL);
    assert_int_equal(real_client_rect(hidden).right - real_client_rect(hidden).left, 64);

    rig_window_destroy(rig->window); /* as a splash screen ends */
    rig_show(rig->device, other, RIG_TEAL);
    expect_soon(same_rect(real_client_rect(hidden), monitor_rect(rig, 0)));
    assert_released(other);
    release_chain(rig);
    assert_false(imports_are_patched());
}

static void a_replaced_swap_chain_keeps_the_window(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC1 desc;

    start_borderless(rig, 0);
    IDXGISwapChain4 *next = rig_chain(rig->device, rig->window);
    release_chain(rig);
    rig->chain = next;
    assert_true(same_rect(real_client_rect(rig->window), monitor_rect(rig, 0)));
    assert_ok(IDXGISwapChain4_GetDesc1(next, &desc));
    assert_int_equal(desc.Width, GAME_WIDTH);
    expect_picture(rig, fitted, mark);
}

static void minimising_and_restoring_keep_the_size(void **state)
{
    struct rig *rig = *state;

    start_borderless(rig, 0);
    ShowWindow(rig->window, SW_MINIMIZE);
    rig_pump_for(200);
    ShowWindow(rig->window, SW_RESTORE);
    expect_soon(!IsIconic(rig->window) && game.size.cx == GAME_WIDTH);
    expect_picture(rig, fitted, mark);
    assert_size(game.size, GAME_WIDTH, GAME_HEIGHT);
}

static void the_programs_own_change_of_mode_is_held_back(void **state)
{
    struct rig *rig = *state;
    const RECT monitor = monitor_rect(rig, 0);
    DEVMODEW mode = {.dmSize = sizeof(mode),
                     .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT,
                     .dmPelsWidth = 800,
                     .dmPelsHeight = 600};

    start_game(rig, 0);
    assert_int_equal(ChangeDisplaySettingsW(&mode, CDS_FULLSCREEN), DISP_CHANGE_SUCCESSFUL);
    assert_true(same_rect(monitor_rect(rig, 0), monitor));
    mode.dmPelsWidth = 77;
    assert_int_equal(ChangeDisplaySettingsExW(NULL, &mode, NULL, CDS_FULLSCREEN, NULL), DISP_CHANGE_BADMODE);
}

static DWORD WINAPI create_fullscreen(void *state)
{
    struct rig *rig = state;
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){.Width = GAME_WIDTH, .Height = GAME_HEIGHT});

    return IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, rig->device->object, rig->window, &desc,
                                                &((DXGI_SWAP_CHAIN_FULLSCREEN_DESC){.Windowed = FALSE}), NULL,
                                                (IDXGISwapChain1 **)&rig->chain);
}

static void a_render_thread_starts_fullscreen_on_a_hidden_window(void **state)
{
    struct rig *rig = *state;
    DWORD result;

    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at((RECT){100, 100, 164, 164}, WS_OVERLAPPEDWINDOW, game_procedure);
    HANDLE thread = CreateThread(NULL, 0, create_fullscreen, rig, 0, NULL);
    expect_soon(WaitForSingleObject(thread, 0) == WAIT_OBJECT_0);
    GetExitCodeThread(thread, &result);
    CloseHandle(thread);
    assert_ok((HRESULT)result);
    expect_picture(rig, fitted, mark);
    assert_size(game.size, GAME_WIDTH, GAME_HEIGHT);
    player_click(mark_on_screen);
    assert_point(game.click, mark.x, mark.y);

    /* It may not switch modes, so on Windows it would have had the monitor's size to follow. */
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 1920, 1080, 0, 0));
    expect_picture(rig, monitor_rect(rig, 0), mark);
    assert_size(game_client_size(rig->window), 1920, 1080);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_click_lands_on_the_pixel_under_it),
        rig_test(fullscreen_changes_no_mode_and_survives_the_focus),
    };
    /* The layer plays no part in these. */
    const struct CMUnitTest once[] = {
        rig_test(the_program_sees_its_own_window_and_gets_it_back),
        rig_test(the_program_moves_and_confines_the_pointer),
        rig_test(late_modules_and_lookups_see_the_same),
        rig_test(hidden_and_second_windows_are_left_alone),
        rig_test(a_replaced_swap_chain_keeps_the_window),
        rig_test(the_programs_own_change_of_mode_is_held_back),
        rig_test(a_render_thread_starts_fullscreen_on_a_hidden_window),
        rig_test(minimising_and_restoring_keep_the_size),
    };

    player_init();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return rig_finish(failures + (rig_layer() == RIG_DXVK ? cmocka_run_group_tests(once, NULL, NULL) : 0));
}
