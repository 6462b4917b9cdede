/* What keeps a swap chain alive, and what the program hears of its end. */
#include "swapchain.h"

#include <d3d10.h>

static void WINAPI count_end(void *ends)
{
    ++*(int *)ends;
}

static UINT watch_end(void *object, int *ends)
{
    ID3DDestructionNotifier *notifier = rig_query(object, ID3DDestructionNotifier);
    UINT id = 0;

    assert_ok(ID3DDestructionNotifier_RegisterDestructionCallback(notifier, count_end, ends, &id));
    rig_release(notifier);
    return id;
}

static void *get_buffer(IDXGISwapChain4 *chain, UINT index, const IID *iid)
{
    void *buffer;

    assert_ok(IDXGISwapChain4_GetBuffer(chain, index, iid, &buffer));
    return buffer;
}

static void all_buffers_together_hold_one_reference(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL);
    for (UINT round = 0; round < 2; round++) {
        IUnknown *first = get_buffer(rig->chain, 0, rig->device->buffer_iid);
        assert_refs(rig->chain, 2);
        IUnknown *second = get_buffer(rig->chain, 1, rig->device->buffer_iid);
        IUnknown_AddRef(first);
        assert_refs(rig->chain, 2);
        rig_release(first);
        rig_release(first);
        assert_refs(rig->chain, 2);
        rig_release(second);
        assert_refs(rig->chain, 1);
        assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 3, 50 + round, 50, 0, 0));
    }
}

static void a_buffer_keeps_its_chain_presenting(void **state)
{
    struct rig *rig = *state;
    const IID *const d3d11_iids[] = {&IID_ID3D11Texture2D, &IID_ID3D10Texture2D, &IID_IDXGISurface,
                                     &IID_IDXGIResource};
    const ULONG device_refs = rig_refs(rig->device->object);

    for (size_t i = 0; i < (rig_is_d3d11() ? COUNT_OF(d3d11_iids) : 2); i++) {
        IDXGISwapChain4 *chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
        IUnknown *buffer = get_buffer(chain, 0, rig_is_d3d11() ? d3d11_iids[i] : rig->device->buffer_iid);
        const void *release = (const void *)buffer->lpVtbl->Release;
        const IUnknownVtbl *vtable = buffer->lpVtbl;
        int ends = 0;

        rig_context("interface %u", (unsigned)i);
        watch_end(chain, &ends);
        assert_int_equal(rig_release(chain), 1);
        expect_frames(rig->device, chain, rig->window);
        rig_device_finish(rig->device);
        assert_int_equal(ends, 0);
        assert_released(buffer);
        assert_int_equal(ends, 1);
        assert_refs(rig->device->object, device_refs);
        assert_ptr_equal((const void *)vtable->Release, release);
    }
}

static DWORD WINAPI count_up_and_down(void *object)
{
    for (int i = 0; i < 2000; i++) {
        IUnknown_AddRef((IUnknown *)object);
        IUnknown_Release((IUnknown *)object);
    }
    return IUnknown_Release((IUnknown *)object);
}

static _Atomic bool counting;

static DWORD WINAPI keep_counting(void *object)
{
    while (counting) {
        IUnknown_AddRef((IUnknown *)object);
        IUnknown_Release((IUnknown *)object);
    }
    return 0;
}

static void a_resize_is_not_refused_while_another_thread_counts_the_chain(void **state)
{
    struct rig *rig = *state;
    HRESULT hr = S_OK;

    rig->chain = rig_chain(rig->device, rig->window);
    counting = true;
    HANDLE thread = CreateThread(NULL, 0, keep_counting, rig->chain, 0, NULL);
    for (int i = 0; i < 40 && hr == S_OK; i++) {
        rig_release(rig_back_buffer(rig->device, rig->chain));
        hr = IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 8, 8, DXGI_FORMAT_UNKNOWN, 0);
    }
    counting = false;
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    assert_ok(hr);
}

static void threads_share_a_chain_that_its_buffer_keeps(void **state)
{
    struct rig *rig = *state;
    IDXGISwapChain4 *chain = rig_chain(rig->device, rig->window);
    IUnknown *buffer = rig_back_buffer(rig->device, chain);
    IUnknown *objects[] = {(IUnknown *)chain, buffer, (IUnknown *)chain, buffer};
    HANDLE threads[COUNT_OF(objects)];
    int ends = 0;

    watch_end(chain, &ends);
    assert_int_equal(rig_release(chain), 1);
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        IUnknown_AddRef(objects[i]);
        threads[i] = CreateThread(NULL, 0, count_up_and_down, objects[i], CREATE_SUSPENDED, NULL);
    }
    rig_release(buffer);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        ResumeThread(threads[i]);
    expect_soon(WaitForMultipleObjects(COUNT_OF(threads), threads, TRUE, 0) == WAIT_OBJECT_0);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        CloseHandle(threads[i]);
    assert_int_equal(ends, 1);
}

/* The loop that some games use to be sure that a chain has gone. */
static void releasing_until_zero_ends_the_chain_but_not_the_buffer(void **state)
{
    struct rig *rig = *state;
    const ULONG device_refs = rig_refs(rig->device->object);
    IDXGISwapChain4 *chain = rig_chain(rig->device, rig->window);
    IUnknown *buffer = rig_back_buffer(rig->device, chain);
    void *again;
    int ends = 0;

    watch_end(chain, &ends);
    assert_int_equal(rig_release(chain), 1);
    assert_released(chain);
    assert_int_equal(ends, 1);
    assert_int_equal((LONG)IDXGISwapChain4_Release(chain), -1);
    assert_ok(IUnknown_QueryInterface(buffer, rig->device->buffer_iid, &again));
    rig_release(again);
    assert_released(buffer);
    assert_int_equal(ends, 1);
    assert_refs(rig->device->object, device_refs);
}

static ID3D11RenderTargetView *view_of(struct rig *rig, IDXGISwapChain4 *chain)
{
    ID3D11Resource *buffer = get_buffer(chain, 0, &IID_ID3D11Resource);
    ID3D11RenderTargetView *view;

    assert_ok(ID3D11Device_CreateRenderTargetView(rig->device->d3d11, buffer, NULL, &view));
    rig_release(buffer);
    return view;
}

static void use_view(struct rig *rig, ID3D11RenderTargetView *view)
{
    ID3D11Resource *buffer;
    D3D11_TEXTURE2D_DESC desc;

    ID3D11RenderTargetView_GetResource(view, &buffer);
    ID3D11Texture2D_GetDesc((ID3D11Texture2D *)buffer, &desc);
    assert_int_equal(desc.Width, RIG_WIDTH);
    assert_released(buffer);
    ID3D11DeviceContext_ClearRenderTargetView(rig->device->context, view, ((float[]){1, 0, 0, 1}));
}

static void a_view_outlives_the_chain(void **state)
{
    struct rig *rig = *state;
    ID3D11RenderTargetView *bound;

    require_d3d11();
    IDXGISwapChain4 *chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    ID3D11RenderTargetView *old = view_of(rig, chain);
    rig_show(rig->device, chain, RIG_ORANGE);
    assert_released(chain);
    use_view(rig, old);

    /* The next chain may get the memory of the last. Its presents ask each bound view for its resource. */
    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    ID3D11RenderTargetView *views[] = {old, view_of(rig, rig->chain)};
    ID3D11DeviceContext_OMSetRenderTargets(rig->device->context, 2, views, NULL);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    ID3D11DeviceContext_OMGetRenderTargets(rig->device->context, 1, &bound, NULL);
    assert_ptr_equal(bound, old);
    rig_release(bound);
    rig_release(views[1]);
    ID3D11DeviceContext_OMGetRenderTargets(rig->device->context, 2, views, NULL);
    rig_release(views[0]);
    assert_null(views[1]);
    ID3D11DeviceContext_ClearState(rig->device->context);
    use_view(rig, old);
    rig_release(old);
    expect_frames(rig->device, rig->chain, rig->window);
}

static void every_object_tells_of_its_end(void **state)
{
    IDXGIFactory7 *factory = rig_factory_create();
    IDXGIAdapter *adapter;
    IDXGIOutput *output;
    int ends[4] = {0};

    assert_ok(IDXGIFactory7_EnumAdapters(factory, 0, &adapter));
    assert_ok(IDXGIAdapter_EnumOutputs(adapter, 0, &output));
    watch_end(factory, &ends[0]);
    watch_end(adapter, &ends[1]);
    watch_end(output, &ends[2]);
    const UINT withdrawn = watch_end(output, &ends[3]);

    ID3DDestructionNotifier *notifier = rig_query(output, ID3DDestructionNotifier);
    IDXGIOutput *same = rig_query(notifier, IDXGIOutput);
    assert_ptr_equal(same, output);
    rig_release(same);
    assert_ok(ID3DDestructionNotifier_RegisterDestructionCallback(notifier, count_end, &ends[2], NULL));
    assert_hr(ID3DDestructionNotifier_RegisterDestructionCallback(notifier, NULL, NULL, NULL), INVALID);
    assert_ok(ID3DDestructionNotifier_UnregisterDestructionCallback(notifier, withdrawn));
    assert_hr(ID3DDestructionNotifier_UnregisterDestructionCallback(notifier, withdrawn),
              DXGI_ERROR_NOT_FOUND);

    rig_release(factory);
    rig_release(adapter);
    rig_release(output);
    assert_memory_equal(ends, ((int[]){0, 0, 0, 0}), sizeof(ends));
    assert_released(notifier);
    assert_memory_equal(ends, ((int[]){1, 1, 2, 0}), sizeof(ends));
}

static void a_windows_chain_has_the_media_interface(void **state)
{
    struct rig *rig = *state;
    DXGI_FRAME_STATISTICS_MEDIA statistics;
    IDXGISwapChain4 *chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    IDXGISwapChainMedia *media = rig_query(chain, IDXGISwapChainMedia);

    rig_show(rig->device, chain, RIG_ORANGE);
    expect_soon(media->lpVtbl->GetFrameStatisticsMedia(media, &statistics) == S_OK &&
                statistics.PresentCount == 1);
    assert_int_equal(statistics.CompositionMode, DXGI_FRAME_PRESENTATION_MODE_COMPOSED);
    rig_device_finish(rig->device);
    assert_int_equal(rig_release(chain), 1);
    assert_released(media);
    assert_hr(media->lpVtbl->GetFrameStatisticsMedia(media, &statistics), INVALID);
}

int lifetime_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(all_buffers_together_hold_one_reference),
        rig_test(a_buffer_keeps_its_chain_presenting),
        rig_test(a_resize_is_not_refused_while_another_thread_counts_the_chain),
        rig_test(threads_share_a_chain_that_its_buffer_keeps),
        rig_test(releasing_until_zero_ends_the_chain_but_not_the_buffer),
        rig_test(a_view_outlives_the_chain),
        rig_test(every_object_tells_of_its_end),
        rig_test(a_windows_chain_has_the_media_interface),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
