/* What vkdxgi asks of the system in fullscreen, seen through its imports. */
#include "fullscreen/fullscreen.h"

#include <string.h>

#include "support/imports.h"

#define PRESENTS 200

static struct {
    LONG monitor_questions;
    const char *wine_version;
    bool fault_armed, displays_lost;
    UINT processes;
} fake;

static void *swap_import(const char *name, void *function)
{
    void *old = import_exchange(import_find(GetModuleHandleW(L"dxgi.dll"), name), function);

    assert_non_null(old);
    return old;
}

static BOOL WINAPI count_monitor_info(HMONITOR monitor, MONITORINFO *info)
{
    InterlockedIncrement(&fake.monitor_questions);
    return GetMonitorInfoW(monitor, info);
}

static LSTATUS WINAPI count_key_info(HKEY key, WCHAR *class, DWORD *length, DWORD *reserved, DWORD *a,
                                     DWORD *b, DWORD *c, DWORD *d, DWORD *e, DWORD *f, DWORD *g,
                                     FILETIME *written)
{
    InterlockedIncrement(&fake.monitor_questions);
    return RegQueryInfoKeyW(key, class, length, reserved, a, b, c, d, e, f, g, written);
}

/* Wine's GetMonitorInfo queries the registry too. The bound grows with the time, and not with the frames. */
static void presents_do_not_query_the_registry(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL);
    set_fullscreen(rig->chain, TRUE);
    void *monitor_info = swap_import("GetMonitorInfoW", count_monitor_info);
    void *key_info = swap_import("RegQueryInfoKeyW", count_key_info);
    const ULONGLONG start = GetTickCount64();
    /* With no frame yet, this flag presents nothing, so the loop is quick. */
    for (int i = 0; i < PRESENTS; i++)
        IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_DO_NOT_SEQUENCE);
    const ULONGLONG checks = (GetTickCount64() - start) / 250 + 2;
    swap_import("GetMonitorInfoW", monitor_info);
    swap_import("RegQueryInfoKeyW", key_info);
    assert_in_range(fake.monitor_questions, 1, 4 * checks);
}

static const char *fake_version(void)
{
    return fake.wine_version;
}

static void *WINAPI fake_lookup(HMODULE module, const char *name)
{
    return HIWORD(name) && !strcmp(name, "wine_get_version") ? (void *)fake_version
                                                             : IMPORT(void *, module, name);
}

static LONG WINAPI fake_change(const WCHAR *name, DEVMODEW *mode, HWND window, DWORD flags, void *data)
{
    const LONG result = ChangeDisplaySettingsExW(name, mode, window, flags, data);

    fake.displays_lost |= fake.fault_armed;
    fake.fault_armed = false;
    return result;
}

static BOOL WINAPI fake_devices(const WCHAR *name, DWORD index, DISPLAY_DEVICEW *device, DWORD flags)
{
    return !fake.displays_lost && EnumDisplayDevicesW(name, index, device, flags);
}

/* The new process finds the displays, and stores the game's mode as the desktop's. */
static BOOL WINAPI fake_process(const WCHAR *path, WCHAR *line, void *a, void *b, BOOL inherit, DWORD flags,
                                void *c, const WCHAR *folder, STARTUPINFOW *startup, PROCESS_INFORMATION *out)
{
    DEVMODEW mode = {.dmSize = sizeof(mode)};

    fake.processes++;
    fake.displays_lost = false;
    EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode);
    ChangeDisplaySettingsExW(L"\\\\.\\DISPLAY1", &mode, NULL, CDS_UPDATEREGISTRY | CDS_NORESET, NULL);
    return CreateProcessW(path, line, a, b, inherit, flags, c, folder, startup, out);
}

/* Goes fullscreen on a Wine that poses as that version, and loses its displays in the change of modes. */
static void lose_displays(struct rig *rig, const char *version)
{
    static const char *const names[] = {"GetProcAddress", "ChangeDisplaySettingsExW", "EnumDisplayDevicesW",
                                        "CreateProcessW"};
    void *functions[] = {fake_lookup, fake_change, fake_devices, fake_process};

    fake.wine_version = version;
    fake.fault_armed = true;
    fake.processes = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        functions[i] = swap_import(names[i], functions[i]);
    const HRESULT hr = IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, NULL);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        swap_import(names[i], functions[i]);
    fake.displays_lost = false;
    assert_ok(hr);
    assert_int_equal(screen_width(), MODE_WIDTH);
    set_fullscreen(rig->chain, FALSE);
    assert_int_equal(screen_width(), desktop_width);
}

static void lost_displays_are_recovered_only_up_to_wine_10_0(void **state)
{
    struct rig *rig = *state;

    rig->chain = switching_chain(rig->device, rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL));
    lose_displays(rig, "8.0");
    assert_int_equal(fake.processes, 1);
    lose_displays(rig, "10.0");
    assert_int_equal(fake.processes, 1);
    lose_displays(rig, "10.1");
    assert_int_equal(fake.processes, 0);
}

int system_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(presents_do_not_query_the_registry),
        rig_test(lost_displays_are_recovered_only_up_to_wine_10_0),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
