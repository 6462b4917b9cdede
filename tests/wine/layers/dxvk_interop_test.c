/* Our presenter on DXVK releases that behave otherwise than the one at hand. A wrapper around the device and
 * its context plays those, and watches how the context is used. */
#include "rig/rig.h"

#include <d3d11_4.h>

#include "layers/common/dxvk_interfaces.h"
#include "layers/wrapper.h"

static struct spy {
    bool one_buffer;    /* as up to DXVK 2.4.1 */
    bool no_chains;     /* as DXVK 1.10 */
    bool ignores_flush; /* so our marker stays with the program's thread */

    LONG lock_depth;
    UINT locked_calls, unlocked_calls;
    UINT frames_ended;
} spy;

static INT_PTR on_chain(const struct call *call)
{
    if (call->slot == SLOT(IDXGIVkSwapChain, GetImage) && spy.one_buffer && PtrToUint(call->arguments[0]))
        return DXGI_ERROR_UNSUPPORTED;
    spy.frames_ended += call->slot == SLOT(IDXGIVkSwapChain, Present);
    return wrapper_pass(call);
}

static INT_PTR on_factory(const struct call *call)
{
    if (call->slot == SLOT(IDXGIVkSwapChainFactory, CreateSwapChain))
        return wrapper_pass_and_wrap(call, 2, on_chain);
    return wrapper_pass(call);
}

static INT_PTR on_multithread(const struct call *call)
{
    spy.lock_depth +=
        (call->slot == SLOT(ID3D10Multithread, Enter)) - (call->slot == SLOT(ID3D10Multithread, Leave));
    return wrapper_pass(call);
}

static INT_PTR on_context(const struct call *call)
{
    if (wrapper_asks_for(call, &IID_ID3D10Multithread))
        return wrapper_pass_and_wrap(call, 1, on_multithread);
    if (wrapper_asks_for(call, &IID_ID3D11DeviceContext4))
        return wrapper_pass_and_wrap(call, 1, on_context);
    if (call->slot > SLOT(IUnknown, Release))
        ++*(spy.lock_depth ? &spy.locked_calls : &spy.unlocked_calls);
    return call->slot == SLOT(ID3D11DeviceContext, Flush) && spy.ignores_flush ? 0 : wrapper_pass(call);
}

/* It serves the device's interop interface too, which has fewer methods than those that it looks for. */
static INT_PTR on_device(const struct call *call)
{
    if (wrapper_asks_for(call, &IID_IDXGIVkSwapChainFactory))
        return spy.no_chains ? wrapper_deny(call) : wrapper_pass_and_wrap(call, 1, on_factory);
    if (wrapper_asks_for(call, &IID_IDXGIVkInteropDevice1) || wrapper_asks_for(call, &IID_ID3D11Device))
        return wrapper_pass_and_wrap(call, 1, on_device);
    if (call->slot == SLOT(ID3D11Device, GetImmediateContext))
        return wrapper_pass_and_wrap(call, 0, on_context);
    return wrapper_pass(call);
}

static void open_chain(struct rig *rig, struct spy layer, UINT buffers)
{
    struct rig_device device = *rig->device;

    spy = layer;
    device.object = wrapper_of(device.object, on_device);
    rig->chain = rig_chain(&device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL,
                           .BufferCount = buffers);
}

static void assert_buffers_rotate(struct rig *rig, UINT count)
{
    static const uint32_t colors[] = {RIG_RED, RIG_GREEN, RIG_BLUE};

    for (UINT i = 0; i < count; i++)
        rig_show(rig->device, rig->chain, colors[i]);
    expect_window(rig->window, colors[count - 1]);
    for (UINT i = 0; i < count; i++)
        assert_color(rig_read_buffer(rig->device, rig->chain, i, 1, 1), colors[i]);
}

static void assert_sequential_chain_works(struct rig *rig, struct spy layer)
{
    const ULONG references = rig_refs(rig->device->object);
    ID3D11Texture2D *later;

    open_chain(rig, layer, 3);
    assert_buffers_rotate(rig, 3);
    assert_refs(rig->device->object, references + 1);

    assert_ok(IDXGISwapChain4_GetBuffer(rig->chain, 2, &IID_ID3D11Texture2D, (void **)&later));
    assert_hr(IDXGISwapChain4_ResizeBuffers(rig->chain, 2, 64, 48, DXGI_FORMAT_UNKNOWN, 0),
              DXGI_ERROR_INVALID_CALL);
    assert_released(later);
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 2, 64, 48, DXGI_FORMAT_UNKNOWN, 0));
    assert_buffers_rotate(rig, 2);
}

static void a_sequential_chain_works_where_dxvk_has_one_buffer(void **state)
{
    assert_sequential_chain_works(*state, (struct spy){.one_buffer = true});
}

static void a_sequential_chain_works_where_dxvk_makes_no_swap_chain(void **state)
{
    assert_sequential_chain_works(*state, (struct spy){.no_chains = true});
}

static void a_frame_is_shown_though_its_marker_never_comes(void **state)
{
    struct rig *rig = *state;

    open_chain(rig, (struct spy){.ignores_flush = true}, 2);
    for (int frame = 0; frame < 3; frame++) {
        const uint32_t color = rig_new_color();

        rig_show(rig->device, rig->chain, color);
        expect_window(rig->window, color);
    }
    /* The last marker comes only after its swap chain has gone. */
    assert_released(rig->chain);
    rig->chain = NULL;
    rig_device_finish(rig->device);
}

static void a_protected_context_is_used_only_under_its_lock(void **state)
{
    struct rig *rig = *state;
    RECT dirty = {0, 0, 8, 8};
    const DXGI_PRESENT_PARAMETERS partial = {1, &dirty, NULL, NULL};

    rig_use_device(rig, .layer = RIG_DEFAULT);
    open_chain(rig, (struct spy){0}, 2);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    assert_int_equal(spy.locked_calls, 0);

    ID3D10Multithread *multithread = rig_query(rig->device->context, ID3D10Multithread);
    ID3D10Multithread_SetMultithreadProtected(multithread, TRUE);
    rig_release(multithread);
    spy.unlocked_calls = 0;
    assert_buffers_rotate(rig, 2);
    assert_ok(IDXGISwapChain4_Present1(rig->chain, 0, 0, &partial));
    assert_int_not_equal(spy.locked_calls, 0);
    assert_int_equal(spy.unlocked_calls, 0);
    assert_int_equal(spy.lock_depth, 0);
}

static ID3D11RenderTargetView *create_multisampled_target(ID3D11Device *device)
{
    const D3D11_TEXTURE2D_DESC desc = {.Width = 16,
                                       .Height = 16,
                                       .MipLevels = 1,
                                       .ArraySize = 1,
                                       .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
                                       .SampleDesc.Count = 4,
                                       .BindFlags = D3D11_BIND_RENDER_TARGET};
    ID3D11Texture2D *texture;
    ID3D11RenderTargetView *view;

    assert_ok(ID3D11Device_CreateTexture2D(device, &desc, NULL, &texture));
    assert_ok(ID3D11Device_CreateRenderTargetView(device, (ID3D11Resource *)texture, NULL, &view));
    rig_release(texture);
    return view;
}

/* There DXVK 3 ignores Flush from when a multisampled target is bound until it is resolved. */
static void frames_are_shown_on_a_tiling_gpu(void **state)
{
    static const UINT flags[] = {0, D3D11_CREATE_DEVICE_SINGLETHREADED};
    struct rig *rig = *state;

    if (!rig_in_child("DXVK_CONFIG=dxvk.tilerMode = True"))
        return;
    for (size_t i = 0; i < ARRAYSIZE(flags); i++) {
        rig_use_device(rig, .flags = flags[i]);
        rig->chain = rig_chain(rig->device, rig->window);
        ID3D11RenderTargetView *target = create_multisampled_target(rig->device->d3d11);

        for (int frame = 0; frame < 5; frame++) {
            const uint32_t color = rig_new_color();

            ID3D11DeviceContext_OMSetRenderTargets(rig->device->context, 1, &target, NULL);
            ID3D11DeviceContext_OMSetRenderTargets(rig->device->context, 0, NULL, NULL);
            rig_show(rig->device, rig->chain, color);
            expect_window(rig->window, color);
        }
        rig_release(target);
        assert_released(rig->chain);
        rig->chain = NULL;
    }
}

static void dxvks_frames_are_ended_only_before_version_3(void **state)
{
    struct rig *rig = *state;

    open_chain(rig, (struct spy){0}, 2);
    for (int frame = 0; frame < 20; frame++)
        rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
    assert_int_equal(spy.frames_ended > 0, rig_dxvk_version() < 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_sequential_chain_works_where_dxvk_has_one_buffer),
        rig_test(a_sequential_chain_works_where_dxvk_makes_no_swap_chain),
        rig_test(a_frame_is_shown_though_its_marker_never_comes),
        rig_test(a_protected_context_is_used_only_under_its_lock),
        rig_test(frames_are_shown_on_a_tiling_gpu),
        rig_test(dxvks_frames_are_ended_only_before_version_3),
    };

    return rig_run_tests(tests);
}
