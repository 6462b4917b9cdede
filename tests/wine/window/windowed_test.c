/* displayMode = windowed. */
#include "window/player.h"

static const POINT mark = {100, 60};

static bool has_size(RECT rect, LONG width, LONG height)
{
    return rect.right - rect.left == width && rect.bottom - rect.top == height;
}

static void assert_in_a_window(struct rig *rig)
{
    assert_int_equal(real_style(rig->window) & WS_CAPTION, WS_CAPTION);
    assert_false(GetWindowLongW(rig->window, GWL_EXSTYLE) & WS_EX_TOPMOST);
    assert_true(has_size(monitor_rect(rig, 0), 1920, 1080));
}

static void fullscreen_stays_in_a_window_of_the_modes_size(void **state)
{
    struct rig *rig = *state;

    start_game(rig, DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH);
    const LONG style = real_style(rig->window);
    assert_false(imports_are_patched());
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL));
    assert_true(game_is_fullscreen(rig));
    assert_true(has_size(real_client_rect(rig->window), GAME_WIDTH, GAME_HEIGHT));
    assert_in_a_window(rig);

    assert_ok(IDXGISwapChain4_ResizeTarget(rig->chain, &((DXGI_MODE_DESC){.Width = 640, .Height = 480})));
    assert_size(game.size, 640, 480);
    rig_pump_for(200); /* for the window manager to place it */
    const RECT client = real_client_rect(rig->window);
    assert_true(has_size(client, 640, 480));
    expect_picture(rig, client, mark);
    assert_in_a_window(rig);
    player_click((POINT){client.left + 201, client.top + 121});
    assert_point(game.click, 201, 121);

    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, FALSE, NULL));
    assert_false(imports_are_patched());
    assert_int_equal(real_style(rig->window), style);
    expect_soon(has_size(real_client_rect(rig->window), GAME_WIDTH, GAME_HEIGHT));
}

static void a_window_that_covers_the_monitor_is_shrunk_to_fit(void **state)
{
    struct rig *rig = *state;

    open_game(rig, monitor_rect(rig, 0), WS_POPUP);
    rig->chain = rig_chain(rig->device, rig->window);
    rig_pump_for(300);
    const RECT client = real_client_rect(rig->window);
    assert_in_range(client.right - client.left, 1600, 1919);
    assert_in_a_window(rig);
    assert_size(game_client_size(rig->window), 1920, 1080);
    expect_picture(rig, client, mark);
    player_click((POINT){client.right - 1, client.bottom - 1});
    assert_point(game.click, 1919, 1079);

    /* Several of its pixels share a real one with a neighbour. */
    for (LONG x = client.left + 900; x < client.left + 960; x++) {
        assert_true(SetCursorPos(x, 540));
        assert_point(game_cursor(), x, 540);
    }

    MoveWindow(rig->window, 200, 200, 300, 200, TRUE);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    assert_false(imports_are_patched() || real_style(rig->window) & WS_CAPTION);
    expect_soon(has_size(real_client_rect(rig->window), 300, 200));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(fullscreen_stays_in_a_window_of_the_modes_size),
        rig_test(a_window_that_covers_the_monitor_is_shrunk_to_fit),
    };

    player_init();
    return rig_run_tests(tests);
}
