/* A machine on which neither of Vulkan's loaders exists. */
#include "adapters/walk.h"
#include "dxgi/common/interop_interfaces.h"

static void basic_render_drives_the_desktop(void **state)
{
    IDXGIFactory7 *factory = rig_factory_create();
    const DXGI_ADAPTER_DESC3 desc = describe_adapter(factory, 0);

    assert_null(LoadLibraryA("winevulkan.dll"));
    assert_sound_list(factory);
    assert_int_equal(count_adapters(factory), 2);
    assert_memory_equal(desc.Description, BASIC_RENDER, sizeof(BASIC_RENDER));
    assert_int_equal(count_outputs(factory, 0), GetSystemMetrics(SM_CMONITORS));
    assert_same_luid(desc.AdapterLuid, display_luid(L"\\\\.\\DISPLAY1"));
    assert_true(IDXGIFactory7_IsCurrent(factory));
    assert_released(factory);
}

static void nothing_hands_out_a_vulkan_device(void **state)
{
    IDXGIFactory7 *factory = rig_factory_create();
    IDXGIAdapter4 *adapter = get_adapter(factory, 0);
    struct rig_device *device;
    DXGI_QUERY_VIDEO_MEMORY_INFO memory;

    assert_cleared(IDXGIFactory7_QueryInterface(factory, &IID_IDXGIVkInteropFactory1, &out), E_NOINTERFACE);
    assert_cleared(IDXGIAdapter4_QueryInterface(adapter, &IID_IDXGIVkInteropAdapter, &out), E_NOINTERFACE);
    assert_hr(rig_device_try(&(struct rig_options){.layer = RIG_EXAMPLE}, &device), DXGI_ERROR_UNSUPPORTED);
    assert_ok(IDXGIAdapter4_QueryVideoMemoryInfo(adapter, 0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL, &memory));
    assert_int_not_equal(memory.Budget, 0);
    assert_released(adapter);
    assert_released(factory);
}

static void wines_d3d11_draws_on_the_render_only_adapter(void **state)
{
    IDXGIFactory7 *factory = rig_factory_create();
    IDXGIAdapter4 *basic = get_adapter(factory, 1);
    struct rig_device *device =
        rig_device_create(.adapter = (IDXGIAdapter *)basic, .flags = D3D11_CREATE_DEVICE_VIDEO_SUPPORT);
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    IDXGISwapChain4 *chain = rig_chain(device, window, .BufferCount = 1);

    rig_show(device, chain, RIG_ORANGE);
    expect_window(window, RIG_ORANGE);
    assert_released(chain);
    rig_window_destroy(window);
    rig_device_destroy(device);
    rig_release(basic);
    rig_release(factory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(basic_render_drives_the_desktop),
        cmocka_unit_test(nothing_hands_out_a_vulkan_device),
        cmocka_unit_test(wines_d3d11_draws_on_the_render_only_adapter),
    };

    return rig_run_tests(tests);
}
