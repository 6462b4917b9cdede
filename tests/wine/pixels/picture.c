/* Where the buffer lands in the window: scaling, background, source size and rotation. */
#include "pixels.h"

static const DXGI_RGBA teal = {0x20 / 255.0F, 0x80 / 255.0F, 0xa0 / 255.0F, 1};

static void picture_unscaled_lies_at_the_top_left(void **state)
{
    const RECT area = {0, 0, 100, 70};
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .Width = 100, .Height = 70, .SwapEffect = FLIP_DISCARD, .Scaling = DXGI_SCALING_NONE);
    expect_pattern(rig->window, pattern_show(rig), area, 0);
    expect_pixel(rig->window, 100, 0, RIG_BLACK);

    assert_ok(IDXGISwapChain4_SetBackgroundColor(rig->chain, &teal));
    expect_pattern(rig->window, pattern_show(rig), area, 0);
    expect_pixel(rig->window, 100, 0, RIG_TEAL);
    expect_pixel(rig->window, 0, 70, RIG_TEAL);
    expect_pixel(rig->window, RIG_WIDTH - 1, RIG_HEIGHT - 1, RIG_TEAL);
}

static void picture_unscaled_is_cut_off(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .Width = 300, .Height = 200, .SwapEffect = FLIP_DISCARD, .Scaling = DXGI_SCALING_NONE);
    const struct pattern pattern = pattern_show(rig);

    expect_pixel(rig->window, 149, 99, pattern.colors[0]);
    expect_pixel(rig->window, 150, 99, pattern.colors[1]);
    expect_pixel(rig->window, RIG_WIDTH - 1, RIG_HEIGHT - 1, pattern.colors[2]);
    expect_pixel(rig->window, 149, 100, pattern.colors[3]);
}

static void picture_keeps_its_aspect_ratio(void **state)
{
    static const struct {
        SIZE buffer;
        RECT shown;
        POINT bars[2];
    } rows[] = {
        {{60, 60}, {20, 0, 140, 120}, {{19, 60}, {140, 60}}},
        {{320, 80}, {0, 40, 160, 80}, {{80, 39}, {80, 80}}},
    };
    struct rig *rig = *state;

    require_vulkan_presenter();
    for (UINT i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("row %u", i);
        use_chain(rig, .Width = rows[i].buffer.cx, .Height = rows[i].buffer.cy, .SwapEffect = FLIP_SEQUENTIAL,
                  .Scaling = DXGI_SCALING_ASPECT_RATIO_STRETCH);
        assert_ok(IDXGISwapChain4_SetBackgroundColor(rig->chain, &teal));
        expect_pattern(rig->window, pattern_show(rig), rows[i].shown, 2);
        for (int bar = 0; bar < 2; bar++)
            expect_pixel(rig->window, rows[i].bars[bar].x, rows[i].bars[bar].y, RIG_TEAL);
    }
}

/* The colour is in sRGB, whatever the buffer and the surface are in. */
static void picture_background_is_the_same_for_every_format(void **state)
{
    static const DXGI_FORMAT formats[] = {DXGI_FORMAT_R8G8B8A8_UNORM, DXGI_FORMAT_R10G10B10A2_UNORM,
                                          DXGI_FORMAT_R16G16B16A16_FLOAT};
    struct rig *rig = *state;

    require_vulkan_presenter();
    for (size_t i = 0; i < ARRAYSIZE(formats); i++) {
        rig_context("format %u", formats[i]);
        use_chain(rig, .Width = 40, .Height = 40, .Format = formats[i], .SwapEffect = FLIP_DISCARD,
                  .Scaling = DXGI_SCALING_NONE);
        assert_ok(IDXGISwapChain4_SetBackgroundColor(rig->chain, &teal));
        expect_pattern(rig->window, pattern_show(rig), ((RECT){0, 0, 40, 40}), 0);
        expect_pixel(rig->window, 80, 60, RIG_TEAL);
    }
}

static struct pattern show_source(struct rig *rig, LONG width, LONG height)
{
    const struct pattern pattern = pattern_new();

    assert_ok(IDXGISwapChain4_SetSourceSize(rig->chain, width, height));
    rig_fill(rig->device, rig->chain, RIG_WHITE);
    pattern_draw(rig, pattern, &(RECT){0, 0, width, height});
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    return pattern;
}

static void picture_source_size_is_stretched(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL);
    expect_pattern(rig->window, show_source(rig, 40, 60), client_area(rig->window), 3);
    expect_exact(rig->window, show_source(rig, RIG_WIDTH, RIG_HEIGHT));

    /* New buffers are shown whole. Then a source of just the window's size needs no scaling. */
    assert_ok(IDXGISwapChain4_SetSourceSize(rig->chain, 10, 10));
    resize_buffers(rig, 0, 2 * RIG_WIDTH, 2 * RIG_HEIGHT, DXGI_FORMAT_UNKNOWN);
    expect_pattern(rig->window, pattern_show(rig), client_area(rig->window), 1);
    expect_exact(rig->window, show_source(rig, RIG_WIDTH, RIG_HEIGHT));
}

static void picture_source_size_is_not_scaled_on_request(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .Scaling = DXGI_SCALING_NONE);
    expect_pattern(rig->window, show_source(rig, 40, 60), ((RECT){0, 0, 40, 60}), 0);
    expect_pixel(rig->window, 40, 0, RIG_BLACK);
    expect_pixel(rig->window, 0, 60, RIG_BLACK);
}

/* The program says how far it has turned its image clockwise, and the window shows it upright again. */
static void picture_is_turned_back(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL);
    for (int turns = 1; turns <= 4; turns++) {
        const bool sideways = turns % 2;
        struct pattern upright;

        rig_context("%d quarter turns", turns);
        resize_buffers(rig, 0, sideways ? RIG_HEIGHT : RIG_WIDTH, sideways ? RIG_WIDTH : RIG_HEIGHT,
                       DXGI_FORMAT_UNKNOWN);
        assert_ok(IDXGISwapChain4_SetRotation(rig->chain, DXGI_MODE_ROTATION_IDENTITY + turns % 4));
        const struct pattern drawn = pattern_show(rig);

        for (int i = 0; i < 4; i++)
            upright.colors[i] = drawn.colors[(i + turns) % 4];
        expect_exact(rig->window, upright);
    }
}

int run_picture(void)
{
    const struct CMUnitTest picture_tests[] = {
        rig_test(picture_unscaled_lies_at_the_top_left),
        rig_test(picture_unscaled_is_cut_off),
        rig_test(picture_keeps_its_aspect_ratio),
        rig_test(picture_background_is_the_same_for_every_format),
        rig_test(picture_source_size_is_stretched),
        rig_test(picture_source_size_is_not_scaled_on_request),
        rig_test(picture_is_turned_back),
    };

    return cmocka_run_group_tests(picture_tests, NULL, NULL);
}
