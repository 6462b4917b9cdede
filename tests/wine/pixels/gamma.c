/* Fullscreen, and the gamma curve that a program may set there. */
#include "pixels.h"

static void set_fullscreen(struct rig *rig, BOOL fullscreen)
{
    expect_soon(GetForegroundWindow() == rig->window); /* without the focus it would not last */
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, fullscreen, NULL));
    resize_buffers(rig, 0, 0, 0, DXGI_FORMAT_UNKNOWN);
    expect_frames(rig->device, rig->chain, rig->window);
}

/* Red is turned over, green is squared, and blue is multiplied by `blue`. */
static void set_curve(struct rig *rig, float blue)
{
    static DXGI_GAMMA_CONTROL_CAPABILITIES capabilities;
    static DXGI_GAMMA_CONTROL control = {.Scale = {2, 2, 2}, .Offset = {0.5F, 0.5F, 0.5F}}; /* both ignored */
    IDXGIOutput *output;

    assert_ok(IDXGISwapChain4_GetContainingOutput(rig->chain, &output));
    assert_ok(IDXGIOutput_GetGammaControlCapabilities(output, &capabilities));
    for (UINT i = 0; i < capabilities.NumGammaControlPoints; i++) {
        const float at = capabilities.ControlPointPositions[i];

        control.GammaCurve[i] = (DXGI_RGB){1 - at, at * at, blue * at};
    }
    assert_ok(IDXGIOutput_SetGammaControl(output, &control));
    rig_release(output);
}

static void expect_shown_as(struct rig *rig, uint32_t drawn, uint32_t shown)
{
    rig_show(rig->device, rig->chain, drawn);
    expect_window(rig->window, shown);
}

static void gamma_curve_lasts_as_long_as_fullscreen(void **state)
{
    struct rig *rig = *state;

    /* Wine's own presenter gives the curve to the display, beyond what can be read from the screen. */
    skip_unless(rig_layer() != RIG_WINED3D, "a gamma curve that shows in the screen's pixels");
    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    set_fullscreen(rig, TRUE);
    assert_int_equal(rig_window_size(rig->window).cx, GetSystemMetrics(SM_CXSCREEN));

    set_curve(rig, 0.5F);
    expect_shown_as(rig, 0xe08080, 0x1f4040);
    expect_shown_as(rig, RIG_WHITE, 0x00ff80);
    expect_shown_as(rig, RIG_BLACK, RIG_RED);
    set_curve(rig, 0.25F);
    expect_shown_as(rig, 0xe08080, 0x1f4020);

    set_fullscreen(rig, FALSE);
    expect_shown_as(rig, RIG_ORANGE, RIG_ORANGE);
    set_fullscreen(rig, TRUE);
    expect_shown_as(rig, RIG_TEAL, RIG_TEAL);
}

/* The curve applies to what the display is sent, so linear light is encoded first. */
static void gamma_curve_follows_the_conversion(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .SwapEffect = FLIP_DISCARD, .Format = DXGI_FORMAT_R16G16B16A16_FLOAT);
    set_fullscreen(rig, TRUE);
    set_curve(rig, 0.5F);
    expect_shown_as(rig, 0xe08080, 0x1f4040);
}

int run_gamma(void)
{
    const struct CMUnitTest gamma_tests[] = {
        rig_test(gamma_curve_lasts_as_long_as_fullscreen),
        rig_test(gamma_curve_follows_the_conversion),
    };

    return cmocka_run_group_tests(gamma_tests, NULL, NULL);
}
