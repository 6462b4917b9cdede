#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "outputs/desktop.h"

#define MAX_MODES 1024
#define RGBA DXGI_FORMAT_R8G8B8A8_UNORM
#define WILD_FORMAT ((DXGI_FORMAT)0x7fffffff)

static struct rig *fixture;
static IDXGIOutput6 *output;
static DXGI_MODE_DESC modes[MAX_MODES];
static DXGI_GAMMA_CONTROL gamma;

static int start(void **state)
{
    rig_setup(state);
    fixture = *state;
    output = desktop_output(fixture->device, 0);
    return 0;
}

static int end(void **state)
{
    rig_release(output);
    return rig_teardown(state);
}

static UINT list_modes(DXGI_FORMAT format, UINT flags)
{
    UINT count = MAX_MODES;

    assert_ok(IDXGIOutput6_GetDisplayModeList(output, format, flags, &count, modes));
    return count;
}

static double hertz(DXGI_RATIONAL rate)
{
    return (double)rate.Numerator / rate.Denominator;
}

static void outputs_are_the_monitors(void **state)
{
    const UINT count = GetSystemMetrics(SM_CMONITORS);
    IDXGIOutput *past = (IDXGIOutput *)output;

    assert_int_equal(count, 2);
    for (UINT i = 0; i < count; i++) {
        IDXGIOutput6 *each = desktop_output(fixture->device, i);
        const DXGI_OUTPUT_DESC desc = desktop_describe(each);
        MONITORINFOEXW monitor = {.cbSize = sizeof(monitor)};
        DXGI_OUTPUT_DESC1 desc1;
        IDXGIAdapter *parent;

        assert_true(GetMonitorInfoW(desc.Monitor, (MONITORINFO *)&monitor));
        assert_int_equal(monitor.dwFlags & MONITORINFOF_PRIMARY, i == 0);
        assert_true(EqualRect(&desc.DesktopCoordinates, &monitor.rcMonitor) && desc.AttachedToDesktop);
        assert_int_equal(wcscmp(desc.DeviceName, monitor.szDevice), 0);
        assert_int_equal(desc.Rotation, DXGI_MODE_ROTATION_IDENTITY);
        assert_ok(IDXGIOutput6_GetDesc1(each, &desc1));
        assert_ptr_equal(desc1.Monitor, desc.Monitor);
        assert_ok(IDXGIOutput6_GetParent(each, &IID_IDXGIAdapter, (void **)&parent));
        assert_ptr_equal(parent, fixture->device->adapter);
        rig_release(parent);
        assert_released(each);
    }
    assert_hr(IDXGIAdapter_EnumOutputs(fixture->device->adapter, count, &past), DXGI_ERROR_NOT_FOUND);
    assert_null(past);
}

static void modes_ascend_in_every_display_format(void **state)
{
    static const DXGI_FORMAT formats[] = {RGBA, DXGI_FORMAT_B8G8R8A8_UNORM_SRGB,
                                          DXGI_FORMAT_R10G10B10A2_UNORM, DXGI_FORMAT_R16G16B16A16_FLOAT};
    const UINT count = list_modes(RGBA, 0);

    assert_in_range(count, 3, MAX_MODES);
    for (size_t f = 0; f < ARRAYSIZE(formats); f++) {
        double last = 0;

        assert_int_equal(list_modes(formats[f], 0), count);
        for (const DXGI_MODE_DESC *mode = modes; mode < modes + count; mode++) {
            const double key = mode->Width * 1e8 + mode->Height * 1e3 + hertz(mode->RefreshRate);

            assert_true(key > last);
            assert_int_equal(mode->Format, formats[f]);
            assert_int_equal(mode->Scaling, DXGI_MODE_SCALING_UNSPECIFIED);
            last = key;
        }
    }
    assert_int_equal(list_modes(DXGI_FORMAT_UNKNOWN, 0), 0);
    assert_int_equal(list_modes(WILD_FORMAT, 0), 0);
    assert_in_range(list_modes(RGBA, ~0U), count, MAX_MODES);
}

static void a_short_list_is_not_overrun(void **state)
{
    DXGI_MODE_DESC1 two[2];
    UINT count = 1;

    memset(two, 0xcc, sizeof(two));
    assert_hr(IDXGIOutput6_GetDisplayModeList1(output, RGBA, 0, &count, two), DXGI_ERROR_MORE_DATA);
    assert_int_equal(count, 1);
    assert_int_equal(two[1].Width, 0xcccccccc);
    assert_false(two[0].Stereo);
    assert_ok(IDXGIOutput6_GetDisplayModeList1(output, RGBA, 0, &count, NULL));
    assert_int_equal(count, list_modes(RGBA, 0));
    assert_memory_equal(two, modes, sizeof(*modes));
}

static DXGI_MODE_DESC closest(DXGI_MODE_DESC wanted)
{
    DXGI_MODE_DESC1 both = {0};
    DXGI_MODE_DESC found;

    assert_ok(IDXGIOutput6_FindClosestMatchingMode(output, &wanted, &found, fixture->device->object));
    memcpy(&both, &wanted, sizeof(wanted));
    assert_ok(IDXGIOutput6_FindClosestMatchingMode1(output, &both, &both, fixture->device->object));
    assert_memory_equal(&both, &found, sizeof(found));
    return found;
}

static void the_closest_mode_keeps_what_was_named(void **state)
{
    const UINT count = list_modes(RGBA, 0);
    DXGI_MODE_DESC found;

    for (const DXGI_MODE_DESC *mode = modes; mode < modes + count; mode++) {
        found = closest(*mode);
        assert_memory_equal(&found, mode, sizeof(found));
        found = closest((DXGI_MODE_DESC){mode->Width, mode->Height, {1000, 1}, RGBA, 0, 0});
        assert_true(found.Width == mode->Width && found.Height == mode->Height);
        found = closest((DXGI_MODE_DESC){.RefreshRate = mode->RefreshRate});
        assert_true(hertz(found.RefreshRate) == hertz(mode->RefreshRate));
    }
    found = closest((DXGI_MODE_DESC){0});
    assert_int_equal(found.Width, GetSystemMetrics(SM_CXSCREEN));
    assert_int_equal(found.Format, RGBA);
    found = closest((DXGI_MODE_DESC){~0U, ~0U, {~0U, 0}, RGBA, 99, 99});
    assert_in_range(found.Width, GetSystemMetrics(SM_CXSCREEN), modes[count - 1].Width);

    assert_hr(IDXGIOutput6_FindClosestMatchingMode(output, &(DXGI_MODE_DESC){0}, &found, NULL),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIOutput6_FindClosestMatchingMode(output, (&(DXGI_MODE_DESC){.Width = 640, .Format = RGBA}),
                                                   &found, NULL),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(
        IDXGIOutput6_FindClosestMatchingMode(output, &(DXGI_MODE_DESC){.Format = WILD_FORMAT}, &found, NULL),
        DXGI_ERROR_NOT_FOUND);
}

static double seconds(void)
{
    LARGE_INTEGER now, frequency;

    QueryPerformanceCounter(&now);
    QueryPerformanceFrequency(&frequency);
    return (double)now.QuadPart / (double)frequency.QuadPart;
}

/* A busy machine only makes a wait longer, so the bounds are on the total's least and the shortest wait. */
static void vertical_blanks_keep_their_own_time(void **state)
{
    enum { WAITS = 30 };
    const double period = 1 / hertz(closest((DXGI_MODE_DESC){0}).RefreshRate);
    const double begin = seconds();
    double shortest = 1e9;

    for (int i = 0; i < WAITS; i++) {
        Sleep(5);
        const double before = seconds();
        assert_ok(IDXGIOutput6_WaitForVBlank(output));
        shortest = min(shortest, seconds() - before);
    }
    assert_true(seconds() - begin > (WAITS - 1) * period * 0.98);
    assert_true(shortest < period); /* the work between two waits is not added to the refresh */
}

/* Where Windows keeps it: under the device that the monitor's interface name stands for. */
static HKEY open_monitor_key(void)
{
    DISPLAY_DEVICEW device = {.cb = sizeof(device)};
    WCHAR path[256];
    HKEY key;

    assert_true(
        EnumDisplayDevicesW(desktop_describe(output).DeviceName, 0, &device, EDD_GET_DEVICE_INTERFACE_NAME));
    *wcsrchr(device.DeviceID, L'#') = 0;
    wsprintfW(path, L"SYSTEM\\CurrentControlSet\\Enum\\%s\\Device Parameters", device.DeviceID + 4);
    for (WCHAR *mark = path; (mark = wcschr(mark, L'#'));)
        *mark = L'\\';
    assert_int_equal(RegOpenKeyExW(HKEY_LOCAL_MACHINE, path, 0, KEY_SET_VALUE, &key), 0);
    return key;
}

static void color_data_comes_from_the_edid(void **state)
{
    BYTE edid[128] = {0x00,        0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00, [18] = 1, 4,   0xb5,
                      [25] = 0x78, 0xb1, 0xb5, 0x4a, 0x2b, 0xcc, 0x21, 0x0b, 0x50,     0x54};
    DXGI_OUTPUT_DESC1 desc;

    assert_ok(IDXGIOutput6_GetDesc1(output, &desc));
    assert_int_equal(desc.ColorSpace, DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709);
    assert_int_equal(desc.BitsPerColor, 8);
    assert_float_equal(desc.RedPrimary[0], 0.64, 0.001);
    assert_true(desc.MinLuminance < desc.MaxFullFrameLuminance &&
                desc.MaxFullFrameLuminance <= desc.MaxLuminance);

    for (size_t i = 0; i < 127; i++)
        edid[127] -= edid[i];
    HKEY key = open_monitor_key();
    RegSetValueExW(key, L"EDID", 0, REG_BINARY, edid, sizeof(edid));
    IDXGIOutput6 *fresh = desktop_output(fixture->device, 0);
    assert_ok(IDXGIOutput6_GetDesc1(fresh, &desc));
    RegDeleteValueW(key, L"EDID");
    RegCloseKey(key);
    rig_release(fresh);
    assert_int_equal(desc.BitsPerColor, 10);
    assert_float_equal(desc.RedPrimary[0], 0.708, 0.001);
    assert_float_equal(desc.GreenPrimary[1], 0.797, 0.001);
}

static void there_are_no_hardware_planes(void **state)
{
    UINT flags[3] = {1, 1, 1};

    assert_false(IDXGIOutput6_SupportsOverlays(output));
    assert_ok(IDXGIOutput6_CheckOverlaySupport(output, DXGI_FORMAT_NV12, fixture->device->object, &flags[0]));
    assert_ok(IDXGIOutput6_CheckOverlayColorSpaceSupport(output, WILD_FORMAT, 999, fixture->device->object,
                                                         &flags[1]));
    assert_ok(IDXGIOutput6_CheckHardwareCompositionSupport(output, &flags[2]));
    assert_int_equal(flags[0] | flags[1] | flags[2], 0);
}

static void null_pointers_are_refused(void **state)
{
    IUnknown *device = fixture->device->object;
    DXGI_MODE_DESC1 mode1 = {.Format = RGBA};
    DXGI_MODE_DESC mode = {.Format = RGBA};
    UINT flags;
    const HRESULT results[] = {
        IDXGIOutput6_GetDisplayModeList(output, RGBA, 0, NULL, modes),
        IDXGIOutput6_GetDisplayModeList1(output, RGBA, 0, NULL, NULL),
        IDXGIOutput6_FindClosestMatchingMode(output, NULL, &mode, NULL),
        IDXGIOutput6_FindClosestMatchingMode(output, &mode, NULL, NULL),
        IDXGIOutput6_FindClosestMatchingMode1(output, NULL, &mode1, NULL),
        IDXGIOutput6_FindClosestMatchingMode1(output, &mode1, NULL, NULL),
        IDXGIOutput6_TakeOwnership(output, NULL, TRUE),
        IDXGIOutput6_GetGammaControlCapabilities(output, NULL),
        IDXGIOutput6_SetGammaControl(output, NULL),
        IDXGIOutput6_GetGammaControl(output, NULL),
        IDXGIOutput6_SetDisplaySurface(output, NULL),
        IDXGIOutput6_GetDisplaySurfaceData(output, NULL),
        IDXGIOutput6_GetDisplaySurfaceData1(output, NULL),
        IDXGIOutput6_GetFrameStatistics(output, NULL),
        IDXGIOutput6_CheckOverlaySupport(output, RGBA, NULL, &flags),
        IDXGIOutput6_CheckOverlaySupport(output, RGBA, device, NULL),
        IDXGIOutput6_CheckOverlayColorSpaceSupport(output, RGBA, 0, NULL, &flags),
        IDXGIOutput6_CheckOverlayColorSpaceSupport(output, RGBA, 0, device, NULL),
        IDXGIOutput6_CheckHardwareCompositionSupport(output, NULL),
    };

    for (size_t i = 0; i < ARRAYSIZE(results); i++) {
        rig_context("call %u", (unsigned)i);
        assert_hr(results[i], DXGI_ERROR_INVALID_CALL);
    }
    assert_hr(IDXGIOutput6_GetDesc(output, NULL), E_INVALIDARG);
    assert_hr(IDXGIOutput6_GetDesc1(output, NULL), E_INVALIDARG);
    assert_hr(IDXGIOutput6_TakeOwnership(output, (IUnknown *)output, TRUE), E_NOINTERFACE);
}

static HRESULT gamma_capabilities(IDXGIOutput6 *of)
{
    static DXGI_GAMMA_CONTROL_CAPABILITIES capabilities;

    return IDXGIOutput6_GetGammaControlCapabilities(of, &capabilities);
}

static void ownership_is_the_monitors_and_ends_with_its_taker(void **state)
{
    IDXGIOutput6 *same = desktop_output(fixture->device, 0);
    IDXGIOutput6 *other = desktop_output(fixture->device, 1);

    IDXGIOutput6_ReleaseOwnership(output);
    assert_hr(IDXGIOutput6_TakeOwnership(same, fixture->device->object, FALSE),
              DXGI_ERROR_NOT_CURRENTLY_AVAILABLE);
    assert_ok(IDXGIOutput6_TakeOwnership(same, fixture->device->object, TRUE));
    assert_ok(gamma_capabilities(output));
    assert_hr(gamma_capabilities(other), DXGI_ERROR_INVALID_CALL);
    IDXGIOutput6_ReleaseOwnership(output);
    assert_hr(gamma_capabilities(same), DXGI_ERROR_INVALID_CALL);

    assert_ok(IDXGIOutput6_TakeOwnership(same, fixture->device->object, TRUE));
    assert_released(same);
    assert_hr(gamma_capabilities(output), DXGI_ERROR_INVALID_CALL);
    assert_released(other);
}

static void the_display_surface_is_copied_both_ways(void **state)
{
    const LONG width = GetSystemMetrics(SM_CXSCREEN), height = GetSystemMetrics(SM_CYSCREEN);
    ID3D11Texture2D *texture = desktop_staging(fixture->device, 64, 64, RGBA);
    IDXGISurface *surface = rig_query(texture, IDXGISurface);
    IDXGIResource *resource = rig_query(texture, IDXGIResource);
    HWND patch = desktop_patch((RECT){width / 2, height / 2, width * 3 / 4, height * 3 / 4}, RIG_ORANGE);

    assert_hr(IDXGIOutput6_GetDisplaySurfaceData(output, surface), DXGI_ERROR_INVALID_CALL);
    assert_ok(IDXGIOutput6_TakeOwnership(output, fixture->device->object, TRUE));
    assert_hr(IDXGIOutput6_GetDisplaySurfaceData(output, (IDXGISurface *)output), DXGI_ERROR_INVALID_CALL);
    assert_ok(IDXGIOutput6_GetDisplaySurfaceData(output, surface));
    assert_int_equal(desktop_texel(fixture->device, texture, 32, 47), 0xff2080e0);
    assert_int_not_equal(desktop_texel(fixture->device, texture, 31, 47), 0xff2080e0);

    desktop_repaint(patch, RIG_RED);
    assert_ok(IDXGIOutput6_GetDisplaySurfaceData1(output, resource));
    assert_int_equal(desktop_texel(fixture->device, texture, 40, 40), 0xff0000ff);
    desktop_repaint(patch, RIG_BLUE);
    assert_ok(IDXGIOutput6_SetDisplaySurface(output, surface));
    expect_pixel(patch, 100, 100, RIG_RED);
    rig_release(resource);
    rig_release(surface);
    rig_release(texture);
}

static void set_fullscreen(BOOL fullscreen)
{
    assert_ok(IDXGISwapChain4_SetFullscreenState(fixture->chain, fullscreen, NULL));
    rig_pump();
    assert_ok(IDXGISwapChain4_ResizeBuffers(fixture->chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0));
}

/* A window that changes its size may lose a frame, so this presents until one shows. */
static bool shows(uint32_t drawn, uint32_t expected)
{
    rig_fill(fixture->device, fixture->chain, drawn);
    IDXGISwapChain4_Present(fixture->chain, 1, 0);
    return rig_colors_match(rig_read_pixel(fixture->window, 80, 60), expected, 2);
}

static void a_gamma_curve_lasts_as_long_as_fullscreen(void **state)
{
    DXGI_FRAME_STATISTICS statistics;

    gamma = (DXGI_GAMMA_CONTROL){.Scale = {0, 0, 0}, .Offset = {1, 1, 1}}; /* both are ignored */
    for (int i = 0; i <= 1024; i++)
        gamma.GammaCurve[i] = (DXGI_RGB){(float)i / 2048, (float)i / 1024, 1 - (float)i / 1024};
    assert_hr(IDXGIOutput6_SetGammaControl(output, &gamma), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIOutput6_GetFrameStatistics(output, &statistics), DXGI_ERROR_INVALID_CALL);

    fixture->chain = rig_chain(fixture->device, fixture->window);
    set_fullscreen(TRUE);
    assert_ok(IDXGIOutput6_SetGammaControl(output, &gamma));
    expect_soon(shows(RIG_ORANGE, 0x7080df));
    expect_soon(IDXGIOutput6_GetFrameStatistics(output, &statistics) == S_OK && statistics.PresentCount);
    memset(&gamma, 0, sizeof(gamma));
    assert_ok(IDXGIOutput6_GetGammaControl(output, &gamma));
    assert_float_equal(gamma.GammaCurve[512].Red, 0.25, 0);

    memset(&gamma, 0xff, sizeof(gamma)); /* NaN */
    assert_ok(IDXGIOutput6_SetGammaControl(output, &gamma));
    expect_soon(shows(RIG_ORANGE, RIG_BLACK));

    set_fullscreen(FALSE);
    assert_hr(IDXGIOutput6_GetGammaControl(output, &gamma), DXGI_ERROR_INVALID_CALL);
    expect_soon(shows(RIG_ORANGE, RIG_ORANGE));
}

static void hdr10_needs_the_setting_and_a_surface_that_has_it(void **state)
{
    DXGI_OUTPUT_DESC1 desc;
    UINT support;

    if (!rig_in_child("DXVK_HDR=1"))
        return;
    fixture->chain = rig_chain(fixture->device, fixture->window, .Format = DXGI_FORMAT_R10G10B10A2_UNORM,
                               .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    assert_ok(IDXGIOutput6_GetDesc1(output, &desc));
    assert_ok(IDXGISwapChain4_CheckColorSpaceSupport(fixture->chain,
                                                     DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020, &support));
    assert_int_equal(desc.ColorSpace == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020, support != 0);
}

static void place_monitor(const WCHAR *name, DEVMODEW *mode)
{
    assert_int_equal(ChangeDisplaySettingsExW(name, mode, NULL, CDS_UPDATEREGISTRY | CDS_NORESET, NULL),
                     DISP_CHANGE_SUCCESSFUL);
    assert_int_equal(ChangeDisplaySettingsExW(NULL, NULL, NULL, 0, NULL), DISP_CHANGE_SUCCESSFUL);
}

static void a_detached_monitor_is_listed_without_a_place(void **state)
{
    IDXGIOutput6 *held = desktop_output(fixture->device, 1);
    const DXGI_OUTPUT_DESC before = desktop_describe(held);
    DEVMODEW mode = {.dmSize = sizeof(mode)};
    DEVMODEW none = {.dmSize = sizeof(none), .dmFields = DM_POSITION | DM_PELSWIDTH | DM_PELSHEIGHT};

    assert_true(EnumDisplaySettingsW(before.DeviceName, ENUM_CURRENT_SETTINGS, &mode));
    place_monitor(before.DeviceName, &none);
    IDXGIOutput6 *listed = desktop_output(fixture->device, 1);
    const DXGI_OUTPUT_DESC old = desktop_describe(held);
    const DXGI_OUTPUT_DESC fresh = desktop_describe(listed);
    place_monitor(before.DeviceName, &mode);

    assert_false(old.AttachedToDesktop);
    assert_true(EqualRect(&old.DesktopCoordinates, &before.DesktopCoordinates));
    assert_ptr_equal(old.Monitor, before.Monitor);
    assert_false(fresh.AttachedToDesktop);
    assert_true(IsRectEmpty(&fresh.DesktopCoordinates));
    assert_null(fresh.Monitor);
    assert_int_equal(wcscmp(fresh.DeviceName, before.DeviceName), 0);
    rig_release(listed);
    rig_release(held);
}

#define output_test(name) cmocka_unit_test_setup_teardown(name, start, end)

int main(void)
{
    const struct CMUnitTest tests[] = {
        output_test(outputs_are_the_monitors),
        output_test(modes_ascend_in_every_display_format),
        output_test(a_short_list_is_not_overrun),
        output_test(the_closest_mode_keeps_what_was_named),
        output_test(vertical_blanks_keep_their_own_time),
        output_test(color_data_comes_from_the_edid),
        output_test(there_are_no_hardware_planes),
        output_test(null_pointers_are_refused),
        output_test(ownership_is_the_monitors_and_ends_with_its_taker),
        output_test(the_display_surface_is_copied_both_ways),
        output_test(a_gamma_curve_lasts_as_long_as_fullscreen),
        output_test(hdr10_needs_the_setting_and_a_surface_that_has_it),
        output_test(a_detached_monitor_is_listed_without_a_place),
    };

    return rig_run_tests(tests);
}
