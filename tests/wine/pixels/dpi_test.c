/* A program that knows nothing of DPI, on a screen at 200%: Wine draws its window off the screen, and copies
 * it enlarged. */
#include "rig/rig.h"

#include "base/util.h"

static void a_scaled_window_shows_each_single_frame(void **state)
{
    static const DXGI_SWAP_EFFECT effects[] = {DXGI_SWAP_EFFECT_DISCARD, DXGI_SWAP_EFFECT_FLIP_DISCARD};
    struct rig *rig = *state;

    if (!rig_in_child(NULL)) /* This process started before the DPI was set. */
        return;
    rig_window_destroy(rig->window);
    SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_UNAWARE);
    rig->window = rig_window_create_at((RECT){100, 100, 300, 220}, WS_POPUP | WS_VISIBLE, NULL);
    SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE); /* to read the real pixels */
    assert_int_equal(rig_window_size(rig->window).cx, 400);

    for (size_t i = 0; i < COUNT_OF(effects); i++) {
        rig_release(rig->chain);
        rig->chain =
            rig_chain(rig->device, rig->window, .Width = 200, .Height = 120, .SwapEffect = effects[i]);
        for (int frame = 0; frame < 4; frame++) {
            const uint32_t color = rig_new_color();

            rig_show(rig->device, rig->chain, color);
            expect_pixel(rig->window, 10, 10, color);
            expect_pixel(rig->window, 390, 230, color);
            rig_pump_for(500); /* so that the next frame comes after the repeats for a new window */
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {rig_test(a_scaled_window_shows_each_single_frame)};
    const DWORD dpi = 2 * USER_DEFAULT_SCREEN_DPI;

    /* The monitors get it from Wine's desktop process, which starts with the first window. */
    RegSetKeyValueW(HKEY_CURRENT_USER, L"Control Panel\\Desktop", L"LogPixels", REG_DWORD, &dpi, sizeof(dpi));
    return rig_run_tests(tests);
}
