/* Machines with several GPUs, played by the stand-in Vulkan loader. Each test loads dxgi.dll anew, and ends
 * by checking that it has leaked nothing. */
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#include "adapters/walk.h"
#include "base/util.h"
#include "dxgi/common/interop_interfaces.h"
#include "standin/control.h"

#define EXTERNAL_BUS "fade:05:00.0"
#define VERSION(a, b, c, d) ((uint64_t)(a) << 48 | (uint64_t)(b) << 32 | (uint64_t)(c) << 16 | (uint64_t)(d))

/* A test names GPUs by their first letters. */
static const struct standin_gpu catalogue[] = {
    {"CPU", VK_PHYSICAL_DEVICE_TYPE_CPU, 0x10005, 0, 1, {0x101, 0}, 2 * GIB, .vulkan_1_0 = false},
    {"Integrated",
     VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU,
     0x8086,
     0x9a49,
     2,
     {0x102, 0},
     .local_heap = 24 * GIB},
    {"Discrete",
     VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU,
     0x1002,
     0x744c,
     3,
     {0x103, 0},
     8 * GIB,
     15 * GIB,
     .budget = 6 * GIB,
     .usage = GIB},
    {"Nvidia", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, 0x10de, 0x2684, 4, {0x104, 0}, .local_heap = 10 * GIB},
    {"X", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, 0x1002, 0x7480, 5, {0x105, 0}, .local_heap = 6 * GIB},
    {"Old", VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU, 0x1af4, 0x1050, 6, {0}, GIB, .vulkan_1_0 = true},
};

static HMODULE dxgi;
static struct standin *vk;
static struct heap_watch *heap;
static IDXGIFactory7 *factory;
static HANDLE event;
static const char *variable;

static void plug(const char *letters)
{
    for (; *letters; letters++) {
        const struct standin_gpu *gpu = catalogue;

        while (gpu->name[0] != *letters)
            gpu++;
        vk->gpus[vk->gpu_count] = *gpu;
        vk->gpu_count++;
    }
}

static HRESULT try_factory(void **out)
{
    return IMPORT(__typeof__(CreateDXGIFactory1) *, dxgi, "CreateDXGIFactory1")(&IID_IDXGIFactory7, out);
}

static void renew_factory(void)
{
    rig_release(factory);
    assert_ok(try_factory((void **)&factory));
}

static void start_on(const char *letters)
{
    plug(letters);
    renew_factory();
    assert_sound_list(factory);
}

static void set_variable(const char *name, const char *value)
{
    variable = name;
    SetEnvironmentVariableA(name, value);
}

/* Basic Render is M. */
static void assert_order(DXGI_GPU_PREFERENCE preference, const char *expected)
{
    char letters[32] = "";
    IDXGIAdapter *adapter;

    for (UINT i = 0; !IDXGIFactory7_EnumAdapterByGpuPreference(factory, i, preference, &IID_IDXGIAdapter,
                                                               (void **)&adapter);
         i++) {
        DXGI_ADAPTER_DESC desc;

        assert_ok(IDXGIAdapter_GetDesc(adapter, &desc));
        assert_released(adapter);
        letters[i] = (char)desc.Description[0];
        if (preference == DXGI_GPU_PREFERENCE_UNSPECIFIED)
            assert_same_luid(describe_adapter(factory, i).AdapterLuid, desc.AdapterLuid);
    }
    assert_string_equal(letters, expected);
}

static void assert_orders(const char *usual, const char *minimum_power, const char *high_performance)
{
    assert_order(DXGI_GPU_PREFERENCE_UNSPECIFIED, usual);
    assert_order(DXGI_GPU_PREFERENCE_MINIMUM_POWER, minimum_power);
    assert_order(DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE, high_performance);
}

static int set_up(void **state)
{
    dxgi = LoadLibraryA("dxgi.dll");
    vk = standin_attach(dxgi);
    heap = heap_attach(dxgi);
    *vk = (struct standin){.fake = true, .watched = dxgi, .calls_of = vk->calls_of, .live = vk->live};
    event = CreateEventW(NULL, FALSE, FALSE, NULL);
    return 0;
}

static int tear_down(void **state)
{
    const ULONG left = rig_release(factory);

    factory = NULL;
    if (variable)
        SetEnvironmentVariableA(variable, NULL);
    CloseHandle(event);
    rig_context("%s", "");
    const LONG calls = vk->calls;
    FreeLibrary(dxgi);
    assert_int_equal(left, 0);
    expect_soon(!GetModuleHandleA("dxgi.dll"));
    /* DllMain does not call Vulkan. It leaves the instance for the next load, which is the next test's. */
    assert_int_equal(vk->calls, calls);
    assert_in_range(vk->live, 0, 1);
    assert_int_equal(heap->live, 0);
    assert_null(vk->misuse);
    return 0;
}

/* Sends the kernel's file for the GPU X to one of the test's, still by its Unix path. */
static HANDLE WINAPI open_fake_sysfs(const char *path, DWORD access, DWORD sharing,
                                     SECURITY_ATTRIBUTES *security, DWORD creation, DWORD flags,
                                     HANDLE template)
{
    char redirected[MAX_PATH];

    if (!strcmp(path, "\\\\?\\unix\\sys\\bus\\pci\\devices\\" EXTERNAL_BUS "\\removable")) {
        char *host = IMPORT(char *(*)(const WCHAR *), GetModuleHandleA("kernel32.dll"),
                            "wine_get_unix_file_name")(L"removable");

        (void)snprintf(redirected, sizeof(redirected), "\\\\?\\unix%s", host);
        HeapFree(GetProcessHeap(), 0, host);
        for (char *slash = redirected; (slash = strchr(slash, '/'));)
            *slash = '\\';
        path = redirected;
    }
    return CreateFileA(path, access, sharing, security, creation, flags, template);
}

static void mark_x_as(const char *mark)
{
    FILE *file = fopen("removable", "wb");

    assert_true(file && fputs(mark, file) >= 0 && !fclose(file));
    patch_import(dxgi, "CreateFileA", (void (*)(void))open_fake_sysfs);
}

static void a_laptop_with_an_external_gpu(void **state)
{
    mark_x_as("removable\n");
    plug("CIDX");
    vk->gpus[1].luid = display_luid(L"\\\\.\\DISPLAY1");
    start_on("");
    assert_orders("XIDM", "IDXM", "XDIM");
    assert_int_equal(count_outputs(factory, 0), GetSystemMetrics(SM_CMONITORS));
    assert_int_equal(count_outputs(factory, 1), 0);
}

static void a_laptops_discrete_gpu_is_first_and_has_the_panel(void **state)
{
    plug("ID");
    vk->gpus[0].luid = display_luid(L"\\\\.\\DISPLAY1");
    start_on("");
    assert_orders("DIM", "IDM", "DIM");
    assert_int_equal(count_outputs(factory, 0), GetSystemMetrics(SM_CMONITORS));
    assert_int_equal(count_outputs(factory, 1), 0);
}

/* This reads the real d3d11.dll beside the program. */
static void gpus_that_this_dxvk_would_skip_are_not_listed(void **state)
{
    plug("OIDN");
    vk->gpus[1].modern = vk->gpus[2].modern = vk->gpus[2].lacks_8_bit = true;
    start_on("");
    assert_order(DXGI_GPU_PREFERENCE_UNSPECIFIED, rig_dxvk_version() >= 3 ? "IM" : "DNIM");
}

static void dxvks_setting_hides_the_integrated_gpu(void **state)
{
    set_variable("DXVK_CONFIG", "dxvk.hideIntegratedGraphics = True");
    start_on("ID");
    assert_orders("DM", "DM", "DM");
}

static void nvk_is_told_from_nvidias_driver(void **state)
{
    set_variable("DXVK_CONFIG", "dxgi.hideNvkGpu = False");
    plug("NN");
    vk->gpus[0].driver = VK_DRIVER_ID_NVIDIA_PROPRIETARY;
    vk->gpus[1].driver = VK_DRIVER_ID_MESA_NVK;
    start_on("");
    assert_int_equal(describe_adapter(factory, 0).VendorId, 0x1002);
    assert_int_equal(describe_adapter(factory, 1).VendorId, 0x10de);
}

static void a_fixed_gpu_is_discrete(void **state)
{
    mark_x_as("fixed\n");
    start_on("IDX");
    assert_orders("DXIM", "IDXM", "DXIM");
}

static void monitors_that_match_no_gpu_go_to_the_first(void **state)
{
    start_on("CID");
    assert_orders("DIM", "IDM", "DIM");
    assert_int_equal(count_outputs(factory, 0), GetSystemMetrics(SM_CMONITORS));
    assert_same_luid(describe_adapter(factory, 0).AdapterLuid, catalogue[2].luid);
    assert_same_luid(describe_adapter(factory, 1).AdapterLuid, catalogue[1].luid);
}

static void a_lone_cpu_device_is_adapter_0(void **state)
{
    start_on("C");
    assert_orders("CM", "CM", "CM");
    assert_same_luid(describe_adapter(factory, 0).AdapterLuid, catalogue[0].luid);
}

static void basic_render_is_backed_by_the_cpu_device(void **state)
{
    VkDxgiAdapterInfo info = {.size = sizeof(info)};
    struct wine_adapter_info wine;

    start_on("DC");
    IDXGIAdapter4 *basic = get_adapter(factory, 1);
    IVkDxgiAdapter *layer = rig_query(basic, IVkDxgiAdapter);
    assert_ok(layer->lpVtbl->GetInfo(layer, &info));
    assert_int_equal(info.device_uuid[0], catalogue[0].id);
    assert_int_equal(info.driver_uuid[VK_UUID_SIZE - 1], catalogue[0].id);
    assert_ok(((const struct wine_adapter_vtbl *)basic->lpVtbl)->get_adapter_info(basic, &wine));
    assert_memory_equal(&wine.device_uuid, info.device_uuid, VK_UUID_SIZE);
    assert_int_equal(wine.vendor_id, catalogue[0].vendor_id);
    rig_release(layer);
    assert_released(basic);
}

static void a_loader_without_devices_gives_two_basic_adapters(void **state)
{
    start_on("");
    assert_orders("MM", "MM", "MM");
}

static void more_gpus_than_fit_and_all_alike(void **state)
{
    start_on("DDDDDDDDDDDDDDDDDDDD");
    assert_int_equal(count_adapters(factory), 17);
    assert_same_luid(describe_adapter(factory, 0).AdapterLuid, catalogue[2].luid);
}

static void a_game_that_picks_the_most_memory_gets_the_card(void **state)
{
    start_on("ID");
    assert_int_equal(describe_adapter(factory, 0).DedicatedVideoMemory, 8 * GIB - 32 * MIB);
    assert_int_equal(describe_adapter(factory, 0).SharedSystemMemory, 15 * GIB);
    assert_int_equal(describe_adapter(factory, 1).DedicatedVideoMemory, 512 * MIB);
}

static void assert_nvidia_appears_as(UINT vendor, UINT device, uint64_t expected_version)
{
    LARGE_INTEGER version;

    start_on("N");
    IDXGIAdapter4 *adapter = get_adapter(factory, 0);
    assert_ok(IDXGIAdapter4_CheckInterfaceSupport(adapter, &IID_IDXGIDevice, &version));
    assert_released(adapter);
    assert_int_equal(version.QuadPart, expected_version);
    assert_int_equal(describe_adapter(factory, 0).VendorId, vendor);
    assert_int_equal(describe_adapter(factory, 0).DeviceId, device);
    assert_same_luid(describe_adapter(factory, 0).AdapterLuid, catalogue[3].luid);
}

static void nvidia_is_disguised(void **state)
{
    assert_nvidia_appears_as(0x1002, 0x73df, VERSION(35, 0, 65535, 65535));
}

static void nvidia_is_itself_with_nvapi(void **state)
{
    set_variable("DXVK_ENABLE_NVAPI", "1");
    assert_nvidia_appears_as(0x10de, 0x2684, VERSION(35, 0, 19, 9999));
}

static void the_users_choice_is_first_in_every_order(void **state)
{
    set_variable("VKDXGI_ADAPTER", "integ");
    start_on("DI");
    assert_orders("IDM", "IDM", "IDM");
}

static void dxvks_filter_hides_the_others(void **state)
{
    set_variable("DXVK_FILTER_DEVICE_NAME", "CPU");
    start_on("DIC");
    assert_orders("CM", "CM", "CM");
}

static void each_adapter_gives_its_own_vulkan_device(void **state)
{
    start_on("CID");
    for (UINT i = 0; i < 2; i++) {
        IDXGIAdapter4 *adapter = get_adapter(factory, i);
        IDXGIVkInteropAdapter *interop = rig_query(adapter, IDXGIVkInteropAdapter);
        VkPhysicalDevice device = NULL;

        interop->lpVtbl->GetVulkanHandles(interop, NULL, &device);
        assert_ptr_equal(device, &vk->gpus[2 - i]);
        rig_release(interop);
        assert_released(adapter);
    }
}

static DXGI_QUERY_VIDEO_MEMORY_INFO query_memory(UINT index, DXGI_MEMORY_SEGMENT_GROUP group)
{
    IDXGIAdapter4 *adapter = get_adapter(factory, index);
    DXGI_QUERY_VIDEO_MEMORY_INFO info;

    assert_ok(IDXGIAdapter4_QueryVideoMemoryInfo(adapter, 0, group, &info));
    assert_released(adapter);
    return info;
}

static void budgets_are_vulkans_and_reservations_the_processes(void **state)
{
    start_on("DN");
    assert_int_equal(query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).Budget, 6 * GIB);
    assert_int_equal(query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).CurrentUsage, GIB);
    assert_int_equal(query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_NON_LOCAL).Budget, 15 * GIB);
    assert_int_equal(query_memory(1, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).Budget, 10 * GIB); /* its heap */

    IDXGIAdapter4 *adapter = get_adapter(factory, 0);
    const UINT64 most = query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).AvailableForReservation;
    assert_ok(IDXGIAdapter4_SetVideoMemoryReservation(adapter, 0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL, most));
    assert_hr(IDXGIAdapter4_SetVideoMemoryReservation(adapter, 0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL, most + 1),
              DXGI_ERROR_INVALID_CALL);
    assert_released(adapter);
    renew_factory();
    assert_int_equal(query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).CurrentReservation, 3 * GIB);
    assert_int_equal(query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_NON_LOCAL).CurrentReservation, 0);
    assert_int_equal(query_memory(1, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).CurrentReservation, 0);
}

static void the_budget_event_fires_at_first_and_on_changes(void **state)
{
    DWORD cookie;

    start_on("D");
    const unsigned threads = count_threads();
    const unsigned handles = count_handles();
    IDXGIAdapter4 *adapter = get_adapter(factory, 0);
    assert_ok(IDXGIAdapter4_RegisterVideoMemoryBudgetChangeNotificationEvent(adapter, event, &cookie));
    assert_fires(event);
    vk->gpus[0].budget -= MIB;
    assert_quiet(event);
    vk->gpus[0].budget -= GIB;
    assert_fires(event);
    IDXGIAdapter4_UnregisterVideoMemoryBudgetChangeNotification(adapter, cookie);
    vk->gpus[0].budget -= GIB;
    assert_quiet(event);
    expect_soon(count_threads() <= threads);
    assert_true(count_handles() <= handles);
    assert_released(adapter);
}

static void a_gpu_comes_and_goes(void **state)
{
    DWORD cookie;

    start_on("I");
    assert_ok(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, event, &cookie));
    assert_quiet(event);
    assert_true(IDXGIFactory7_IsCurrent(factory));
    plug("D");
    assert_fires(event);
    assert_false(IDXGIFactory7_IsCurrent(factory));
    assert_order(DXGI_GPU_PREFERENCE_UNSPECIFIED, "IM"); /* a factory's list never changes */
    assert_quiet(event);

    renew_factory();
    assert_true(IDXGIFactory7_IsCurrent(factory));
    assert_order(DXGI_GPU_PREFERENCE_UNSPECIFIED, "DIM");
    vk->gpu_count--;
    expect_soon(!IDXGIFactory7_IsCurrent(factory));
    renew_factory();
    assert_order(DXGI_GPU_PREFERENCE_UNSPECIFIED, "IM");
}

static void factories_share_one_instance(void **state)
{
    start_on("DI");
    const LONG live = heap->live;
    for (int i = 0; i < 200; i++)
        renew_factory();
    assert_int_equal(vk->made, 1);
    assert_int_equal(heap->live, live);
}

/* Gives whether the call that makes the factory, or an adapter from it, was the one to be refused. */
static bool walk_fails(void)
{
    IDXGIAdapter *adapter = NULL;
    void *made = &made;
    HRESULT hr = try_factory(&made);

    if (SUCCEEDED(hr))
        hr = IDXGIFactory7_EnumAdapters((IDXGIFactory7 *)made, 0, &adapter);
    rig_release(adapter);
    rig_release(made);
    assert_true(hr == S_OK || hr == E_OUTOFMEMORY);
    return FAILED(hr);
}

/* No shortage may be remembered as a machine with fewer GPUs or abilities. */
static void assert_recovered(void)
{
    renew_factory();
    assert_order(DXGI_GPU_PREFERENCE_UNSPECIFIED, "DIM");
    assert_int_equal(query_memory(0, DXGI_MEMORY_SEGMENT_GROUP_LOCAL).Budget, 6 * GIB);
}

static void each_allocation_fails_in_turn(void **state)
{
    unsigned refusals = 0;

    for (LONG n = 1, unused = 0; !unused; n++) {
        tear_down(state);
        set_up(state);
        rig_context("allocation %ld", n);
        plug("DI");
        heap->fail_in = n;
        refusals += walk_fails();
        unused = InterlockedExchange(&heap->fail_in, 0);
        assert_recovered();
    }
    assert_true(refusals >= 3);
}

static void each_vulkan_call_fails_in_turn(void **state)
{
    for (LONG n = 1, unused = 0; !unused; n++) {
        tear_down(state);
        set_up(state);
        rig_context("call %ld", n);
        plug("DI");
        vk->fail_with = VK_ERROR_OUT_OF_HOST_MEMORY;
        vk->fail_in = n;
        const bool refused = walk_fails();
        unused = InterlockedExchange(&vk->fail_in, 0);
        assert_int_equal(refused, !unused);
        assert_recovered();
    }
}

static void a_failed_look_is_no_change(void **state)
{
    start_on("DI");
    vk->fail_with = VK_ERROR_OUT_OF_HOST_MEMORY;
    vk->keep_failing = true;
    vk->fail_in = 1;
    while (!vk->failed)
        assert_true(IDXGIFactory7_IsCurrent(factory));
    assert_true(IDXGIFactory7_IsCurrent(factory));
    assert_false(walk_fails());
}

static void a_broken_driver_gives_two_basic_adapters(void **state)
{
    vk->fail_with = VK_ERROR_INCOMPATIBLE_DRIVER;
    vk->keep_failing = true;
    vk->fail_in = 1;
    start_on("D");
    assert_orders("MM", "MM", "MM");
    assert_cleared(IDXGIFactory7_QueryInterface(factory, &IID_IDXGIVkInteropFactory, &out), E_NOINTERFACE);
}

#define machine_test(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        machine_test(a_laptop_with_an_external_gpu),
        machine_test(a_laptops_discrete_gpu_is_first_and_has_the_panel),
        machine_test(gpus_that_this_dxvk_would_skip_are_not_listed),
        machine_test(dxvks_setting_hides_the_integrated_gpu),
        machine_test(nvk_is_told_from_nvidias_driver),
        machine_test(a_fixed_gpu_is_discrete),
        machine_test(monitors_that_match_no_gpu_go_to_the_first),
        machine_test(a_lone_cpu_device_is_adapter_0),
        machine_test(basic_render_is_backed_by_the_cpu_device),
        machine_test(a_loader_without_devices_gives_two_basic_adapters),
        machine_test(more_gpus_than_fit_and_all_alike),
        machine_test(a_game_that_picks_the_most_memory_gets_the_card),
        machine_test(nvidia_is_disguised),
        machine_test(nvidia_is_itself_with_nvapi),
        machine_test(the_users_choice_is_first_in_every_order),
        machine_test(dxvks_filter_hides_the_others),
        machine_test(each_adapter_gives_its_own_vulkan_device),
        machine_test(budgets_are_vulkans_and_reservations_the_processes),
        machine_test(the_budget_event_fires_at_first_and_on_changes),
        machine_test(a_gpu_comes_and_goes),
        machine_test(factories_share_one_instance),
        machine_test(each_allocation_fails_in_turn),
        machine_test(each_vulkan_call_fails_in_turn),
        machine_test(a_failed_look_is_no_change),
        machine_test(a_broken_driver_gives_two_basic_adapters),
    };

    return rig_run_tests(tests);
}
