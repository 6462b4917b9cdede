/* Making a swap chain, and what it then says of itself. */
#include "swapchain/swapchain.h"

static void create_keeps_the_legacy_descriptor(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC desc = {
        .BufferDesc = {64,
                       48,
                       {75, 1},
                       DXGI_FORMAT_R8G8B8A8_UNORM,
                       DXGI_MODE_SCANLINE_ORDER_PROGRESSIVE,
                       DXGI_MODE_SCALING_CENTERED},
        .SampleDesc = {1, 0},
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT | DXGI_USAGE_SHADER_INPUT,
        .BufferCount = 3,
        .OutputWindow = rig->window,
        .Windowed = TRUE,
        .SwapEffect = FLIP,
        .Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH,
    };
    DXGI_SWAP_CHAIN_FULLSCREEN_DESC fullscreen;
    DXGI_SWAP_CHAIN_DESC got;
    IDXGISwapChain *chain;
    HWND window;

    assert_ok(IDXGIFactory2_CreateSwapChain(rig->device->factory, rig->device->object, &desc, &chain));
    rig->chain = rig_query(chain, IDXGISwapChain4);
    rig_release(chain);
    assert_ok(IDXGISwapChain4_GetDesc(rig->chain, &got));
    assert_memory_equal(&got, &desc, offsetof(DXGI_SWAP_CHAIN_DESC, BufferCount) + sizeof(desc.BufferCount));
    assert_true(got.OutputWindow == rig->window && got.Windowed);
    assert_true(got.SwapEffect == FLIP && got.Flags == desc.Flags);
    assert_int_equal(desc_of(rig->chain).Scaling, DXGI_SCALING_STRETCH);
    assert_int_equal(desc_of(rig->chain).AlphaMode, DXGI_ALPHA_MODE_IGNORE);
    assert_ok(IDXGISwapChain4_GetFullscreenDesc(rig->chain, &fullscreen));
    assert_true(fullscreen.Windowed && fullscreen.RefreshRate.Numerator == 75);
    assert_ok(IDXGISwapChain4_GetHwnd(rig->chain, &window));
    assert_ptr_equal(window, rig->window);
}

static void create_takes_a_zero_size_from_the_window(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .Height = 30);
    assert_int_equal(desc_of(rig->chain).Width, RIG_WIDTH);
    assert_int_equal(desc_of(rig->chain).Height, 30);
    drop_chain(rig);

    rig->chain = rig_chain(rig->device, rig_window_create_at((RECT){0, 0, 0, 20}, WS_POPUP, NULL));
    assert_int_equal(desc_of(rig->chain).Width, 8);
    assert_int_equal(desc_of(rig->chain).Height, 20);
}

static void create_gives_one_object_that_holds_its_parents(void **state)
{
    static const IID *const versions[] = {
        &IID_IUnknown,        &IID_IDXGIObject,     &IID_IDXGIDeviceSubObject, &IID_IDXGISwapChain,
        &IID_IDXGISwapChain1, &IID_IDXGISwapChain2, &IID_IDXGISwapChain3};
    struct rig *rig = *state;
    const ULONG factory_refs = rig_refs(rig->device->factory);
    const ULONG device_refs = rig_refs(rig->device->object);
    void *object;

    rig->chain = rig_chain(rig->device, rig->window);
    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        assert_ok(IDXGISwapChain4_QueryInterface(rig->chain, versions[i], &object));
        assert_ptr_equal(object, rig->chain);
        rig_release(object);
    }
    assert_true(rig_refs(rig->device->factory) > factory_refs);
    assert_true(rig_refs(rig->device->object) > device_refs);
    if (rig->device->d3d12) {
        assert_refs(rig->device->factory, factory_refs + 4);
        assert_refs(rig->device->object, device_refs + 5);
    }
    assert_ok(IDXGISwapChain4_GetParent(rig->chain, &IID_IDXGIFactory2, &object));
    assert_ptr_equal(object, rig->device->factory);
    rig_release(object);
    assert_ok(IDXGISwapChain4_GetDevice(rig->chain, rig_is_d3d11() ? &IID_ID3D11Device : &IID_ID3D12Device,
                                        &object));
    assert_ptr_equal(object, rig_is_d3d11() ? (void *)rig->device->d3d11 : (void *)rig->device->d3d12);
    rig_release(object);

    rig_show(rig->device, rig->chain, RIG_RED);
    drop_chain(rig);
    assert_refs(rig->device->factory, factory_refs);
    assert_refs(rig->device->object, device_refs);
}

static void create_refuses_and_leaves_nothing(void **state)
{
    static const struct {
        DXGI_SWAP_CHAIN_DESC1 desc;
        HRESULT hr;
    } rows[] = {
        {{.SwapEffect = 2}, INVALID},
        {{.SwapEffect = FLIP, .BufferCount = 1}, INVALID},
        {{.SwapEffect = FLIP, .Format = DXGI_FORMAT_B8G8R8A8_UNORM_SRGB}, INVALID},
        {{.SwapEffect = FLIP, .SampleDesc = {4, 0}}, INVALID},
        {{.SwapEffect = FLIP, .Stereo = TRUE}, DXGI_ERROR_UNSUPPORTED},
        {{.Width = 16385}, E_INVALIDARG},
        {{.Width = UINT_MAX, .Height = UINT_MAX}, E_INVALIDARG},
    };
    struct rig *rig = *state;
    const ULONG factory_refs = rig_refs(rig->device->factory);
    const ULONG device_refs = rig_refs(rig->device->object);

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const DXGI_SWAP_CHAIN_DESC1 desc = rig_desc(rig->device, rows[i].desc);
        IDXGISwapChain1 *chain = (void *)rig;

        rig_context("row %u", (unsigned)i);
        assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, rig->device->object, rig->window,
                                                       &desc, NULL, NULL, &chain),
                  rows[i].hr);
        assert_null(chain);
    }
    assert_refs(rig->device->factory, factory_refs);
    assert_refs(rig->device->object, device_refs);
}

static void create_refuses_a_second_flip_chain_on_a_window(void **state)
{
    struct rig *rig = *state;
    IDXGISwapChain4 *second;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    assert_hr(rig_chain_try(rig->device, rig->window, (DXGI_SWAP_CHAIN_DESC1){.SwapEffect = FLIP}, &second),
              E_ACCESSDENIED);
    drop_chain(rig);
    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
}

static void create_on_direct3d_12_needs_a_direct_queue_and_the_flip_model(void **state)
{
    struct rig *rig = *state;
    const D3D12_COMMAND_QUEUE_DESC copy = {.Type = D3D12_COMMAND_LIST_TYPE_COPY};
    DXGI_SWAP_CHAIN_DESC1 desc = rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){0});
    IUnknown *objects[] = {(IUnknown *)rig->device->d3d12, NULL, rig->device->object};
    IDXGISwapChain1 *chain;

    require_d3d12();
    assert_ok(
        ID3D12Device_CreateCommandQueue(rig->device->d3d12, &copy, &IID_IUnknown, (void **)&objects[1]));
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        desc.SwapEffect = objects[i] == rig->device->object ? DXGI_SWAP_EFFECT_DISCARD : FLIP;
        assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, objects[i], rig->window, &desc,
                                                       NULL, NULL, &chain),
                  INVALID);
    }
    assert_released(objects[1]);
}

int create_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(create_keeps_the_legacy_descriptor),
        rig_test(create_takes_a_zero_size_from_the_window),
        rig_test(create_gives_one_object_that_holds_its_parents),
        rig_test(create_refuses_and_leaves_nothing),
        rig_test(create_refuses_a_second_flip_chain_on_a_window),
        rig_test(create_on_direct3d_12_needs_a_direct_queue_and_the_flip_model),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
