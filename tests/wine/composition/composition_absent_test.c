/* Composition swap chains where only Wine's own dcomp.dll is to be had. */
#include "rig/rig.h"

static HRESULT create(const struct rig_device *device, IDXGISwapChain1 **chain)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_desc(
        device,
        (DXGI_SWAP_CHAIN_DESC1){.Width = 64, .Height = 64, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL});

    return IDXGIFactory2_CreateSwapChainForComposition(device->factory, device->object, &desc, NULL, chain);
}

static void a_chain_that_cannot_be_shown_is_refused(void **state)
{
    const struct rig *rig = *state;
    IDXGISwapChain1 *chain = (void *)rig;

    assert_hr(create(rig->device, &chain), DXGI_ERROR_UNSUPPORTED);
    assert_null(chain);
}

static void the_setting_gives_one_that_shows_nothing(void **state)
{
    IDXGISwapChain1 *chain;

    if (!rig_in_child("DXVK_CONFIG=dxgi.enableDummyCompositionSwapchain = True"))
        return;
    struct rig_device *device = rig_device_create();
    assert_ok(create(device, &chain));
    for (int i = 0; i < 8; i++)
        rig_show(device, chain, RIG_RED);
    assert_released(chain);
    rig_device_destroy(device);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_chain_that_cannot_be_shown_is_refused),
        cmocka_unit_test(the_setting_gives_one_that_shows_nothing),
    };

    return rig_run_tests(tests);
}
