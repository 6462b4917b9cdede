/* The choice of presenter, and what the layer presenter says to each version of IDXGIVkSwapChain. DXVK is the
 * layer, behind a wrapper that listens, and hides the interfaces that another layer would lack. */
#include "rig/rig.h"

#include <string.h>

#include "layers/common/dxvk_interfaces.h"
#include "layers/wrapper.h"

#define CALLS(method) spy.calls[SLOT(IDXGIVkSwapChain, method)]
#define BUFFERS 3
#define NO_WISHES "DXVK_HUD", "DXVK_ENABLE_NVAPI"

static const DXGI_RGBA blue = {0, 0, 1, 1};

static struct spy {
    bool has_interop, has_factory;
    bool has_reflex;
    UINT version;
    HRESULT present_result; /* unless it is S_OK, the layer is not asked */
    HRESULT removed_reason;
    bool indexed; /* like vkd3d-proton: it is no Direct3D 11 device, and its index moves with each frame */

    UINT calls[WRAPPER_SLOTS];
    UINT interval, gamma_points, image;
    UINT index, shown[8], shown_count; /* of an indexed layer */
    void *presented;                   /* the layer's swap chain, once it has been given a frame */
    UINT64 finished_at_release;
    double rate;
    struct dxvk_hdr_metadata metadata;
} spy;

static UINT64 frames_finished(IDXGIVkSwapChain *chain)
{
    struct dxvk_frame_statistics statistics;

    chain->lpVtbl->GetFrameStatistics(chain, &statistics);
    return statistics.present_count;
}

/* The releases that had no statistics waited for their frames before they freed a swap chain. */
static INT_PTR on_release(const struct call *call)
{
    IDXGIVkSwapChain *chain = (IDXGIVkSwapChain *)call->wrapper->inner;

    if (spy.version < 1 && chain == spy.presented)
        expect_soon(frames_finished(chain) >= spy.shown_count);
    if (chain == spy.presented)
        spy.finished_at_release = frames_finished(chain);
    return wrapper_pass(call);
}

static INT_PTR on_chain(const struct call *call)
{
    if ((wrapper_asks_for(call, &IID_IDXGIVkSwapChain1) && spy.version < 1) ||
        (wrapper_asks_for(call, &IID_IDXGIVkSwapChain2) && spy.version < 2) ||
        (wrapper_asks_for(call, &IID_IDXGIVkSwapChain3) && spy.version < 3))
        return wrapper_deny(call);
    spy.calls[call->slot]++;
    switch (call->slot) {
    case SLOT(IDXGIVkSwapChain, QueryInterface):
        return wrapper_pass_and_wrap(call, 1, on_chain);
    case SLOT(IDXGIVkSwapChain, Release):
        return on_release(call);
    case SLOT(IDXGIVkSwapChain, Present):
        spy.interval = PtrToUint(call->arguments[0]);
        if (spy.present_result != S_OK)
            return spy.present_result;
        spy.presented = call->wrapper->inner;
        spy.shown[spy.shown_count++ % ARRAYSIZE(spy.shown)] = spy.index;
        spy.index = (spy.index + 1) % BUFFERS;
        break;
    case SLOT(IDXGIVkSwapChain, GetImageIndex):
        return spy.indexed ? spy.index : 0;
    case SLOT(IDXGIVkSwapChain, GetImage):
        spy.image = PtrToUint(call->arguments[0]);
        break;
    case SLOT(IDXGIVkSwapChain, SetGammaControl):
        spy.gamma_points = PtrToUint(call->arguments[0]);
        break;
    case SLOT(IDXGIVkSwapChain, SetHDRMetaData):
        spy.metadata = *(struct dxvk_hdr_metadata *)call->arguments[0];
        break;
    case SLOT(IDXGIVkSwapChain, SetTargetFrameRate):
        spy.rate = call->real;
        return 0;
    }
    return wrapper_pass(call);
}

static INT_PTR on_factory(const struct call *call)
{
    if (call->slot == SLOT(IDXGIVkSwapChainFactory, CreateSwapChain))
        return wrapper_pass_and_wrap(call, 2, on_chain);
    return wrapper_pass(call);
}

static INT_PTR on_reflex(const struct call *call)
{
    return call->slot == SLOT(ID3DLowLatencyDevice, SupportsLowLatency) ? spy.has_reflex : wrapper_pass(call);
}

static INT_PTR on_device(const struct call *call)
{
    if (wrapper_asks_for(call, &IID_ID3DLowLatencyDevice))
        return wrapper_pass_and_wrap(call, 1, on_reflex);
    if (wrapper_asks_for(call, &IID_IDXGIVkSwapChainFactory))
        return spy.has_factory ? wrapper_pass_and_wrap(call, 1, on_factory) : wrapper_deny(call);
    if (wrapper_asks_for(call, &IID_IDXGIVkInteropDevice1) && !spy.has_interop)
        return wrapper_deny(call);
    if (wrapper_asks_for(call, &IID_ID3D11Device))
        return spy.indexed ? wrapper_deny(call) : wrapper_pass_and_wrap(call, 1, on_device);
    if (call->slot == SLOT(ID3D11Device, GetDeviceRemovedReason))
        return spy.removed_reason;
    return wrapper_pass(call);
}

static HRESULT try_chain(struct rig *rig, struct spy layer)
{
    struct rig_device device = *rig->device;

    rig_release(rig->chain);
    spy = layer;
    device.object = wrapper_of(device.object, on_device);
    return rig_chain_try(
        &device, rig->window,
        (DXGI_SWAP_CHAIN_DESC1){.BufferCount = BUFFERS, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL},
        &rig->chain);
}

static void use_version(struct rig *rig, UINT version)
{
    assert_ok(try_chain(rig, (struct spy){.has_factory = true, .version = version}));
}

static bool layer_presents(struct rig *rig, bool has_interop)
{
    const uint32_t color = has_interop ? RIG_ORANGE : RIG_TEAL;

    assert_ok(try_chain(rig, (struct spy){.has_interop = has_interop, .has_factory = true, .version = 2}));
    rig_show(rig->device, rig->chain, color);
    expect_window(rig->window, color);
    return CALLS(Present);
}

static UINT completed(IDXGISwapChain4 *chain)
{
    DXGI_FRAME_STATISTICS statistics;

    IDXGISwapChain4_GetFrameStatistics(chain, &statistics);
    return statistics.PresentCount;
}

static void auto_takes_ours_unless_the_interop_interfaces_are_missing(void **state)
{
    assert_false(layer_presents(*state, true));
    assert_true(layer_presents(*state, false));
}

static void auto_takes_the_layers_for_its_hud(void **state)
{
    if (rig_in_child(NO_WISHES, "DXVK_HUD=memory")) {
        struct rig *rig = *state;

        assert_ok(try_chain(rig, (struct spy){.has_interop = true, .has_factory = true}));
        rig_show(rig->device, rig->chain, RIG_ORANGE);
        assert_int_equal(CALLS(Present), 1);
    }
}

static bool layer_presents_with_reflex(struct rig *rig)
{
    assert_ok(try_chain(rig, (struct spy){.has_interop = true, .has_factory = true, .has_reflex = true}));
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    return CALLS(Present);
}

/* Proton enables NVAPI on every GPU. */
static void auto_takes_the_layers_for_nvapi_only_with_reflex(void **state)
{
    if (rig_in_child(NO_WISHES, "DXVK_ENABLE_NVAPI=1", "DXVK_HUD=fps")) {
        assert_false(layer_presents(*state, true));
        assert_true(layer_presents_with_reflex(*state));
    }
}

static void auto_takes_the_layers_for_latency_sleep(void **state)
{
    if (rig_in_child(NO_WISHES, "DXVK_CONFIG=dxvk.latencySleep = True"))
        assert_true(layer_presents(*state, true));
}

static void a_setting_that_needs_ours_beats_reflex_and_one_warning_names_the_loss(void **state)
{
    if (rig_in_child("DXVK_ENABLE_NVAPI=1", "DXVK_HUD=memory", "VKDXGI_SCALING=fit")) {
        rig_log_begin();
        assert_false(layer_presents_with_reflex(*state));
        assert_contains(rig_log_end(), "cannot apply DXVK's own HUD items, Reflex (the items: memory)");
    }
}

static void a_chain_that_needs_its_scaling_beats_reflex(void **state)
{
    struct rig *rig = *state;

    if (!rig_in_child(NO_WISHES, "DXVK_ENABLE_NVAPI=1"))
        return;
    struct rig_device device = *rig->device;
    device.object = wrapper_of(device.object, on_device);
    for (UINT smaller = 0; smaller <= 1; smaller++) {
        rig_release(rig->chain);
        spy = (struct spy){.has_interop = true, .has_factory = true, .has_reflex = true};
        rig->chain = rig_chain(&device, rig->window, .Width = RIG_WIDTH - 40 * smaller, .Height = RIG_HEIGHT,
                               .Scaling = DXGI_SCALING_NONE, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL);
        assert_ok(IDXGISwapChain4_SetBackgroundColor(rig->chain, &blue));
        rig_log_begin();
        rig_show(rig->device, rig->chain, RIG_ORANGE);
        assert_null(strstr(rig_log_end(), "DXGI_SCALING"));
        expect_pixel(rig->window, RIG_WIDTH - 1, 0, smaller ? RIG_BLUE : RIG_ORANGE);
        assert_int_equal(CALLS(Present), !smaller);
    }
}

static void one_warning_names_all_that_the_layers_presenter_lacks(void **state)
{
    struct rig *rig = *state;

    if (!rig_in_child("VKDXGI_PRESENTER=layer", "VKDXGI_HUD=1", "VKDXGI_SCALING=integer"))
        return;
    rig_log_begin();
    use_version(rig, 2);
    assert_ok(IDXGISwapChain4_SetSourceSize(rig->chain, 40, 40));
    for (int frame = 0; frame < 3; frame++)
        rig_show(rig->device, rig->chain, RIG_ORANGE);
    const char *log = rig_log_end();
    assert_contains(log, "cannot apply the HUD, the setting scaling, a source size");
    assert_null(strstr(strstr(log, "cannot apply") + 1, "cannot apply"));
}

/* vkd3d-proton says "occluded" while the window is minimised, and then leaves its own index where it was. */
static void the_buffer_index_moves_while_the_layer_skips_frames(void **state)
{
    struct rig *rig = *state;

    for (UINT skipped = 1; skipped <= BUFFERS + 1; skipped++) {
        rig_context("%u skipped", skipped);
        assert_ok(try_chain(rig, (struct spy){.has_factory = true, .indexed = true}));
        spy.present_result = DXGI_STATUS_OCCLUDED;
        for (UINT frame = 1; frame <= skipped; frame++) {
            assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
            assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain), frame % BUFFERS);
        }
        spy.present_result = S_OK;
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
        assert_int_equal(spy.shown[spy.shown_count - 1], skipped % BUFFERS);
        assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain), (skipped + 1) % BUFFERS);
        expect_soon(completed(rig->chain) == skipped + 1);
    }
}

static void the_setting_beats_those_wishes_but_not_the_facts(void **state)
{
    if (rig_in_child("VKDXGI_PRESENTER=vulkan", "DXVK_ENABLE_NVAPI=1")) {
        assert_false(layer_presents_with_reflex(*state));
        assert_true(layer_presents(*state, false));
    }
}

static void a_device_that_fits_no_presenter_is_refused_aloud(void **state)
{
    struct rig *rig = *state;
    const ULONG references = rig_refs(rig->device->object);

    rig_log_begin();
    assert_hr(try_chain(rig, (struct spy){0}), DXGI_ERROR_UNSUPPORTED);
    assert_contains(rig_log_end(), "no presenter fits this device");
    assert_refs(rig->device->object, references);
}

static void each_version_presents_and_is_asked_only_for_what_it_has(void **state)
{
    static const uint32_t colors[] = {RIG_RED, RIG_GREEN, RIG_BLUE};
    struct rig *rig = *state;

    for (UINT version = 0; version <= 2; version++) {
        use_version(rig, version);
        rig_fill(rig->device, rig->chain, colors[version]);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 2, 0));
        expect_window(rig->window, colors[version]);
        expect_soon(completed(rig->chain) == 1);
        assert_int_equal(spy.interval, 2);
        assert_int_equal(CALLS(GetFrameStatistics) > 0, version >= 1);
        assert_int_equal(CALLS(SetTargetFrameRate), version >= 2);
    }
    assert_float_equal(spy.rate, -30, 0.5);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_true(spy.rate == 0);
}

static void a_resize_starts_again_at_buffer_0(void **state)
{
    struct rig *rig = *state;

    assert_ok(try_chain(rig, (struct spy){.has_factory = true, .indexed = true}));
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain), 1);
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 64, 64, DXGI_FORMAT_UNKNOWN, 0));
    assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain), 0);
    rig_release(rig_back_buffer(rig->device, rig->chain));
    assert_int_equal(spy.image, 1); /* which the layer shows next */
}

/* DXVK would write to its freed swap chain as each one finished. */
static void the_layers_swap_chain_is_released_only_when_its_frames_have_finished(void **state)
{
    struct rig *rig = *state;

    use_version(rig, 2);
    rig_window_resize(rig->window, 1280, 720); /* so that a frame takes a while */
    for (int frame = 0; frame < 3; frame++)
        rig_show(rig->device, rig->chain, RIG_ORANGE);
    assert_released(rig->chain);
    rig->chain = NULL;
    assert_int_equal(spy.finished_at_release, 3);
}

static void a_test_present_does_not_reach_the_layer(void **state)
{
    struct rig *rig = *state;

    use_version(rig, 2);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST));
    assert_int_equal(CALLS(Present), 0);
}

static void hdr_metadata_reaches_the_layer(void **state)
{
    DXGI_HDR_METADATA_HDR10 metadata = {.WhitePoint = {15635, 16450}, .MaxContentLightLevel = 700};
    struct rig *rig = *state;

    use_version(rig, 0);
    assert_ok(IDXGISwapChain4_SetHDRMetaData(rig->chain, DXGI_HDR_METADATA_TYPE_HDR10, sizeof(metadata),
                                             &metadata));
    assert_int_equal(spy.metadata.type, DXGI_HDR_METADATA_TYPE_HDR10);
    assert_memory_equal(&spy.metadata.hdr10, &metadata, sizeof(metadata));
}

static void a_gamma_curve_is_passed_once_and_ends_with_fullscreen(void **state)
{
    static DXGI_GAMMA_CONTROL curve;
    struct rig *rig = *state;
    IDXGIOutput *output;

    use_version(rig, 2);
    for (size_t i = 0; i < ARRAYSIZE(curve.GammaCurve); i++)
        curve.GammaCurve[i].Red = (float)i / 1024;
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL));
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0));
    assert_ok(IDXGISwapChain4_GetContainingOutput(rig->chain, &output));
    assert_ok(IDXGIOutput_SetGammaControl(output, &curve));
    rig_release(output);
    rig_show(rig->device, rig->chain, RIG_WHITE);
    rig_show(rig->device, rig->chain, RIG_WHITE);
    expect_window(rig->window, RIG_RED);
    assert_int_equal(CALLS(SetGammaControl), 1);

    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, FALSE, NULL));
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0));
    rig_show(rig->device, rig->chain, RIG_WHITE);
    assert_int_equal(CALLS(SetGammaControl), 2);
    assert_int_equal(spy.gamma_points, 0);
}

static void the_layers_failures_are_told_apart(void **state)
{
    struct rig *rig = *state;

    use_version(rig, 2);
    spy.present_result = DXGI_STATUS_OCCLUDED; /* which a flip chain never says */
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_int_equal(completed(rig->chain), 1);
    spy.present_result = E_FAIL;
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, 0), E_FAIL);
    spy.removed_reason = DXGI_ERROR_DEVICE_RESET;
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, 0), DXGI_ERROR_DEVICE_REMOVED);
    assert_hr(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST), DXGI_ERROR_DEVICE_REMOVED);
    assert_int_equal(completed(rig->chain), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(auto_takes_ours_unless_the_interop_interfaces_are_missing),
        rig_test(auto_takes_the_layers_for_its_hud),
        rig_test(auto_takes_the_layers_for_nvapi_only_with_reflex),
        rig_test(auto_takes_the_layers_for_latency_sleep),
        rig_test(a_setting_that_needs_ours_beats_reflex_and_one_warning_names_the_loss),
        rig_test(a_chain_that_needs_its_scaling_beats_reflex),
        rig_test(one_warning_names_all_that_the_layers_presenter_lacks),
        rig_test(the_buffer_index_moves_while_the_layer_skips_frames),
        rig_test(the_setting_beats_those_wishes_but_not_the_facts),
        rig_test(a_device_that_fits_no_presenter_is_refused_aloud),
        rig_test(each_version_presents_and_is_asked_only_for_what_it_has),
        rig_test(a_resize_starts_again_at_buffer_0),
        rig_test(the_layers_swap_chain_is_released_only_when_its_frames_have_finished),
        rig_test(a_test_present_does_not_reach_the_layer),
        rig_test(hdr_metadata_reaches_the_layer),
        rig_test(a_gamma_curve_is_passed_once_and_ends_with_fullscreen),
        rig_test(the_layers_failures_are_told_apart),
    };

    return rig_run_tests(tests);
}
