/* What reaches the screen. The cases in this file are one body for every layer, with no exception for any;
 * those in the other files go further, on the layers that can. */
#include "pixels/pixels.h"

static void basic_frames_are_shown(void **state)
{
    struct rig *rig = *state;

    use_chain(rig);
    for (int i = 0; i < 6; i++) {
        const uint32_t color = rig_new_color();

        rig_context("frame %d", i);
        rig_show(rig->device, rig->chain, color);
        expect_window(rig->window, color);
    }
}

static void basic_pixels_keep_their_places(void **state)
{
    static const DXGI_FORMAT formats[] = {DXGI_FORMAT_B8G8R8A8_UNORM, DXGI_FORMAT_R8G8B8A8_UNORM};
    struct rig *rig = *state;

    for (size_t i = 0; i < ARRAYSIZE(formats); i++) {
        rig_context("format %u", formats[i]);
        use_chain(rig, .Format = formats[i], .SwapEffect = FLIP_DISCARD);
        expect_exact(rig->window, pattern_show(rig));
    }
}

static void basic_last_of_a_burst_stays(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .BufferCount = 3, .SwapEffect = FLIP_DISCARD);
    for (int i = 0; i < 40; i++)
        rig_show(rig->device, rig->chain, i % 2 ? RIG_RED : RIG_BLUE);
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    /* What is drawn after a present must not get into it. */
    rig_fill(rig->device, rig->chain, RIG_GREEN);
    rig_device_finish(rig->device);
    expect_window(rig->window, RIG_ORANGE);
    rig_pump_for(50);
    assert_color(rig_read_pixel(rig->window, 10, 10), RIG_ORANGE);
}

static void basic_buffer_is_stretched(void **state)
{
    static const SIZE sizes[] = {{80, 60}, {320, 240}, {64, 200}};
    struct rig *rig = *state;

    for (size_t i = 0; i < ARRAYSIZE(sizes); i++) {
        rig_context("%ldx%ld", sizes[i].cx, sizes[i].cy);
        use_chain(rig, .Width = sizes[i].cx, .Height = sizes[i].cy);
        expect_pattern(rig->window, pattern_show(rig), client_area(rig->window), 3);
    }
}

static void basic_buffers_follow_the_window(void **state)
{
    static const SIZE sizes[] = {{302, 198}, {97, 61}};
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    expect_exact(rig->window, pattern_show(rig));
    for (size_t i = 0; i < ARRAYSIZE(sizes); i++) {
        rig_context("%ldx%ld", sizes[i].cx, sizes[i].cy);
        rig_window_resize(rig->window, sizes[i].cx, sizes[i].cy);
        resize_buffers(rig, 0, 0, 0, DXGI_FORMAT_UNKNOWN);
        expect_frames(rig->device, rig->chain, rig->window);
        expect_exact(rig->window, pattern_show(rig));
    }
}

static void basic_each_interval_shows(void **state)
{
    static const UINT intervals[] = {1, 0, 2, 3, 4, 0, 1};
    struct rig *rig = *state;

    use_chain(rig);
    for (size_t i = 0; i < ARRAYSIZE(intervals); i++) {
        const uint32_t color = rig_new_color();

        rig_context("interval %u", intervals[i]);
        rig_fill(rig->device, rig->chain, color);
        assert_ok(IDXGISwapChain4_Present1(rig->chain, intervals[i], 0, &(DXGI_PRESENT_PARAMETERS){0}));
        expect_window(rig->window, color);
    }
}

static void basic_legacy_chain_shows(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC desc = {.BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM,
                                 .SampleDesc.Count = 1,
                                 .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                 .BufferCount = 2,
                                 .OutputWindow = rig->window,
                                 .Windowed = TRUE,
                                 .SwapEffect = rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){0}).SwapEffect};
    IDXGISwapChain *chain;

    assert_ok(IDXGIFactory2_CreateSwapChain(rig->device->factory, rig->device->object, &desc, &chain));
    rig->chain = rig_query(chain, IDXGISwapChain4);
    rig_release(chain);
    expect_exact(rig->window, pattern_show(rig));
}

int main(void)
{
    const struct CMUnitTest basics[] = {
        rig_test(basic_frames_are_shown),          rig_test(basic_pixels_keep_their_places),
        rig_test(basic_last_of_a_burst_stays),     rig_test(basic_buffer_is_stretched),
        rig_test(basic_buffers_follow_the_window), rig_test(basic_each_interval_shows),
        rig_test(basic_legacy_chain_shows),
    };
    int (*const parts[])(void) = {run_effects, run_formats, run_picture, run_partial, run_flags,
                                  run_windows, run_indexed, run_gamma,   run_example};
    int failures = cmocka_run_group_tests(basics, NULL, NULL);

    for (size_t i = 0; i < ARRAYSIZE(parts); i++)
        failures += parts[i]();
    return rig_finish(failures);
}
