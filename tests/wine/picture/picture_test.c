/* The player's scaling, filters and HUD, read from the screen. */
#include "picture/picture.h"

void save_settings(const char *text)
{
    HANDLE file = CreateFileW(L"vkdxgi.conf", GENERIC_WRITE, FILE_SHARE_READ, NULL, CREATE_ALWAYS, 0, NULL);
    DWORD written = 0;

    assert_true(WriteFile(file, text, lstrlenA(text), &written, NULL));
    CloseHandle(file);
}

void open_window(struct rig *rig, int monitor, SIZE size, WNDPROC procedure)
{
    const LONG left = monitor * GetSystemMetrics(SM_CXSCREEN) + 40;

    assert_true(monitor < GetSystemMetrics(SM_CMONITORS));
    rig_release(rig->chain);
    rig->chain = NULL;
    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at((RECT){left, 40, left + size.cx, 40 + size.cy}, WS_POPUP | WS_VISIBLE,
                                       procedure);
    rig_window_await(rig->window);
}

void present_and_shoot(struct rig *rig, void (*draw)(struct rig *rig))
{
    draw(rig);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    take_shot(rig->window);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(each_scaling_has_its_edges_and_bars_on_each_monitor),
        rig_test(a_buffer_larger_than_the_window_is_shrunk_to_fit),
        rig_test(a_wrong_value_is_logged_and_changes_nothing),
        rig_test(each_filter_draws_an_edge_in_its_way),
        rig_test(nearest_keeps_columns_straight_at_one_and_a_half),
        rig_test(sharp_evens_out_a_staircase),
        rig_test(sharp_has_no_halo_in_hdr),
        rig_test(the_hud_is_translucent_with_smooth_text),
        rig_test(the_hud_follows_the_settings_and_the_window),
        rig_test(the_graph_marks_a_slow_frame),
        rig_test(the_key_toggles_the_hud_unseen_by_the_program),
        rig_test(the_key_is_taken_from_raw_input_too),
    };

    return rig_run_tests(tests);
}
