/* The `monitor` setting, and the pointer under `scaling` alone. */
#include "window/player.h"

static const POINT mark = {100, 60};

static void fullscreen_goes_to_the_monitor_of_that_number(void **state)
{
    struct rig *rig = *state;
    IDXGIOutput *output;
    DXGI_OUTPUT_DESC desc;

    if (!rig_in_child("VKDXGI_MONITOR=2"))
        return;
    start_game(rig, 0);
    assert_true(real_client_rect(rig->window).right < 1920);
    assert_ok(IDXGIAdapter_EnumOutputs(rig->device->adapter, 0, &output));
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, output));
    rig_release(output);
    expect_picture(rig, monitor_rect(rig, 1), mark);
    assert_false(imports_are_patched());

    assert_ok(IDXGISwapChain4_GetContainingOutput(rig->chain, &output));
    assert_ok(IDXGIOutput_GetDesc(output, &desc));
    rig_release(output);
    assert_true(same_rect(desc.DesktopCoordinates, monitor_rect(rig, 1)));
}

static void borderless_goes_to_the_monitor_of_that_name(void **state)
{
    struct rig *rig = *state;

    if (!rig_in_child("VKDXGI_MONITOR=display2", "VKDXGI_DISPLAY_MODE=borderless", "VKDXGI_SCALING=integer"))
        return;
    const LONG left = monitor_rect(rig, 1).left;
    start_game(rig, 0);
    expect_picture(rig, (RECT){left + 320, 60, left + 1600, 1020}, mark);
    player_click((POINT){left + 320 + 4 * mark.x + 3, 60 + 4 * mark.y});
    assert_point(game.click, mark.x, mark.y);
    assert_point(game_cursor(), left + mark.x, mark.y);
}

/* One child serves both, as each takes seconds to start. */
static void a_missing_monitor_is_logged_and_scaling_moves_the_pointer(void **state)
{
    struct rig *rig = *state;

    if (!rig_in_child("VKDXGI_MONITOR=7", "VKDXGI_SCALING=fit", "VKDXGI_LOG_LEVEL=warn"))
        return;
    start_game(rig, 0);
    assert_false(imports_are_patched());
    rig_log_begin();
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL));
    assert_contains(rig_log_end(), "monitor = 7 is ignored");

    /* The game takes its picture to be stretched over 1920x1080. */
    expect_picture(rig, (RECT){240, 0, 1680, 1080}, mark);
    assert_size(game_client_size(rig->window), 1920, 1080);
    assert_int_equal(GetWindowLongPtrW(rig->window, GWLP_WNDPROC), (LONG_PTR)game_procedure);
    player_click((POINT){692, 272});
    assert_point(game.click, 603, 272);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(fullscreen_goes_to_the_monitor_of_that_number),
        rig_test(borderless_goes_to_the_monitor_of_that_name),
        rig_test(a_missing_monitor_is_logged_and_scaling_moves_the_pointer),
    };

    player_init();
    return rig_run_tests(tests);
}
