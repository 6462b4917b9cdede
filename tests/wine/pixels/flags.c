/* What each DXGI_PRESENT flag does to the screen. */
#include "pixels.h"

/* No event marks a frame that is rightly not shown, so this gives a wrong one some time to appear. */
static void assert_still_shows(struct rig *rig, uint32_t color)
{
    rig_device_finish(rig->device);
    rig_pump_for(60);
    assert_color(rig_read_pixel(rig->window, 10, 10), color);
}

static void check_buffer_stays_unshown(struct rig *rig, UINT flags)
{
    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .BufferCount = 3);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    expect_window(rig->window, RIG_TEAL);

    const UINT index = IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain);
    rig_fill(rig->device, rig->chain, RIG_ORANGE);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 1, flags));
    assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain), index);
    assert_still_shows(rig, RIG_TEAL);

    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    expect_window(rig->window, RIG_ORANGE);
}

static void flag_test_shows_nothing(void **state)
{
    check_buffer_stays_unshown(*state, DXGI_PRESENT_TEST);
}

static void flag_do_not_sequence_repeats_the_last_frame(void **state)
{
    check_buffer_stays_unshown(*state, DXGI_PRESENT_DO_NOT_SEQUENCE);
}

static void flag_restart_shows_its_frame_last(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .BufferCount = 4);
    for (int i = 0; i < 4; i++) {
        rig_fill(rig->device, rig->chain, i < 3 ? RIG_BLUE : RIG_ORANGE);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 1, i < 3 ? 0 : DXGI_PRESENT_RESTART));
    }
    expect_window(rig->window, RIG_ORANGE);
    assert_still_shows(rig, RIG_ORANGE);
    expect_frames(rig->device, rig->chain, rig->window);
}

static bool presents_at_once(struct rig *rig)
{
    const HRESULT hr = IDXGISwapChain4_Present(rig->chain, 1, DXGI_PRESENT_DO_NOT_WAIT);

    if (hr != DXGI_ERROR_WAS_STILL_DRAWING)
        assert_ok(hr);
    return hr == S_OK;
}

/* A refusal must leave the buffer as it is, for the program to try again without drawing. */
static void flag_do_not_wait_loses_no_frame(void **state)
{
    struct rig *rig = *state;
    uint32_t color = 0;
    UINT count;

    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL);
    for (int i = 0; i < 8; i++) {
        color = rig_new_color();
        rig_fill(rig->device, rig->chain, color);
        expect_soon(presents_at_once(rig));
    }
    expect_window(rig->window, color);
    assert_ok(IDXGISwapChain4_GetLastPresentCount(rig->chain, &count));
    assert_int_equal(count, 8);
}

static void flag_tearing_comes_and_goes(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD, .Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING);
    for (UINT i = 0; i < 6; i++) {
        const uint32_t color = rig_new_color();

        rig_context("frame %u", i);
        rig_fill(rig->device, rig->chain, color);
        assert_ok(IDXGISwapChain4_Present(rig->chain, i % 3 == 1, i % 3 ? 0 : DXGI_PRESENT_ALLOW_TEARING));
        expect_window(rig->window, color);
    }
}

static void use_restricted_chain(struct rig *rig, UINT output_index)
{
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){.SwapEffect = FLIP_SEQUENTIAL});
    IDXGISwapChain1 *chain;
    IDXGIOutput *output;

    drop_chain(rig);
    assert_ok(IDXGIAdapter_EnumOutputs(rig->device->adapter, output_index, &output));
    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, rig->device->object, rig->window,
                                                   &desc, NULL, output, &chain));
    rig->chain = rig_query(chain, IDXGISwapChain4);
    rig_release(chain);
    rig_release(output);
}

static void flag_restrict_to_output_blacks_out_the_others(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    for (UINT output = 0; output < 2; output++) {
        rig_context("output %u", output);
        use_restricted_chain(rig, output);
        expect_exact(rig->window, pattern_show(rig)); /* it takes the flag too */
        rig_fill(rig->device, rig->chain, RIG_ORANGE);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_RESTRICT_TO_OUTPUT));
        expect_window(rig->window, output ? RIG_BLACK : RIG_ORANGE);
    }
}

int run_flags(void)
{
    const struct CMUnitTest flag_tests[] = {
        rig_test(flag_test_shows_nothing),           rig_test(flag_do_not_sequence_repeats_the_last_frame),
        rig_test(flag_restart_shows_its_frame_last), rig_test(flag_do_not_wait_loses_no_frame),
        rig_test(flag_tearing_comes_and_goes),       rig_test(flag_restrict_to_output_blacks_out_the_others),
    };

    return cmocka_run_group_tests(flag_tests, NULL, NULL);
}
