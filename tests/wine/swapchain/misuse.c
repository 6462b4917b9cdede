/* Every method with NULL pointers, with wild values, and after the last Release. */
#include "swapchain/swapchain.h"

static void misuse_of_creation(void **state)
{
    struct rig *rig = *state;
    IDXGIFactory2 *factory = rig->device->factory;
    IUnknown *device = rig->device->object;
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){.SwapEffect = FLIP});
    HWND window = rig->window;
    HWND gone = rig_window_create(8, 8);
    IDXGISwapChain1 *out;

    rig_window_destroy(gone);
    assert_hr(IDXGIFactory2_CreateSwapChain(factory, device, NULL, (IDXGISwapChain **)&out), INVALID);
    assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(factory, NULL, window, &desc, NULL, NULL, &out), INVALID);
    assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(factory, device, NULL, &desc, NULL, NULL, &out), INVALID);
    assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(factory, device, gone, &desc, NULL, NULL, &out), INVALID);
    assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(factory, device, window, NULL, NULL, NULL, &out), INVALID);
    assert_hr(
        IDXGIFactory2_CreateSwapChainForHwnd(factory, device, GetDesktopWindow(), &desc, NULL, NULL, &out),
        E_ACCESSDENIED);
    assert_hr(IDXGIFactory2_CreateSwapChainForHwnd(factory, device, window, &desc, NULL, NULL, NULL),
              INVALID);
    assert_hr(
        IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)factory, window, &desc, NULL, NULL, &out),
        DXGI_ERROR_UNSUPPORTED);
    assert_hr(IDXGIFactory2_MakeWindowAssociation(factory, window, UINT_MAX), INVALID);
    assert_hr(IDXGIFactory2_GetWindowAssociation(factory, NULL), INVALID);
}

static void pass_null(IDXGISwapChain4 *chain)
{
    UINT number;
    void *out;

    assert_hr(IDXGISwapChain4_QueryInterface(chain, &IID_IUnknown, NULL), E_POINTER);
    assert_hr(IDXGISwapChain4_GetPrivateData(chain, &IID_IUnknown, NULL, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetParent(chain, &IID_IUnknown, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetDevice(chain, &IID_IUnknown, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetDevice(chain, NULL, &out), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetBuffer(chain, 0, &IID_IUnknown, NULL), INVALID);
    assert_hr(IDXGISwapChain4_GetBuffer(chain, 0, NULL, &out), INVALID);
    assert_ok(IDXGISwapChain4_GetFullscreenState(chain, NULL, NULL));
    assert_hr(IDXGISwapChain4_GetDesc(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_ResizeTarget(chain, NULL), INVALID);
    assert_hr(IDXGISwapChain4_GetContainingOutput(chain, NULL), INVALID);
    assert_hr(IDXGISwapChain4_GetFrameStatistics(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetLastPresentCount(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetDesc1(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetFullscreenDesc(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetHwnd(chain, NULL), INVALID);
    assert_hr(IDXGISwapChain4_GetCoreWindow(chain, NULL, NULL), INVALID);
    assert_hr(IDXGISwapChain4_Present1(chain, 0, 0, &(DXGI_PRESENT_PARAMETERS){.DirtyRectsCount = 1}),
              INVALID);
    assert_hr(IDXGISwapChain4_GetRestrictToOutput(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_SetBackgroundColor(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetBackgroundColor(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetRotation(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetSourceSize(chain, &number, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetSourceSize(chain, NULL, &number), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_GetMaximumFrameLatency(chain, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_SetMatrixTransform(chain, NULL), INVALID);
    assert_hr(IDXGISwapChain4_GetMatrixTransform(chain, NULL), INVALID);
    assert_hr(IDXGISwapChain4_CheckColorSpaceSupport(chain, 0, NULL), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_ResizeBuffers1(chain, 0, 0, 0, 0, WAITABLE, NULL, NULL), INVALID);
    assert_hr(IDXGISwapChain4_SetHDRMetaData(chain, DXGI_HDR_METADATA_TYPE_HDR10,
                                             sizeof(DXGI_HDR_METADATA_HDR10), NULL),
              E_INVALIDARG);
}

static void pass_wild(IDXGISwapChain4 *chain, UINT wild)
{
    const DXGI_MODE_DESC mode = {wild, wild, {wild, wild}, wild, wild, wild};
    RECT rect = {0, 0, (LONG)wild, (LONG)wild};
    IUnknown *const queues[2] = {0};
    const UINT masks[2] = {wild, wild};
    void *out;

    assert_hr(IDXGISwapChain4_Present(chain, wild, 0), INVALID);
    assert_hr(IDXGISwapChain4_Present(chain, 0, wild), INVALID);
    assert_hr(IDXGISwapChain4_Present1(chain, 0, 0, &((DXGI_PRESENT_PARAMETERS){1, &rect, NULL, NULL})),
              INVALID);
    assert_hr(IDXGISwapChain4_GetBuffer(chain, wild, &IID_IUnknown, &out), INVALID);
    assert_true(FAILED(IDXGISwapChain4_ResizeBuffers(chain, wild, wild, wild, wild, wild)));
    assert_true(FAILED(IDXGISwapChain4_ResizeBuffers1(chain, wild, 0, 0, 0, WAITABLE, masks, queues)));
    assert_hr(IDXGISwapChain4_ResizeTarget(chain, &mode), INVALID);
    assert_hr(IDXGISwapChain4_SetRotation(chain, wild), INVALID);
    assert_hr(IDXGISwapChain4_SetSourceSize(chain, wild, wild), E_INVALIDARG);
    assert_hr(IDXGISwapChain4_SetMaximumFrameLatency(chain, wild), INVALID);
    assert_true(FAILED(IDXGISwapChain4_SetColorSpace1(chain, wild)));
    assert_hr(IDXGISwapChain4_SetHDRMetaData(chain, wild, wild, &rect), E_INVALIDARG);
}

static void misuse_of_methods_changes_nothing(void **state)
{
    static const UINT wild[] = {0x10000, INT_MAX, 0x80000000, UINT_MAX};
    struct rig *rig = *state;
    void *out = rig;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL,
                           .Flags = WAITABLE);
    const DXGI_SWAP_CHAIN_DESC1 before = desc_of(rig->chain);
    rig_fill(rig->device, rig->chain, RIG_ORANGE);
    pass_null(rig->chain);
    for (size_t i = 0; i < COUNT_OF(wild); i++)
        pass_wild(rig->chain, wild[i]);
    assert_hr(IDXGISwapChain4_GetBuffer(rig->chain, 0, &IID_IDXGIFactory, &out), E_NOINTERFACE);
    assert_null(out);

    const DXGI_SWAP_CHAIN_DESC1 after = desc_of(rig->chain);
    assert_memory_equal(&after, &before, sizeof(before));
    assert_int_equal(present_count(rig->chain), 0);
    assert_ok(IDXGISwapChain4_Present1(rig->chain, 0, 0, NULL));
    expect_window(rig->window, RIG_ORANGE);
    drop_chain(rig);
}

static void misuse_after_the_last_release_is_survived(void **state)
{
    struct rig *rig = *state;
    IDXGISwapChain4 *chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP, .Flags = WAITABLE);
    DXGI_FRAME_STATISTICS statistics;
    IDXGIOutput *output;
    UINT support;
    void *out;

    assert_released(chain);
    assert_ok(IDXGISwapChain4_SetFullscreenState(chain, FALSE, NULL));
    assert_hr(IDXGISwapChain4_SetFullscreenState(chain, TRUE, NULL), INVALID);
    assert_hr(IDXGISwapChain4_Present(chain, 0, 0), INVALID);
    assert_hr(IDXGISwapChain4_GetBuffer(chain, 0, &IID_IUnknown, &out), INVALID);
    assert_hr(IDXGISwapChain4_GetDevice(chain, &IID_IUnknown, &out), INVALID);
    assert_hr(IDXGISwapChain4_GetParent(chain, &IID_IUnknown, &out), E_NOINTERFACE);
    assert_hr(IDXGISwapChain4_ResizeBuffers(chain, 0, 0, 0, 0, WAITABLE), INVALID);
    assert_hr(IDXGISwapChain4_ResizeTarget(chain, &((DXGI_MODE_DESC){.Width = 64})), INVALID);
    assert_hr(IDXGISwapChain4_GetContainingOutput(chain, &output), INVALID);
    assert_hr(IDXGISwapChain4_GetFrameStatistics(chain, &statistics), INVALID);
    assert_hr(IDXGISwapChain4_SetMaximumFrameLatency(chain, 2), INVALID);
    assert_hr(IDXGISwapChain4_CheckColorSpaceSupport(chain, 0, &support), INVALID);
    assert_hr(IDXGISwapChain4_SetHDRMetaData(chain, DXGI_HDR_METADATA_TYPE_NONE, 0, NULL), INVALID);
    assert_null(IDXGISwapChain4_GetFrameLatencyWaitableObject(chain));
    assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(chain), 0);
    assert_int_equal(desc_of(chain).Width, RIG_WIDTH);
    pass_null(chain);
    IDXGISwapChain4_AddRef(chain);
    assert_released(chain);
    assert_int_equal((LONG)IDXGISwapChain4_Release(chain), -1);
}

int misuse_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(misuse_of_creation),
        rig_test(misuse_of_methods_changes_nothing),
        rig_test(misuse_after_the_last_release_is_survived),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
