/* Windows that change or go under a swap chain, and chains that share a device or follow one another. */
#include "pixels.h"

static void window_resized_stretches_the_old_buffers(void **state)
{
    static const SIZE sizes[] = {{320, 240}, {80, 60}, {RIG_WIDTH, RIG_HEIGHT}};
    struct rig *rig = *state;

    use_chain(rig);
    expect_exact(rig->window, pattern_show(rig));
    for (size_t i = 0; i < ARRAYSIZE(sizes); i++) {
        rig_context("%ldx%ld", sizes[i].cx, sizes[i].cy);
        rig_window_resize(rig->window, sizes[i].cx, sizes[i].cy);
        expect_frames(rig->device, rig->chain, rig->window);
        expect_pattern(rig->window, pattern_show(rig), client_area(rig->window), 2);
    }
}

/* As when the user drags an edge: every frame finds the Vulkan swap chain out of date. */
static void window_resized_on_every_frame(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    for (int i = 0; i < 12; i++) {
        rig_show(rig->device, rig->chain, RIG_WHITE);
        rig_window_resize(rig->window, RIG_WIDTH + 7 * i, RIG_HEIGHT + 5 * i);
        if (i % 2)
            resize_buffers(rig, 0, 0, 0, DXGI_FORMAT_UNKNOWN);
    }
    expect_frames(rig->device, rig->chain, rig->window);
}

static void window_of_no_size_comes_back(void **state)
{
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    expect_exact(rig->window, pattern_show(rig));
    rig_window_resize(rig->window, 0, 0);
    for (int i = 0; i < 6; i++)
        rig_show(rig->device, rig->chain, RIG_WHITE);
    rig_window_resize(rig->window, RIG_WIDTH, RIG_HEIGHT);
    expect_frames(rig->device, rig->chain, rig->window);
}

static void window_hidden_comes_back(void **state)
{
    struct rig *rig = *state;

    ShowWindow(rig->window, SW_HIDE);
    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    for (int i = 0; i < 6; i++)
        rig_show(rig->device, rig->chain, RIG_WHITE);
    ShowWindow(rig->window, SW_SHOW);
    expect_frames(rig->device, rig->chain, rig->window);
}

static void use_framed_window(struct rig *rig)
{
    drop_chain(rig);
    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at((RECT){100, 100, 300, 220}, WS_OVERLAPPEDWINDOW | WS_VISIBLE, NULL);
    rig_window_await(rig->window);
}

/* The window manager's late answer to the minimising may undo the restoring. */
static bool restore_and_show(struct rig *rig, uint32_t color)
{
    if (IsIconic(rig->window))
        ShowWindow(rig->window, SW_RESTORE);
    rig_fill(rig->device, rig->chain, color);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    return rig_colors_match(rig_read_pixel(rig->window, 100, 60), color, 2);
}

static void check_minimising(struct rig *rig, DXGI_SWAP_EFFECT effect, HRESULT expected)
{
    rig_context("effect %u", effect);
    use_framed_window(rig);
    use_chain(rig, .SwapEffect = effect);
    expect_frames(rig->device, rig->chain, rig->window);

    /* No message is handled meanwhile, so the window manager cannot undo it. */
    ShowWindow(rig->window, SW_MINIMIZE);
    for (int i = 0; i < 6; i++) {
        rig_fill(rig->device, rig->chain, RIG_WHITE);
        assert_hr(IDXGISwapChain4_Present(rig->chain, i % 2, 0), expected);
    }
    const uint32_t color = rig_new_color();
    expect_soon(restore_and_show(rig, color));
}

static void window_minimised_comes_back(void **state)
{
    struct rig *rig = *state;

    check_minimising(rig, FLIP_DISCARD, S_OK);
    if (!rig->device->indexed)
        check_minimising(rig, DXGI_SWAP_EFFECT_DISCARD, DXGI_STATUS_OCCLUDED);
}

static void window_destroyed_is_survived(void **state)
{
    struct rig *rig = *state;

    use_chain(rig);
    expect_exact(rig->window, pattern_show(rig));
    rig_show(rig->device, rig->chain, RIG_WHITE); /* still on its way */
    rig_window_destroy(rig->window);
    for (int i = 0; i < 8; i++) {
        rig_fill(rig->device, rig->chain, RIG_WHITE);
        assert_true(SUCCEEDED(IDXGISwapChain4_Present(rig->chain, i % 2, 0)));
    }
    drop_chain(rig);

    rig->window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    use_chain(rig);
    expect_exact(rig->window, pattern_show(rig));
}

static void window_takes_one_chain_after_another(void **state)
{
    struct rig *rig = *state;

    for (int i = 0; i < 4; i++) {
        rig_context("chain %d", i);
        use_chain(rig, .SwapEffect = i < 2 ? DXGI_SWAP_EFFECT_DISCARD : FLIP_SEQUENTIAL);
        expect_exact(rig->window, pattern_show(rig));
        rig_show(rig->device, rig->chain, RIG_WHITE); /* it must not land on the next chain's frame */
    }
}

/* Some programs make the new blit chain before they release the old. */
static void window_takes_a_second_blit_chain(void **state)
{
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    /* DXVK's own presenter destroys its displaced surface, which corrupts Wine 10's heap. */
    skip_unless(rig->device->layer != RIG_DXVK_LAYER || rig_wine_version() < 10,
                "a Wine that can destroy a displaced surface");
    use_chain(rig);
    expect_exact(rig->window, pattern_show(rig));
    IDXGISwapChain4 *second = rig_chain(rig->device, rig->window);

    drop_chain(rig);
    rig->chain = second;
    expect_frames(rig->device, rig->chain, rig->window);
}

static void window_each_of_several_has_its_own_frames(void **state)
{
    struct rig *rig = *state;
    IDXGISwapChain4 *chains[3];
    uint32_t colors[3];
    HWND windows[3];

    for (int i = 0; i < 3; i++) {
        windows[i] = rig_window_create_at((RECT){240 + 120 * i, 40, 340 + 120 * i, 100 + 20 * i},
                                          WS_POPUP | WS_VISIBLE, NULL);
        rig_window_await(windows[i]);
        chains[i] =
            rig_chain(rig->device, windows[i], .SwapEffect = i ? FLIP_SEQUENTIAL : DXGI_SWAP_EFFECT_DISCARD,
                      .Format = i == 1 ? DXGI_FORMAT_R8G8B8A8_UNORM : DXGI_FORMAT_B8G8R8A8_UNORM);
    }
    for (int first = 0; first < 3; first++) {
        for (int frame = 0; frame < 3; frame++) {
            for (int i = first; i < 3; i++) {
                colors[i] = rig_new_color();
                rig_fill(rig->device, chains[i], colors[i]);
            }
            for (int i = 2; i >= first; i--)
                assert_ok(IDXGISwapChain4_Present(chains[i], 0, 0));
        }
        for (int i = first; i < 3; i++)
            expect_window(windows[i], colors[i]);
        rig_device_finish(rig->device);
        assert_released(chains[first]); /* the others go on */
    }
}

int run_windows(void)
{
    const struct CMUnitTest window_tests[] = {
        rig_test(window_resized_stretches_the_old_buffers),
        rig_test(window_resized_on_every_frame),
        rig_test(window_of_no_size_comes_back),
        rig_test(window_hidden_comes_back),
        rig_test(window_minimised_comes_back),
        rig_test(window_destroyed_is_survived),
        rig_test(window_takes_one_chain_after_another),
        rig_test(window_takes_a_second_blit_chain),
        rig_test(window_each_of_several_has_its_own_frames),
    };

    return cmocka_run_group_tests(window_tests, NULL, NULL);
}
