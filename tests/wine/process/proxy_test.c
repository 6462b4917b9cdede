/* Behind proxy.c, a mod that has the name dxgi.dll and wraps what we hand out. */
#include "rig/rig.h"

static bool is_wrapped(const void *object)
{
    MEMORY_BASIC_INFORMATION region;

    assert_true(VirtualQuery(((const IUnknown *)object)->lpVtbl, &region, sizeof(region)));
    return region.AllocationBase == GetModuleHandleW(L"dxgi.dll");
}

static void a_device_on_a_wrapped_adapter_presents(void **state)
{
    LONG (*proxy_calls)(void) = (void *)GetProcAddress(GetModuleHandleW(L"dxgi.dll"), "proxy_calls");
    struct rig *rig = *state;
    const LONG calls = proxy_calls();

    assert_true(is_wrapped(rig->device->adapter));
    rig->chain = rig_chain(rig->device, rig->window);
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
    /* Had we looked for ourselves by name, we would have found the mod. */
    assert_int_equal(proxy_calls(), calls);
}

static void wrapped_outputs_are_accepted(void **state)
{
    struct rig *rig = *state;
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){.SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD});
    DXGI_OUTPUT_DESC output_desc;
    IDXGISwapChain1 *chain;
    IDXGIOutput *output;
    RECT rect;

    assert_ok(IDXGIAdapter_EnumOutputs(rig->device->adapter, 1, &output));
    assert_true(is_wrapped(output));
    assert_ok(IDXGIOutput_GetDesc(output, &output_desc));
    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(rig->device->factory, rig->device->object, rig->window,
                                                   &desc, NULL, output, &chain));
    rig->chain = rig_query(chain, IDXGISwapChain4);
    rig_release(chain);

    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, output));
    expect_soon(GetWindowRect(rig->window, &rect) && EqualRect(&rect, &output_desc.DesktopCoordinates));
    assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, FALSE, NULL));
    rig_device_finish(rig->device);
    assert_released(rig->chain);
    rig->chain = NULL;
    assert_released(output);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_device_on_a_wrapped_adapter_presents),
        rig_test(wrapped_outputs_are_accepted),
    };

    return rig_run_tests(tests);
}
