/* The four swap effects, where the program always draws to buffer 0. */
#include "pixels.h"

static const DXGI_SWAP_EFFECT effects[] = {DXGI_SWAP_EFFECT_DISCARD, DXGI_SWAP_EFFECT_SEQUENTIAL,
                                           FLIP_SEQUENTIAL, FLIP_DISCARD};

static bool is_flip(DXGI_SWAP_EFFECT effect)
{
    return effect == FLIP_SEQUENTIAL || effect == FLIP_DISCARD;
}

static void show_with_each_effect(struct rig *rig)
{
    for (size_t i = 0; i < ARRAYSIZE(effects); i++) {
        if (rig->device->indexed && !is_flip(effects[i]))
            continue;
        for (UINT count = is_flip(effects[i]) ? 2 : 1; count <= 3; count += is_flip(effects[i]) ? 1 : 2) {
            use_chain(rig, .SwapEffect = effects[i], .BufferCount = count);
            for (UINT frame = 0; frame <= count; frame++) {
                const uint32_t color = rig_new_color();

                rig_context("effect %u, %u buffers, frame %u", effects[i], count, frame);
                rig_show(rig->device, rig->chain, color);
                expect_window(rig->window, color);
            }
        }
    }
}

static void effect_each_shows(void **state)
{
    show_with_each_effect(*state);
}

static void effect_each_shows_on_direct3d_10(void **state)
{
    struct rig *rig = *state;

    require_d3d11();
    rig_use_device(rig, .d3d10 = true);
    show_with_each_effect(rig);
}

static void effect_each_shows_without_threads(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    require_fixed_buffer(rig);
    rig_use_device(rig, .flags = D3D11_CREATE_DEVICE_SINGLETHREADED |
                                 D3D11_CREATE_DEVICE_PREVENT_INTERNAL_THREADING_OPTIMIZATIONS);
    show_with_each_effect(rig);
}

static void effect_most_buffers_show(void **state)
{
    struct rig *rig = *state;
    uint32_t color = 0;

    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .BufferCount = DXGI_MAX_SWAP_CHAIN_BUFFERS);
    for (int i = 0; i <= DXGI_MAX_SWAP_CHAIN_BUFFERS; i++) {
        color = i < DXGI_MAX_SWAP_CHAIN_BUFFERS ? RIG_BLUE : rig_new_color();
        rig_show(rig->device, rig->chain, color);
    }
    expect_window(rig->window, color);
}

/* Each present moves the contents down by one, and those of buffer 0 to the end. */
static void check_rotation(struct rig *rig, DXGI_SWAP_EFFECT effect, UINT count)
{
    uint32_t colors[3];

    rig_context("effect %u, %u buffers", effect, count);
    use_chain(rig, .SwapEffect = effect, .BufferCount = count);
    for (UINT i = 0; i < count; i++) {
        colors[i] = rig_new_color();
        rig_show(rig->device, rig->chain, colors[i]);
    }
    for (UINT frame = 0; frame <= count; frame++) {
        rig_context("effect %u, %u buffers, %u presents after the last drawing", effect, count, frame);
        for (UINT i = 0; i < count; i++)
            assert_color(rig_read_buffer(rig->device, rig->chain, i, 5, 5), colors[(frame + i) % count]);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
        expect_window(rig->window, colors[frame % count]);
    }
}

static void effect_sequential_rotates_contents(void **state)
{
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    for (UINT count = 1; count <= 3; count++)
        check_rotation(rig, DXGI_SWAP_EFFECT_SEQUENTIAL, count);
    for (UINT count = 2; count <= 3; count++)
        check_rotation(rig, FLIP_SEQUENTIAL, count);
}

static void effect_sequential_rotates_multisampled_contents(void **state)
{
    static const uint32_t colors[] = {RIG_ORANGE, RIG_TEAL, RIG_YELLOW};
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    use_chain(rig, .SwapEffect = DXGI_SWAP_EFFECT_SEQUENTIAL, .BufferCount = 3, .SampleDesc.Count = 4);
    for (UINT frame = 0; frame < 7; frame++) {
        rig_context("frame %u", frame);
        if (frame < 3)
            rig_fill(rig->device, rig->chain, colors[frame]);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
        expect_window(rig->window, colors[frame % 3]);
    }
}

static void effect_buffer_0_keeps_its_identity(void **state)
{
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    for (size_t i = 0; i < ARRAYSIZE(effects); i++) {
        rig_context("effect %u", effects[i]);
        use_chain(rig, .SwapEffect = effects[i], .BufferCount = 3);
        IUnknown *first = rig_back_buffer(rig->device, rig->chain);

        rig_release(first); /* the chain keeps it */
        for (int frame = 0; frame < 3; frame++) {
            rig_show(rig->device, rig->chain, RIG_TEAL);
            IUnknown *buffer = rig_back_buffer(rig->device, rig->chain);

            rig_release(buffer);
            assert_ptr_equal(buffer, first);
            assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain), 0);
        }
    }
}

static ID3D11RenderTargetView *create_view(struct rig *rig, IUnknown *texture)
{
    ID3D11RenderTargetView *view;

    assert_ok(
        ID3D11Device_CreateRenderTargetView(rig->device->d3d11, (ID3D11Resource *)texture, NULL, &view));
    rig_release(texture);
    return view;
}

/* Nearly every program makes one view at the start, and draws through it for good. */
static void effect_one_view_serves_every_frame(void **state)
{
    static const float colors[][4] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}, {1, 1, 0, 1}};
    static const uint32_t shown[] = {RIG_RED, RIG_GREEN, RIG_BLUE, RIG_YELLOW};
    struct rig *rig = *state;

    require_d3d11();
    for (size_t i = 0; i < ARRAYSIZE(effects); i++) {
        use_chain(rig, .SwapEffect = effects[i], .BufferCount = 3);
        ID3D11RenderTargetView *view = create_view(rig, rig_back_buffer(rig->device, rig->chain));

        for (size_t frame = 0; frame < ARRAYSIZE(colors); frame++) {
            rig_context("effect %u, frame %u", effects[i], (UINT)frame);
            rig_clear_view(rig->device, view, colors[frame]);
            assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
            expect_window(rig->window, shown[frame]);
        }
        rig_release(view);
    }
}

static IUnknown *create_target(struct rig *rig)
{
    const D3D11_TEXTURE2D_DESC desc = {RIG_WIDTH,
                                       RIG_HEIGHT,
                                       1,
                                       1,
                                       DXGI_FORMAT_R8G8B8A8_UNORM,
                                       {1, 0},
                                       .BindFlags = D3D11_BIND_RENDER_TARGET};
    ID3D11Texture2D *texture;

    assert_ok(ID3D11Device_CreateTexture2D(rig->device->d3d11, &desc, NULL, &texture));
    return (IUnknown *)texture;
}

static void effect_flip_unbinds_only_the_buffer(void **state)
{
    struct rig *rig = *state;

    require_d3d11();
    for (size_t i = 0; i < ARRAYSIZE(effects); i++) {
        ID3D11DeviceContext *context = rig->device->context;
        ID3D11RenderTargetView *after[2];

        use_chain(rig, .SwapEffect = effects[i]);
        ID3D11RenderTargetView *views[2] = {create_view(rig, create_target(rig)),
                                            create_view(rig, rig_back_buffer(rig->device, rig->chain))};

        ID3D11DeviceContext_OMSetRenderTargets(context, 2, views, NULL);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
        ID3D11DeviceContext_OMGetRenderTargets(context, 2, after, NULL);
        ID3D11DeviceContext_ClearState(context);
        for (int slot = 0; slot < 2; slot++) {
            rig_release(after[slot]);
            rig_release(views[slot]);
        }
        assert_ptr_equal(after[0], views[0]);
        assert_ptr_equal(after[1], is_flip(effects[i]) ? NULL : views[1]);
    }
}

int run_effects(void)
{
    const struct CMUnitTest effect_tests[] = {
        rig_test(effect_each_shows),
        rig_test(effect_each_shows_on_direct3d_10),
        rig_test(effect_each_shows_without_threads),
        rig_test(effect_most_buffers_show),
        rig_test(effect_sequential_rotates_contents),
        rig_test(effect_sequential_rotates_multisampled_contents),
        rig_test(effect_buffer_0_keeps_its_identity),
        rig_test(effect_one_view_serves_every_frame),
        rig_test(effect_flip_unbinds_only_the_buffer),
    };

    return cmocka_run_group_tests(effect_tests, NULL, NULL);
}
