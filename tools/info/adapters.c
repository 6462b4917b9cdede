/* The adapters in each order, with their outputs and modes. */
#include "info.h"

#include <stdlib.h>
#include <wchar.h>

#define VENDOR_MICROSOFT 0x1414 /* Basic Render */

IDXGIFactory2 *factory_open(void)
{
    typedef HRESULT WINAPI create_function(REFIID iid, void **out);
    IDXGIFactory2 *factory = NULL;

    report_step("making a factory");
    create_function *create = IMPORT(create_function *, LoadLibraryW(L"dxgi.dll"), "CreateDXGIFactory1");
    const HRESULT hr = create ? create(&IID_IDXGIFactory2, (void **)&factory) : E_NOTIMPL;

    if (!create)
        report_problem(
            CAUSE_DXGI_DLL,
            "No dxgi.dll can be loaded, so no Direct3D 10, 11 or 12 game starts. Install vkdxgi, and "
            "see that WINEDLLOVERRIDES has dxgi=n,b.");
    else if (FAILED(hr))
        report_problem(CAUSE_DRIVER,
                       "dxgi.dll makes no factory (%#lx). Install your GPU's %d-bit Vulkan driver.", hr,
                       BITS);
    return factory;
}

static void show_modes(IDXGIOutput *output)
{
    UINT count = 0;

    IDXGIOutput_GetDisplayModeList(output, DXGI_FORMAT_R8G8B8A8_UNORM, 0, &count, NULL);
    DXGI_MODE_DESC *modes = calloc((size_t)count + 1, sizeof(*modes));
    if (!modes ||
        FAILED(IDXGIOutput_GetDisplayModeList(output, DXGI_FORMAT_R8G8B8A8_UNORM, 0, &count, modes)))
        count = 0;
    report_list("modes");
    for (const DXGI_MODE_DESC *mode = modes; count && mode < modes + count; mode++)
        report_text(NULL, "%ux%u@%.5g", mode->Width, mode->Height,
                    (double)mode->RefreshRate.Numerator / MAX(mode->RefreshRate.Denominator, 1));
    report_end();
    if (!count)
        report_problem(CAUSE_MODES, "A monitor has no display modes. Check the setting forceRefreshRate.");
    free(modes);
}

static void show_output(IDXGIOutput *output)
{
    DXGI_OUTPUT_DESC desc = {0};
    DXGI_OUTPUT_DESC1 color = {0};
    IDXGIOutput6 *latest;

    IDXGIOutput_GetDesc(output, &desc);
    if (SUCCEEDED(IDXGIOutput_QueryInterface(output, &IID_IDXGIOutput6, (void **)&latest)))
        IDXGIOutput6_GetDesc1(latest, &color);

    const RECT area = desc.DesktopCoordinates;
    report_object(NULL);
    report_text("name", "%s", narrow(desc.DeviceName));
    report_text("area", "%ldx%ld%+ld%+ld", area.right - area.left, area.bottom - area.top, area.left,
                area.top);
    report_flag("hdr", color.ColorSpace == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020);
    show_modes(output);
    report_end();
}

static void advise_on_first(const DXGI_ADAPTER_DESC1 *desc, UINT outputs)
{
    if (desc->VendorId == VENDOR_MICROSOFT)
        report_problem(
            CAUSE_DRIVER,
            "No GPU is listed. Install your GPU's %d-bit Vulkan driver, and see that vulkaninfo shows "
            "it and that no DXVK_FILTER_DEVICE_* variable hides it.",
            BITS);
    else if (wcsstr(desc->Description, L"llvmpipe"))
        report_note(
            "The first adapter draws on the CPU, slowly. If there is a GPU, install its %d-bit Vulkan "
            "driver.",
            BITS);
    if (!outputs)
        report_problem(CAUSE_DISPLAY,
                       "The first adapter has no monitor. See that Wine can reach your display (DISPLAY).");
}

static void show_adapter(IDXGIAdapter1 *adapter, bool first)
{
    DXGI_ADAPTER_DESC1 desc = {0};
    LARGE_INTEGER driver = {0};
    IDXGIOutput *output;
    UINT count = 0;

    IDXGIAdapter1_GetDesc1(adapter, &desc);
    IDXGIAdapter1_CheckInterfaceSupport(adapter, &IID_IDXGIDevice, &driver);
    report_object(NULL);
    report_text("name", "%s", narrow(desc.Description));
    report_text("pci_id", "%04x:%04x", desc.VendorId, desc.DeviceId);
    report_text("luid", "%08lx:%08lx", desc.AdapterLuid.HighPart, desc.AdapterLuid.LowPart);
    report_text("driver", "%u.%u.%u.%u", HIWORD(driver.HighPart), LOWORD(driver.HighPart),
                HIWORD(driver.LowPart), LOWORD(driver.LowPart));
    report_number("video_mib", (int64_t)(desc.DedicatedVideoMemory >> 20));
    report_number("shared_mib", (int64_t)(desc.SharedSystemMemory >> 20));
    report_flag("software", desc.Flags & DXGI_ADAPTER_FLAG_SOFTWARE);
    report_list("outputs");
    for (; SUCCEEDED(IDXGIAdapter1_EnumOutputs(adapter, count, &output)); count++)
        show_output(output);
    report_end();
    report_end();
    if (first)
        advise_on_first(&desc, count);
}

static void show_order(IDXGIFactory6 *factory, const char *key, DXGI_GPU_PREFERENCE preference)
{
    DXGI_ADAPTER_DESC1 desc = {0};
    IDXGIAdapter1 *adapter;

    report_list(key);
    for (UINT i = 0; SUCCEEDED(IDXGIFactory6_EnumAdapterByGpuPreference(
             factory, i, preference, &IID_IDXGIAdapter1, (void **)&adapter));
         i++) {
        IDXGIAdapter1_GetDesc1(adapter, &desc);
        report_text(NULL, "%s", narrow(desc.Description));
    }
    report_end();
}

/* Without a display Wine still makes up a monitor, but it cannot make a window. */
static void check_display(void)
{
    report_step("making a window");
    if (!CreateWindowW(L"static", NULL, WS_POPUP, 0, 0, 1, 1, NULL, NULL, NULL, NULL))
        report_problem(
            CAUSE_DISPLAY,
            "No window can be made. See that Wine can reach your display (DISPLAY or WAYLAND_DISPLAY).");
}

/* Nothing is released: the process ends here. */
void probe_adapters(void)
{
    check_display();

    IDXGIFactory2 *factory = factory_open();
    IDXGIFactory6 *latest;
    IDXGIAdapter1 *adapter;
    UINT count = 0;

    if (!factory)
        return;
    report_step("listing the adapters");
    report_list("adapters");
    for (; SUCCEEDED(IDXGIFactory2_EnumAdapters1(factory, count, &adapter)); count++)
        show_adapter(adapter, count == 0);
    report_end();
    if (!count)
        advise_on_first(&(DXGI_ADAPTER_DESC1){.VendorId = VENDOR_MICROSOFT}, 1);
    if (SUCCEEDED(IDXGIFactory2_QueryInterface(factory, &IID_IDXGIFactory6, (void **)&latest))) {
        show_order(latest, "high_performance_order", DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE);
        show_order(latest, "minimum_power_order", DXGI_GPU_PREFERENCE_MINIMUM_POWER);
    }
}
