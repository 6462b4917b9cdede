/* Factories and adapters as COM objects, on the machine's own Vulkan. */
#include <string.h>
#include <wchar.h>

#include "adapters/walk.h"
#include "base/util.h"
#include "dxgi/common/interop_interfaces.h"

#define THREAD_COUNT 4

static const GUID some_name = {0x1b0c6a52, 0x77e1, 0x4c3d, {0x90, 0x11, 0x5e, 0x42, 0xa8, 0x0f, 0x6d, 0x23}};
static IDXGIFactory7 *factory;
static IDXGIAdapter4 *adapter;

static int set_up(void **state)
{
    factory = rig_factory_create();
    adapter = get_adapter(factory, 0);
    return 0;
}

static int tear_down(void **state)
{
    rig_context("%s", "");
    assert_released(adapter);
    assert_released(factory);
    return 0;
}

static void assert_one_identity(void *object, const IID *const *iids)
{
    IUnknown *identity = rig_query(object, IUnknown);

    for (size_t i = 0; iids[i]; i++) {
        rig_context("interface %u", (unsigned)i);
        IUnknown *other = rig_query_iid(object, iids[i], "it", __FILE__, __LINE__);
        IUnknown *back = rig_query(other, IUnknown);

        assert_ptr_equal(back, identity);
        rig_release(back);
        rig_release(other);
    }
    rig_release(identity);
}

static void every_version_has_one_identity(void **state)
{
    assert_one_identity(factory,
                        (const IID *const[]){&IID_IDXGIObject, &IID_IDXGIFactory, &IID_IDXGIFactory1,
                                             &IID_IDXGIFactory2, &IID_IDXGIFactory3, &IID_IDXGIFactory4,
                                             &IID_IDXGIFactory5, &IID_IDXGIFactory6, &IID_IDXGIFactory7,
                                             &IID_IDXGIFactoryMedia, &IID_IDXGIVkInteropFactory,
                                             &IID_IDXGIVkInteropFactory1, NULL});
    assert_one_identity(adapter, (const IID *const[]){&IID_IDXGIObject, &IID_IDXGIAdapter, &IID_IDXGIAdapter1,
                                                      &IID_IDXGIAdapter2, &IID_IDXGIAdapter3,
                                                      &IID_IDXGIAdapter4, &IID_IWineDXGIAdapter,
                                                      &IID_IVkDxgiAdapter, &IID_IDXGIVkInteropAdapter, NULL});
    assert_cleared(IDXGIFactory7_QueryInterface(factory, &IID_IDXGIAdapter, &out), E_NOINTERFACE);
    assert_cleared(IDXGIAdapter4_QueryInterface(adapter, &IID_IDXGIFactory, &out), E_NOINTERFACE);
}

static void each_export_makes_a_new_factory(void **state)
{
    IDXGIFactory *made[3];

    assert_ok(CreateDXGIFactory(&IID_IDXGIFactory, (void **)&made[0]));
    assert_ok(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&made[1]));
    assert_ok(CreateDXGIFactory2(DXGI_CREATE_FACTORY_DEBUG, &IID_IDXGIFactory2, (void **)&made[2]));
    assert_true(made[0] != made[1] && made[1] != made[2] && made[0] != made[2]);
    assert_cleared(IDXGIFactory_QueryInterface(made[0], &IID_IDXGIFactory1, &out), E_NOINTERFACE);
    for (size_t i = 0; i < COUNT_OF(made); i++) {
        IDXGIFactory7 *latest = rig_query(made[i], IDXGIFactory7);

        assert_int_equal(IDXGIFactory7_GetCreationFlags(latest), i == 2 ? DXGI_CREATE_FACTORY_DEBUG : 0);
        assert_sound_list(latest);
        rig_release(latest);
        assert_released(made[i]);
    }
    assert_cleared(CreateDXGIFactory1(&IID_IDXGIAdapter, &out), E_NOINTERFACE);
    assert_cleared(CreateDXGIFactory1(NULL, &out), E_INVALIDARG);
    assert_hr(CreateDXGIFactory1(&IID_IDXGIFactory1, NULL), DXGI_ERROR_INVALID_CALL);
}

static void a_child_keeps_its_parents(void **state)
{
    IDXGIFactory7 *own = rig_factory_create();
    IDXGIAdapter4 *child = get_adapter(own, 0);
    IDXGIOutput *output;
    void *parent;

    assert_ok(IDXGIAdapter4_EnumOutputs(child, 0, &output));
    assert_int_equal(rig_release(own), 1);
    assert_int_equal(rig_release(child), 1);
    assert_ok(IDXGIOutput_GetParent(output, &IID_IDXGIAdapter4, &parent));
    assert_ptr_equal(parent, child);
    assert_released(output);
    assert_ok(IDXGIAdapter4_GetParent(child, &IID_IDXGIFactory7, &parent));
    assert_ptr_equal(parent, own);
    assert_cleared(IDXGIAdapter4_GetParent(child, &IID_IDXGIAdapter, &out), E_NOINTERFACE);
    assert_cleared(IDXGIFactory7_GetParent(own, &IID_IUnknown, &out), E_NOINTERFACE);
    assert_released(child);
    assert_released(own);
}

static void check_private_bytes(IDXGIObject *object)
{
    char text[8] = "";
    UINT size = sizeof(text);

    assert_hr(IDXGIObject_GetPrivateData(object, &some_name, &size, text), DXGI_ERROR_NOT_FOUND);
    assert_int_equal(size, 0);
    assert_hr(IDXGIObject_SetPrivateData(object, &some_name, 0, NULL), S_FALSE);
    assert_ok(IDXGIObject_SetPrivateData(object, &some_name, 5, "four"));
    assert_hr(IDXGIObject_SetPrivateData(object, &some_name, UINT_MAX, "more"), E_OUTOFMEMORY);
    assert_ok(IDXGIObject_GetPrivateData(object, &some_name, &size, NULL));
    assert_int_equal(size--, 5);
    assert_hr(IDXGIObject_GetPrivateData(object, &some_name, &size, text), DXGI_ERROR_MORE_DATA);
    assert_string_equal(text, "");
    assert_ok(IDXGIObject_GetPrivateData(object, &some_name, &size, text));
    assert_string_equal(text, "four");

    assert_hr(IDXGIObject_SetPrivateData(object, NULL, 5, "four"), E_INVALIDARG);
    assert_hr(IDXGIObject_SetPrivateDataInterface(object, NULL, NULL), E_INVALIDARG);
    assert_hr(IDXGIObject_GetPrivateData(object, NULL, &size, text), E_INVALIDARG);
    assert_hr(IDXGIObject_GetPrivateData(object, &some_name, NULL, text), E_INVALIDARG);
}

static void private_data_lasts_as_long_as_its_object(void **state)
{
    IDXGIFactory7 *own = rig_factory_create();
    IDXGIObject *objects[] = {(IDXGIObject *)get_adapter(own, 0), (IDXGIObject *)own};

    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        void *stored = NULL;
        UINT size = sizeof(stored);

        check_private_bytes(objects[i]);
        assert_ok(IDXGIObject_SetPrivateDataInterface(objects[i], &some_name, (IUnknown *)adapter));
        assert_ok(IDXGIObject_GetPrivateData(objects[i], &some_name, &size, (void *)&stored));
        assert_ptr_equal(stored, adapter);
        assert_int_equal(rig_release(stored), 2);
        assert_released(objects[i]);
        assert_refs(adapter, 1);
    }
}

static void the_descriptions_agree(void **state)
{
    const DXGI_ADAPTER_DESC3 full = describe_adapter(factory, 0);
    struct {
        DXGI_ADAPTER_DESC2 desc;
        BYTE after;
    } out;
    const BYTE *bytes = (const BYTE *)&out;

    memset(&out, 0xcc, sizeof(out));
    assert_ok(IDXGIAdapter4_GetDesc(adapter, (DXGI_ADAPTER_DESC *)&out.desc));
    assert_memory_equal(bytes, &full, sizeof(DXGI_ADAPTER_DESC));
    assert_int_equal(bytes[sizeof(DXGI_ADAPTER_DESC)], 0xcc);
    assert_ok(IDXGIAdapter4_GetDesc1(adapter, (DXGI_ADAPTER_DESC1 *)&out.desc));
    assert_int_equal(out.desc.Flags, full.Flags);
    assert_int_equal(bytes[sizeof(DXGI_ADAPTER_DESC1)], 0xcc);
    assert_ok(IDXGIAdapter4_GetDesc2(adapter, &out.desc));
    assert_memory_equal(bytes, &full, offsetof(DXGI_ADAPTER_DESC2, ComputePreemptionGranularity));
    assert_int_equal(out.after, 0xcc);
}

static void outputs_agree_with_the_display_configuration(void **state)
{
    const UINT count = count_outputs(factory, 0);

    assert_int_equal(count, GetSystemMetrics(SM_CMONITORS));
    for (UINT i = 0; i < count; i++) {
        MONITORINFO info = {.cbSize = sizeof(info)};
        IDXGIOutput *output;
        DXGI_OUTPUT_DESC desc;

        assert_ok(IDXGIAdapter4_EnumOutputs(adapter, i, &output));
        assert_ok(IDXGIOutput_GetDesc(output, &desc));
        assert_released(output);
        assert_true(GetMonitorInfoW(desc.Monitor, &info));
        assert_int_equal(info.dwFlags & MONITORINFOF_PRIMARY, i == 0);
        assert_same_luid(display_luid(desc.DeviceName), describe_adapter(factory, 0).AdapterLuid);
    }
}

static void devices_are_made_on_basic_render(void **state)
{
    static const struct rig_options kinds[] = {
        {RIG_DXVK, .flags = D3D11_CREATE_DEVICE_VIDEO_SUPPORT}, {.layer = RIG_VKD3D}, {.layer = RIG_EXAMPLE}};
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);

    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const uint32_t color = RIG_RED >> 8 * i;
        struct rig_options options = kinds[i];

        rig_context("layer %d", options.layer);
        assert_ok(IDXGIFactory7_EnumWarpAdapter(factory, &IID_IDXGIAdapter, (void **)&options.adapter));
        struct rig_device *device = rig_device_create_from(&options);
        IDXGISwapChain4 *chain = rig_chain(device, window, .BufferCount = 2);

        rig_show(device, chain, color);
        expect_window(window, color);
        rig_device_finish(device);
        assert_released(chain);
        rig_device_destroy(device);
        rig_release(options.adapter);
    }
    rig_window_destroy(window);
}

/* What dxvk-nvapi does with them. */
static void the_interop_handles_are_alive(void **state)
{
    IDXGIVkInteropFactory1 *interop = rig_query(factory, IDXGIVkInteropFactory1);
    IDXGIVkInteropAdapter *gpu = rig_query(adapter, IDXGIVkInteropAdapter);
    IDXGIAdapter4 *basic = get_adapter(factory, count_adapters(factory) - 1);
    PFN_vkGetInstanceProcAddr get_proc_addr = NULL;
    VkInstance instances[2] = {0};
    VkPhysicalDevice device = NULL;
    VkPhysicalDeviceProperties2 properties = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};

    interop->lpVtbl->GetVulkanInstance(interop, NULL, NULL);
    gpu->lpVtbl->GetVulkanHandles(gpu, NULL, NULL);
    interop->lpVtbl->GetVulkanInstance(interop, &instances[0], &get_proc_addr);
    gpu->lpVtbl->GetVulkanHandles(gpu, &instances[1], &device);
    assert_ptr_equal(instances[0], instances[1]);
    ((PFN_vkGetPhysicalDeviceProperties2)get_proc_addr(instances[0], "vkGetPhysicalDeviceProperties2"))(
        device, &properties);
    assert_int_equal(properties.properties.deviceName[0], describe_adapter(factory, 0).Description[0]);
    assert_cleared(IDXGIAdapter4_QueryInterface(basic, &IID_IDXGIVkInteropAdapter, &out), E_NOINTERFACE);
    rig_release(basic);
    rig_release(gpu);
    rig_release(interop);
}

static void the_hdr_state_belongs_to_the_process(void **state)
{
    const DXGI_HDR_METADATA_HDR10 given = {.RedPrimary = {35400, 14600}, .MaxContentLightLevel = 1000};
    IDXGIFactory7 *second = rig_factory_create();
    IDXGIVkInteropFactory1 *writer = rig_query(second, IDXGIVkInteropFactory1);
    IDXGIVkInteropFactory1 *reader = rig_query(factory, IDXGIVkInteropFactory1);
    DXGI_COLOR_SPACE_TYPE space = DXGI_COLOR_SPACE_CUSTOM;
    DXGI_HDR_METADATA_HDR10 metadata;

    assert_hr(writer->lpVtbl->SetGlobalHDRState(writer, 0, NULL), E_INVALIDARG);
    assert_hr(writer->lpVtbl->SetGlobalHDRState(writer, 0x7000, &given), E_INVALIDARG);
    assert_hr(reader->lpVtbl->GetGlobalHDRState(reader, NULL, &metadata), E_INVALIDARG);
    assert_hr(reader->lpVtbl->GetGlobalHDRState(reader, &space, NULL), E_INVALIDARG);
    assert_hr(reader->lpVtbl->GetGlobalHDRState(reader, &space, &metadata), S_FALSE);
    assert_ok(writer->lpVtbl->SetGlobalHDRState(writer, DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709, &given));
    rig_release(writer);
    assert_released(second);
    assert_ok(reader->lpVtbl->GetGlobalHDRState(reader, &space, &metadata));
    assert_int_equal(space, DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709);
    assert_memory_equal(&metadata, &given, sizeof(given));
    rig_release(reader);
}

static void features_that_a_desktop_has_and_lacks(void **state)
{
    struct rig_device *device = rig_device_create(.layer = RIG_EXAMPLE);
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(device, (DXGI_SWAP_CHAIN_DESC1){64, 64, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL});
    DXGI_SWAP_CHAIN_DESC1 stereo = desc;
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    BOOL tearing = FALSE;

    assert_ok(IDXGIFactory7_CheckFeatureSupport(factory, DXGI_FEATURE_PRESENT_ALLOW_TEARING, &tearing,
                                                sizeof(BOOL)));
    assert_int_equal(tearing, TRUE);
    assert_false(IDXGIFactory7_IsWindowedStereoEnabled(factory));
    stereo.Stereo = TRUE;
    assert_cleared(IDXGIFactory7_CreateSwapChainForHwnd(factory, device->object, window, &stereo, NULL, NULL,
                                                        (IDXGISwapChain1 **)&out),
                   DXGI_ERROR_UNSUPPORTED);
    assert_cleared(IDXGIFactory7_CreateSwapChainForCoreWindow(factory, device->object, (IUnknown *)adapter,
                                                              &desc, NULL, (IDXGISwapChain1 **)&out),
                   DXGI_ERROR_INVALID_CALL);
    rig_window_destroy(window);
    rig_device_destroy(device);
}

static void enumerating_with_bad_arguments(void **state)
{
    const LUID known = describe_adapter(factory, 0).AdapterLuid;
    const IID *const iid = &IID_IDXGIAdapter;

    assert_hr(IDXGIFactory7_EnumAdapters(factory, 0, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_EnumAdapters1(factory, 0, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_EnumAdapterByLuid(factory, known, iid, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_EnumWarpAdapter(factory, iid, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_EnumAdapterByGpuPreference(factory, 0, -1, iid, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CreateSoftwareAdapter(factory, NULL, NULL), DXGI_ERROR_INVALID_CALL);
    assert_cleared(IDXGIFactory7_EnumAdapters(factory, UINT_MAX, (IDXGIAdapter **)&out),
                   DXGI_ERROR_NOT_FOUND);
    assert_cleared(IDXGIFactory7_EnumAdapters1(factory, UINT_MAX, (IDXGIAdapter1 **)&out),
                   DXGI_ERROR_NOT_FOUND);
    assert_cleared(IDXGIFactory7_EnumAdapterByLuid(factory, (LUID){0}, iid, &out), DXGI_ERROR_NOT_FOUND);
    assert_cleared(IDXGIFactory7_EnumAdapterByLuid(factory, known, NULL, &out), E_INVALIDARG);
    assert_cleared(IDXGIFactory7_EnumWarpAdapter(factory, &IID_IDXGIOutput, &out), E_NOINTERFACE);
    assert_cleared(IDXGIFactory7_EnumAdapterByGpuPreference(factory, 0, 3, iid, &out),
                   DXGI_ERROR_INVALID_CALL);
    assert_cleared(IDXGIFactory7_EnumAdapterByGpuPreference(factory, UINT_MAX, 2, iid, &out),
                   DXGI_ERROR_NOT_FOUND);
    assert_cleared(IDXGIFactory7_CreateSoftwareAdapter(factory, NULL, (IDXGIAdapter **)&out),
                   DXGI_ERROR_INVALID_CALL);
}

static void a_factory_with_bad_arguments(void **state)
{
    const DXGI_FEATURE tearing = DXGI_FEATURE_PRESENT_ALLOW_TEARING;
    BOOL answers[2] = {7, 7};
    LUID luid = {1, 1};

    assert_hr(IDXGIFactory7_QueryInterface(factory, &IID_IUnknown, NULL), E_POINTER);
    assert_cleared(IDXGIFactory7_QueryInterface(factory, NULL, &out), E_INVALIDARG);
    assert_hr(IDXGIFactory7_GetParent(factory, &IID_IUnknown, NULL), E_INVALIDARG);
    assert_hr(IDXGIFactory7_CheckFeatureSupport(factory, -1, answers, 4), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CheckFeatureSupport(factory, tearing, NULL, 4), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CheckFeatureSupport(factory, tearing, answers, 3), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CheckFeatureSupport(factory, tearing, answers, 8), DXGI_ERROR_INVALID_CALL);
    assert_int_equal(answers[0], 7);
    assert_hr(IDXGIFactory7_GetSharedResourceAdapterLuid(factory, NULL, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_GetSharedResourceAdapterLuid(factory, answers, &luid), E_INVALIDARG);
    assert_int_equal(luid_value(luid), 0);
    assert_hr(IDXGIFactory7_GetWindowAssociation(factory, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_MakeWindowAssociation(factory, NULL, UINT_MAX), DXGI_ERROR_INVALID_CALL);

    assert_hr(IDXGIFactory7_CreateSwapChain(factory, NULL, NULL, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CreateSwapChainForHwnd(factory, NULL, NULL, NULL, NULL, NULL, NULL),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CreateSwapChainForCoreWindow(factory, NULL, NULL, NULL, NULL, NULL),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_CreateSwapChainForComposition(factory, NULL, NULL, NULL, NULL),
              DXGI_ERROR_INVALID_CALL);
}

static void an_adapter_with_bad_arguments(void **state)
{
    LARGE_INTEGER version = {.QuadPart = 7};
    DXGI_QUERY_VIDEO_MEMORY_INFO info;
    IVkDxgiAdapter *layer = rig_query(adapter, IVkDxgiAdapter);
    const struct wine_adapter_vtbl *wine = (const struct wine_adapter_vtbl *)adapter->lpVtbl;

    assert_hr(IDXGIAdapter4_GetParent(adapter, &IID_IUnknown, NULL), E_INVALIDARG);
    assert_cleared(IDXGIAdapter4_GetParent(adapter, NULL, &out), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_EnumOutputs(adapter, 0, NULL), E_INVALIDARG);
    assert_cleared(IDXGIAdapter4_EnumOutputs(adapter, UINT_MAX, (IDXGIOutput **)&out), DXGI_ERROR_NOT_FOUND);
    assert_hr(IDXGIAdapter4_GetDesc(adapter, NULL), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_GetDesc1(adapter, NULL), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_GetDesc2(adapter, NULL), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_GetDesc3(adapter, NULL), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_CheckInterfaceSupport(adapter, NULL, &version), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_CheckInterfaceSupport(adapter, &IID_ID3D11Device, &version),
              DXGI_ERROR_UNSUPPORTED);
    assert_int_equal(version.QuadPart, 7);
    assert_ok(IDXGIAdapter4_CheckInterfaceSupport(adapter, &IID_ID3D10Device, NULL));
    assert_hr(IDXGIAdapter4_QueryVideoMemoryInfo(adapter, 0, 0, NULL), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_QueryVideoMemoryInfo(adapter, 1, 0, &info), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_QueryVideoMemoryInfo(adapter, 0, -1, &info), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_SetVideoMemoryReservation(adapter, UINT_MAX, 0, 0), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_SetVideoMemoryReservation(adapter, 0, 2, 0), E_INVALIDARG);
    assert_hr(IDXGIAdapter4_SetVideoMemoryReservation(adapter, 0, 0, UINT64_MAX), DXGI_ERROR_INVALID_CALL);
    assert_hr(wine->get_adapter_info(adapter, NULL), E_INVALIDARG);
    assert_hr(layer->lpVtbl->GetInfo(layer, NULL), E_INVALIDARG);
    assert_hr(layer->lpVtbl->GetInfo(layer, &(VkDxgiAdapterInfo){.size = 4}), E_INVALIDARG);
    rig_release(layer);
}

/* Each way to register an event, and to undo that. */
enum { STEREO, OCCLUSION, ADAPTERS, BUDGET, TEARDOWN, KIND_COUNT };

static HRESULT register_event(int kind, HANDLE event, DWORD *cookie)
{
    const IDXGIFactory7Vtbl *f = factory->lpVtbl;
    const IDXGIAdapter4Vtbl *a = adapter->lpVtbl;

    switch (kind) {
    case STEREO:
        return f->RegisterStereoStatusEvent(factory, event, cookie);
    case OCCLUSION:
        return f->RegisterOcclusionStatusEvent(factory, event, cookie);
    case ADAPTERS:
        return f->RegisterAdaptersChangedEvent(factory, event, cookie);
    case BUDGET:
        return a->RegisterVideoMemoryBudgetChangeNotificationEvent(adapter, event, cookie);
    default:
        return a->RegisterHardwareContentProtectionTeardownStatusEvent(adapter, event, cookie);
    }
}

static HRESULT unregister_everywhere(DWORD cookie)
{
    IDXGIFactory7_UnregisterStereoStatus(factory, cookie);
    IDXGIFactory7_UnregisterOcclusionStatus(factory, cookie);
    IDXGIAdapter4_UnregisterVideoMemoryBudgetChangeNotification(adapter, cookie);
    IDXGIAdapter4_UnregisterHardwareContentProtectionTeardownStatus(adapter, cookie);
    return IDXGIFactory7_UnregisterAdaptersChangedEvent(factory, cookie);
}

static void events_are_checked_and_get_their_own_cookies(void **state)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    HANDLE wrong[] = {NULL, INVALID_HANDLE_VALUE, (HANDLE)&event, CreateMutexW(NULL, FALSE, NULL)};
    DWORD last = 0;

    for (int kind = 0; kind < KIND_COUNT; kind++) {
        DWORD cookie;

        rig_context("kind %d", kind);
        for (size_t i = 0; i < COUNT_OF(wrong); i++) {
            cookie = 7;
            assert_hr(register_event(kind, wrong[i], &cookie), DXGI_ERROR_INVALID_CALL);
            assert_int_equal(cookie, 0);
        }
        assert_hr(register_event(kind, event, NULL), DXGI_ERROR_INVALID_CALL);
        assert_ok(register_event(kind, event, &cookie));
        assert_true(cookie && cookie != last);
        assert_int_equal(WaitForSingleObject(event, 0), kind == BUDGET ? WAIT_OBJECT_0 : WAIT_TIMEOUT);
        assert_hr(unregister_everywhere(cookie), kind == ADAPTERS ? S_OK : DXGI_ERROR_INVALID_CALL);
        assert_hr(unregister_everywhere(cookie), DXGI_ERROR_INVALID_CALL);
        ResetEvent(event);
        last = cookie;
    }
    CloseHandle(wrong[3]);
    CloseHandle(event);
}

static void one_occlusion_event_cannot_be_registered_twice(void **state)
{
    HANDLE events[] = {CreateEventW(NULL, FALSE, FALSE, NULL), CreateEventW(NULL, FALSE, FALSE, NULL)};
    DWORD cookies[3];

    assert_ok(register_event(OCCLUSION, events[0], &cookies[0]));
    assert_hr(register_event(OCCLUSION, events[0], &cookies[1]), DXGI_ERROR_INVALID_CALL);
    assert_int_equal(cookies[1], 0);
    assert_ok(register_event(OCCLUSION, events[1], &cookies[1]));
    IDXGIFactory7_UnregisterOcclusionStatus(factory, cookies[0]);
    assert_ok(register_event(OCCLUSION, events[0], &cookies[0]));

    CloseHandle(events[0]); /* The next event gets the same handle value. */
    events[0] = CreateEventW(NULL, FALSE, FALSE, NULL);
    assert_ok(register_event(OCCLUSION, events[0], &cookies[2]));
    for (size_t i = 0; i < COUNT_OF(cookies); i++)
        IDXGIFactory7_UnregisterOcclusionStatus(factory, cookies[i]);
    CloseHandle(events[0]);
    CloseHandle(events[1]);
}

static void windows_are_checked_and_get_cookies(void **state)
{
    __typeof__(factory->lpVtbl->RegisterStereoStatusWindow) const methods[] = {
        factory->lpVtbl->RegisterStereoStatusWindow, factory->lpVtbl->RegisterOcclusionStatusWindow};
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);

    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        DWORD cookie = 7;

        assert_hr(methods[i](factory, NULL, WM_USER, &cookie), DXGI_ERROR_INVALID_CALL);
        assert_int_equal(cookie, 0);
        assert_hr(methods[i](factory, window, WM_USER, NULL), DXGI_ERROR_INVALID_CALL);
        assert_ok(methods[i](factory, window, WM_USER, &cookie));
        assert_int_not_equal(cookie, 0);
    }
    rig_window_destroy(window);
}

static bool a_new_factory_is_current(void)
{
    IDXGIFactory7 *fresh = rig_factory_create();
    const BOOL current = IDXGIFactory7_IsCurrent(fresh);

    assert_released(fresh);
    return current;
}

static void a_change_of_mode_outdates_the_factory(void **state)
{
    DEVMODEW mode = {.dmSize = sizeof(mode),
                     .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT,
                     .dmPelsWidth = 1024,
                     .dmPelsHeight = 768};
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    DWORD cookie;

    assert_ok(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, event, &cookie));
    assert_quiet(event);
    assert_true(IDXGIFactory7_IsCurrent(factory));
    assert_int_equal(ChangeDisplaySettingsW(&mode, CDS_FULLSCREEN), DISP_CHANGE_SUCCESSFUL);
    /* Wine's desktop process records the displays too, so the change may take a moment to show. */
    expect_soon(GetSystemMetrics(SM_CXSCREEN) == 1024 && !IDXGIFactory7_IsCurrent(factory));
    const DWORD wait = WaitForSingleObject(event, RIG_PATIENCE_MS);
    ChangeDisplaySettingsW(NULL, 0); /* which Wine 10.0 may fail to do on a busy machine */

    assert_int_equal(wait, WAIT_OBJECT_0);
    assert_false(IDXGIFactory7_IsCurrent(factory)); /* for good */
    expect_soon(a_new_factory_is_current());
    CloseHandle(event);
}

/* cmocka's assertions belong to one thread, so this gives the count of what went wrong. */
static DWORD WINAPI use_everything(void *parameter)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    GUID name = {GetCurrentThreadId(), 0, 0, {0}};
    DWORD wrong = 0;

    for (UINT i = 0; i < 100; i++) {
        IDXGIFactory1 *own = NULL;
        IDXGIAdapter *listed = NULL;
        IDXGIOutput *output = NULL;
        UINT value = 0;
        UINT size = sizeof(value);
        DWORD cookie = 0;

        wrong += FAILED(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&own));
        wrong += FAILED(IDXGIFactory7_EnumAdapters(factory, i % 2, &listed));
        wrong += FAILED(IDXGIAdapter4_EnumOutputs(adapter, 0, &output));
        wrong += FAILED(IDXGIFactory7_SetPrivateDataInterface(factory, &some_name, (IUnknown *)own));
        wrong += FAILED(IDXGIFactory7_SetPrivateData(factory, &name, sizeof(i), &i));
        wrong += FAILED(IDXGIFactory7_GetPrivateData(factory, &name, &size, &value)) || value != i;
        wrong += FAILED(register_event((int)(i % KIND_COUNT), event, &cookie));
        wrong += !IDXGIFactory7_IsCurrent(factory);
        wrong += SUCCEEDED(unregister_everywhere(cookie)) != (i % KIND_COUNT == ADAPTERS);
        wrong += rig_release(output) + rig_release(listed);
        rig_release(own);
    }
    CloseHandle(event);
    return wrong;
}

static void threads_share_a_factory(void **state)
{
    HANDLE threads[THREAD_COUNT];

    for (size_t i = 0; i < THREAD_COUNT; i++)
        threads[i] = CreateThread(NULL, 0, use_everything, NULL, 0, NULL);
    for (size_t i = 0; i < THREAD_COUNT; i++) {
        DWORD wrong = 1;

        assert_fires(threads[i]);
        GetExitCodeThread(threads[i], &wrong);
        CloseHandle(threads[i]);
        assert_int_equal(wrong, 0);
    }
}

static struct {
    IDXGIFactory7 *doomed;
    ULONG left;
    HRESULT results[3];
    void *made[3];
} within;

__declspec(dllexport) void in_dll_main(void);

void in_dll_main(void)
{
    within.results[0] = CreateDXGIFactory(&IID_IDXGIFactory, &within.made[0]);
    within.results[1] = CreateDXGIFactory1(&IID_IDXGIFactory, &within.made[1]);
    within.results[2] = CreateDXGIFactory2(0, &IID_IDXGIFactory, &within.made[2]);
    Sleep(300); /* The notification thread polls meanwhile, and may come to wait for the loader's lock. */
    within.left = rig_release(within.doomed);
}

static void dll_main_may_release_a_factory_but_not_make_one(void **state)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    DWORD cookie;

    memset(&within, 0xcc, sizeof(within));
    within.doomed = rig_factory_create();
    /* This starts a thread, which cannot end while DllMain runs. */
    assert_ok(IDXGIFactory7_RegisterAdaptersChangedEvent(within.doomed, event, &cookie));
    Sleep(100); /* Nor could it start then. */
    assert_true(FreeLibrary(LoadLibraryA("in_dll_main.dll")));
    for (size_t i = 0; i < COUNT_OF(within.made); i++) {
        assert_hr(within.results[i], DXGI_ERROR_INVALID_CALL);
        assert_null(within.made[i]);
    }
    assert_int_equal(within.left, 0);
    CloseHandle(event);
}

#define factory_test(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        factory_test(every_version_has_one_identity),
        factory_test(a_child_keeps_its_parents),
        factory_test(private_data_lasts_as_long_as_its_object),
        factory_test(the_descriptions_agree),
        factory_test(outputs_agree_with_the_display_configuration),
        factory_test(devices_are_made_on_basic_render),
        factory_test(the_interop_handles_are_alive),
        factory_test(the_hdr_state_belongs_to_the_process),
        factory_test(features_that_a_desktop_has_and_lacks),
        factory_test(enumerating_with_bad_arguments),
        factory_test(a_factory_with_bad_arguments),
        factory_test(an_adapter_with_bad_arguments),
        factory_test(events_are_checked_and_get_their_own_cookies),
        factory_test(one_occlusion_event_cannot_be_registered_twice),
        factory_test(windows_are_checked_and_get_cookies),
        factory_test(threads_share_a_factory),
        factory_test(dll_main_may_release_a_factory_but_not_make_one),
        factory_test(each_export_makes_a_new_factory),
        factory_test(a_change_of_mode_outdates_the_factory),
    };

    return rig_run_tests(tests);
}
