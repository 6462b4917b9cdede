/* What a windowed swap chain answers. What it shows is in pixels/. */
#include "swapchain/swapchain.h"

DXGI_SWAP_CHAIN_DESC1 desc_of(IDXGISwapChain4 *chain)
{
    DXGI_SWAP_CHAIN_DESC1 desc;

    assert_ok(IDXGISwapChain4_GetDesc1(chain, &desc));
    return desc;
}

UINT present_count(IDXGISwapChain4 *chain)
{
    UINT count;

    assert_ok(IDXGISwapChain4_GetLastPresentCount(chain, &count));
    return count;
}

void drop_chain(struct rig *rig)
{
    IDXGISwapChain4 *chain = rig->chain;

    rig->chain = NULL;
    rig_device_finish(rig->device);
    assert_released(chain);
}

int main(void)
{
    return rig_finish(create_tests() + buffer_tests() + lifetime_tests() + property_tests() +
                      counter_tests() + misuse_tests());
}
