/* Wine's d3d11, d3d10core and d3d10 among our objects. The program must never meet one of Wine's. */
#include "rig/rig.h"

#include <d3d10_1.h>

#define FUNCTION(library, name) ((__typeof__(&(name)))(void *)GetProcAddress(LoadLibraryW(library), #name))

static void assert_ours(const void *object)
{
    MEMORY_BASIC_INFORMATION region;

    assert_true(VirtualQuery(((const IUnknown *)object)->lpVtbl, &region, sizeof(region)));
    assert_ptr_equal(region.AllocationBase, GetModuleHandleW(L"dxgi.dll"));
}

/* It is not referenced. */
static IDXGIAdapter *adapter_of(void *object)
{
    IDXGIDevice *device = rig_query(object, IDXGIDevice);
    IDXGIAdapter *adapter;
    IDXGIAdapter *parent;

    assert_ok(IDXGIDevice_GetAdapter(device, &adapter));
    assert_ok(IDXGIDevice_GetParent(device, &IID_IDXGIAdapter, (void **)&parent));
    assert_ptr_equal(parent, adapter);
    assert_ours(adapter);
    rig_release(parent);
    rig_release(adapter);
    rig_release(device);
    return adapter;
}

static void present_once(struct rig_device *device, HWND window, uint32_t color)
{
    const ULONG references = rig_refs(device->object);
    IDXGISwapChain4 *chain = rig_chain(device, window);

    assert_refs(device->object, references + 1);
    rig_show(device, chain, color);
    expect_window(window, color);
    assert_released(chain);
    assert_refs(device->object, references);
}

static void every_way_back_from_a_buffer_leads_to_our_objects(void **state)
{
    struct rig *rig = *state;
    IDXGISurface *surface;
    IDXGIFactory2 *factory;
    IDXGIDevice *device;

    rig->chain = rig_chain(rig->device, rig->window);
    assert_ok(IDXGISwapChain4_GetBuffer(rig->chain, 0, &IID_IDXGISurface, (void **)&surface));
    assert_ok(IDXGISurface_GetDevice(surface, &IID_IDXGIDevice, (void **)&device));
    assert_ptr_equal(adapter_of(device), rig->device->adapter);
    assert_ok(IDXGISwapChain4_GetParent(rig->chain, &IID_IDXGIFactory2, (void **)&factory));
    assert_ptr_equal(factory, rig->device->factory);
    rig_release(factory);
    rig_release(device);
    rig_release(surface);
}

static void a_device_on_basic_render_says_so_and_lets_go_of_it(void **state)
{
    IDXGIFactory7 *factory = rig_factory_create();
    struct rig *rig = *state;
    IDXGIAdapter *adapter;

    assert_ok(IDXGIFactory7_EnumWarpAdapter(factory, &IID_IDXGIAdapter, (void **)&adapter));

    struct rig_device *device = rig_device_create(.adapter = adapter);
    assert_ptr_equal(adapter_of(device->object), adapter);
    present_once(device, rig->window, RIG_TEAL);
    rig_device_destroy(device);
    assert_released(adapter);
    assert_released(factory);
}

static void direct3d_10_presents(void **state)
{
    struct rig_device *device = rig_device_create(.d3d10 = true);
    struct rig *rig = *state;

    assert_ptr_equal(adapter_of(device->object), device->adapter);
    present_once(device, rig->window, RIG_ORANGE);
    rig_device_destroy(device);
}

static void the_calls_that_make_both_give_our_chain_and_adapter(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC desc = {.BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM,
                                 .SampleDesc.Count = 1,
                                 .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                 .BufferCount = 1,
                                 .OutputWindow = rig->window,
                                 .Windowed = TRUE};
    IDXGISwapChain *chains[2];
    void *devices[2];

    assert_ok(FUNCTION(L"d3d11.dll", D3D11CreateDeviceAndSwapChain)(
        NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc, &chains[0],
        (ID3D11Device **)&devices[0], NULL, NULL));
    assert_ok(FUNCTION(L"d3d10_1.dll", D3D10CreateDeviceAndSwapChain1)(
        NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0, D3D10_FEATURE_LEVEL_10_0, D3D10_1_SDK_VERSION, &desc,
        &chains[1], (ID3D10Device1 **)&devices[1]));
    for (size_t i = 0; i < ARRAYSIZE(chains); i++) {
        assert_ours(chains[i]);
        adapter_of(devices[i]);
        assert_released(chains[i]);
        assert_released(devices[i]);
    }
}

/* Wine's own objects abort the process over this. */
static void a_device_a_chain_and_an_output_of_three_factories_work_together(void **state)
{
    struct rig *rig = *state;
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){0});
    IDXGIFactory7 *factories[] = {rig_factory_create(), rig_factory_create()};
    DXGI_MODE_DESC mode = {.Width = 640, .Height = 480, .Format = DXGI_FORMAT_R8G8B8A8_UNORM};
    IDXGIOutput *output;
    IDXGIOutput *target;
    IDXGIAdapter *adapter;
    IDXGISwapChain1 *chain;

    assert_ok(IDXGIFactory7_EnumAdapters(factories[1], 0, &adapter));
    assert_ok(IDXGIAdapter_EnumOutputs(adapter, 1, &output));
    assert_ok(IDXGIOutput_FindClosestMatchingMode(output, &mode, &mode, rig->device->object));
    assert_ok(IDXGIFactory7_CreateSwapChainForHwnd(factories[0], rig->device->object, rig->window, &desc,
                                                   NULL, NULL, &chain));
    assert_ok(IDXGISwapChain1_SetFullscreenState(chain, TRUE, output));
    assert_ok(IDXGISwapChain1_GetFullscreenState(chain, NULL, &target));
    assert_ptr_equal(target, output);
    rig_release(target);
    assert_ok(IDXGISwapChain1_ResizeBuffers(chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0));
    rig_show(rig->device, chain, RIG_TEAL);
    expect_window(rig->window, RIG_TEAL);

    assert_ok(IDXGISwapChain1_SetFullscreenState(chain, FALSE, NULL));
    assert_released(chain);
    assert_released(output);
    assert_released(adapter);
    assert_released(factories[0]);
    assert_released(factories[1]);
}

/* Wine's chain would go fullscreen behind our back. */
static void wine_leaves_alt_enter_alone(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window);
    assert_ok(IDXGIFactory2_MakeWindowAssociation(rig->device->factory, rig->window, DXGI_MWA_NO_ALT_ENTER));
    PostMessageW(rig->window, WM_SYSKEYDOWN, VK_RETURN, KF_ALTDOWN << 16);
    rig_pump();
    assert_int_equal(rig_window_size(rig->window).cx, RIG_WIDTH);
    assert_ok(IDXGIFactory2_MakeWindowAssociation(rig->device->factory, NULL, 0));
}

static void bad_arguments_to_wines_entry_points_are_refused(void **state)
{
    HRESULT (*create)(HMODULE, void *, void *, UINT, const D3D_FEATURE_LEVEL *, UINT, void **) =
        (void *)GetProcAddress(GetModuleHandleW(L"dxgi.dll"), "DXGID3D10CreateDevice");
    HRESULT (*register_layers)(const void *, UINT) =
        (void *)GetProcAddress(GetModuleHandleW(L"dxgi.dll"), "DXGID3D10RegisterLayers");
    const struct rig_device *device = ((struct rig *)*state)->device;
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_10_0;
    HMODULE d3d11 = GetModuleHandleW(L"d3d11.dll");
    void *out = &out;

    assert_hr(create(d3d11, device->factory, NULL, 0, &level, 1, &out), E_INVALIDARG);
    assert_null(out);
    assert_hr(create(NULL, device->factory, device->adapter, 0, &level, 1, &out), E_INVALIDARG);
    assert_hr(create(d3d11, device->factory, device->adapter, 0, NULL, 1, &out), E_INVALIDARG);
    assert_hr(create(d3d11, device->factory, device->adapter, 0, &level, 1, NULL), E_INVALIDARG);
    assert_hr(register_layers(NULL, 1), E_INVALIDARG);
    assert_hr(register_layers(&level, UINT_MAX), E_INVALIDARG);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(every_way_back_from_a_buffer_leads_to_our_objects),
        rig_test(a_device_on_basic_render_says_so_and_lets_go_of_it),
        rig_test(direct3d_10_presents),
        rig_test(the_calls_that_make_both_give_our_chain_and_adapter),
        rig_test(a_device_a_chain_and_an_output_of_three_factories_work_together),
        rig_test(wine_leaves_alt_enter_alone),
        rig_test(bad_arguments_to_wines_entry_points_are_refused),
    };

    return rig_run_tests(tests);
}
