/* Display formats, multisampling and colour spaces, on an SDR screen. */
#include "pixels.h"

#include <math.h>

#define FP16 DXGI_FORMAT_R16G16B16A16_FLOAT
#define RGB10 DXGI_FORMAT_R10G10B10A2_UNORM
#define XR_BIAS DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM

/* At the window's size and stretched, since a presenter may copy the one and must draw the other. */
static void check_format(struct rig *rig, DXGI_FORMAT format, DXGI_SWAP_EFFECT effect, int tolerance)
{
    for (UINT divisor = 1; divisor <= 2; divisor++) {
        const uint32_t color = rig_new_color();

        rig_context("format %u, effect %u, 1/%u of the size", format, effect, divisor);
        use_chain(rig, .Format = format, .SwapEffect = effect, .Width = RIG_WIDTH / divisor,
                  .Height = RIG_HEIGHT / divisor);
        rig_show(rig->device, rig->chain, color);
        expect_window_near(rig->window, color, tolerance);
    }
}

static void check_both_models(struct rig *rig, DXGI_FORMAT format)
{
    check_format(rig, format, FLIP_SEQUENTIAL, 2);
    if (!rig->device->indexed)
        check_format(rig, format, DXGI_SWAP_EFFECT_DISCARD, 2);
}

static void format_8_bit(void **state)
{
    check_both_models(*state, DXGI_FORMAT_R8G8B8A8_UNORM);
    check_both_models(*state, DXGI_FORMAT_B8G8R8A8_UNORM);
}

/* On a software driver, a picture of this size has its red and blue swapped by the CPU. */
static void format_rgba_in_a_large_window(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .Format = DXGI_FORMAT_R8G8B8A8_UNORM, .SwapEffect = FLIP_DISCARD);
    for (int width = 640; width <= 643; width += 3) {
        rig_window_resize(rig->window, width, 480);
        resize_buffers(rig, 0, 0, 0, DXGI_FORMAT_UNKNOWN);
        expect_frames(rig->device, rig->chain, rig->window);
        expect_exact(rig->window, pattern_show(rig));
    }

    const struct pattern part = pattern_new();

    resize_buffers(rig, 0, 700, 500, DXGI_FORMAT_UNKNOWN);
    assert_ok(IDXGISwapChain4_SetSourceSize(rig->chain, 643, 480));
    pattern_draw(rig, part, &(RECT){0, 0, 643, 480});
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    expect_exact(rig->window, part);
}

static void format_10_bit(void **state)
{
    check_both_models(*state, RGB10);
}

static void format_fp16(void **state)
{
    require_vulkan_presenter(); /* the others show linear light as if it were sRGB */
    check_both_models(*state, FP16);
}

static void format_srgb_is_encoded_once(void **state)
{
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    check_format(rig, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, DXGI_SWAP_EFFECT_DISCARD, 2);
    check_format(rig, DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, DXGI_SWAP_EFFECT_SEQUENTIAL, 2);
}

/* The flip model has no sRGB formats, so programs draw through an sRGB view of a plain buffer. */
static void format_flip_buffer_takes_an_srgb_view(void **state)
{
    const D3D11_RENDER_TARGET_VIEW_DESC desc = {.Format = DXGI_FORMAT_R8G8B8A8_UNORM_SRGB,
                                                .ViewDimension = D3D11_RTV_DIMENSION_TEXTURE2D};
    struct rig *rig = *state;
    ID3D11RenderTargetView *view;

    require_d3d11();
    use_chain(rig, .Format = DXGI_FORMAT_R8G8B8A8_UNORM, .SwapEffect = FLIP_DISCARD);
    IUnknown *buffer = rig_back_buffer(rig->device, rig->chain);
    HRESULT hr =
        ID3D11Device_CreateRenderTargetView(rig->device->d3d11, (ID3D11Resource *)buffer, &desc, &view);

    rig_release(buffer);
    assert_ok(hr);
    rig_clear_view(rig->device, view, (float[]){0.5F, 0.2F, 0, 1});
    rig_release(view);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    expect_window(rig->window, 0xbc7c00);
}

static void format_16_bit(void **state)
{
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    check_format(rig, DXGI_FORMAT_B5G6R5_UNORM, DXGI_SWAP_EFFECT_DISCARD, 5);
    if (rig_layer() == RIG_WINED3D) /* it cannot draw to the others */
        return;
    check_format(rig, DXGI_FORMAT_B5G5R5A1_UNORM, DXGI_SWAP_EFFECT_DISCARD, 5);
    if (rig_layer() != RIG_EXAMPLE) {
        check_format(rig, DXGI_FORMAT_B4G4R4A4_UNORM, DXGI_SWAP_EFFECT_DISCARD, 9);
        return;
    }
    /* Vulkan has it only from 1.3, which a layer with the public interface need not be. */
    assert_hr(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, DXGI_FORMAT_B4G4R4A4_UNORM, 0),
              DXGI_ERROR_INVALID_CALL);
}

static void show_values(struct rig *rig, DXGI_RGBA values)
{
    rig_fill_values(rig->device, rig->chain, NULL, values);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
}

static void format_xr_bias(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    require_fixed_buffer(rig);
    check_format(rig, XR_BIAS, DXGI_SWAP_EFFECT_DISCARD, 2);
    /* Black is at 384 and white at 894, and the rest is cut off. */
    show_values(rig, (DXGI_RGBA){100 / 1023.0F, 640 / 1023.0F, 1000 / 1023.0F, 1});
    expect_window(rig->window, 0x0080ff);
}

static void format_fp16_is_linear(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .Format = FP16, .SwapEffect = FLIP_DISCARD);
    show_values(rig, (DXGI_RGBA){0.5F, 0.5F, 0.5F, 1});
    expect_window(rig->window, 0xbcbcbc);
    assert_ok(IDXGISwapChain4_SetColorSpace1(rig->chain, DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709));
    show_values(rig, (DXGI_RGBA){12.5F, -0.25F, 0.2F, 1});
    expect_window(rig->window, 0xff007c);
}

/* SMPTE ST 2084, for a part of the 80 nits that are white on an SDR screen. */
static float pq(float light)
{
    const float y = powf(light * 80 / 10000, 2610 / 16384.0F);

    return powf((3424 / 4096.0F + 2413 / 128.0F * y) / (1 + 2392 / 128.0F * y), 2523 / 32.0F);
}

static void format_hdr10_is_converted(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    if (!rig_in_child("DXVK_HDR=1"))
        return;
    use_chain(rig, .Format = RGB10, .SwapEffect = FLIP_DISCARD);
    assert_ok(IDXGISwapChain4_SetColorSpace1(rig->chain, DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020));
    show_values(rig, (DXGI_RGBA){pq(0.5F), pq(0.5F), pq(0.5F), 1});
    expect_window(rig->window, 0xbcbcbc);
    /* BT.709's (0.5, 0.2, 0.05) in the primaries of BT.2020, by the matrix of BT.2087 */
    show_values(rig, (DXGI_RGBA){pq(0.3817F), pq(0.2190F), pq(0.0706F), 1});
    expect_window(rig->window, 0xbc7c3f);
    show_values(rig, (DXGI_RGBA){1, 1, 1, 1});
    expect_window(rig->window, RIG_WHITE);

    assert_ok(IDXGISwapChain4_SetColorSpace1(rig->chain, DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709));
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
}

static void format_alpha_is_ignored(void **state)
{
    struct rig *rig = *state;

    for (UINT width = RIG_WIDTH; width <= RIG_WIDTH + 1; width++) {
        use_chain(rig, .Width = width);
        show_values(rig, (DXGI_RGBA){1, width == RIG_WIDTH, 0, 0});
        expect_pixel(rig->window, 80, 60, width == RIG_WIDTH ? RIG_YELLOW : RIG_RED);
    }
}

static void format_changes_with_the_buffers(void **state)
{
    static const DXGI_FORMAT formats[] = {RGB10, DXGI_FORMAT_R8G8B8A8_UNORM, DXGI_FORMAT_B8G8R8A8_UNORM};
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    for (UINT i = 0; i < ARRAYSIZE(formats); i++) {
        rig_context("format %u", formats[i]);
        rig_show(rig->device, rig->chain, RIG_WHITE); /* still on its way during the resize */
        resize_buffers(rig, 2 + i, 0, 0, formats[i]);
        expect_exact(rig->window, pattern_show(rig));
    }
}

static void format_multisampled(void **state)
{
    static const DXGI_SWAP_CHAIN_DESC1 descs[] = {
        {.Format = DXGI_FORMAT_B8G8R8A8_UNORM, .BufferCount = 1},
        {.Format = DXGI_FORMAT_R8G8B8A8_UNORM_SRGB},
        {.Format = DXGI_FORMAT_R8G8B8A8_UNORM, .Width = 80, .Height = 60},
        {.Format = DXGI_FORMAT_B8G8R8A8_UNORM, .SwapEffect = DXGI_SWAP_EFFECT_SEQUENTIAL},
    };
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    for (UINT i = 0; i < ARRAYSIZE(descs); i++) {
        DXGI_SWAP_CHAIN_DESC1 desc = descs[i];

        desc.SampleDesc.Count = 4;
        use_chain_from(rig, desc);
        for (int frame = 0; frame < 3; frame++) {
            const uint32_t color = rig_new_color();

            rig_context("row %u, frame %d", i, frame);
            rig_show(rig->device, rig->chain, color);
            expect_pixel(rig->window, 80, 60, color);
        }
    }
}

int run_formats(void)
{
    const struct CMUnitTest format_tests[] = {
        rig_test(format_8_bit),
        rig_test(format_rgba_in_a_large_window),
        rig_test(format_10_bit),
        rig_test(format_fp16),
        rig_test(format_srgb_is_encoded_once),
        rig_test(format_flip_buffer_takes_an_srgb_view),
        rig_test(format_16_bit),
        rig_test(format_xr_bias),
        rig_test(format_fp16_is_linear),
        rig_test(format_hdr10_is_converted),
        rig_test(format_alpha_is_ignored),
        rig_test(format_changes_with_the_buffers),
        rig_test(format_multisampled),
    };

    return cmocka_run_group_tests(format_tests, NULL, NULL);
}
