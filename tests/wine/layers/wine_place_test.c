/* Wine's d3d11 needs Wine's dxgi.dll, wherever ours is installed and whatever the override. */
#include "rig/rig.h"

#include <stdio.h>

#define SYSTEM_DXGI L"C:\\windows\\system32\\dxgi.dll"

static DWORD size_of(const WCHAR *path)
{
    WIN32_FILE_ATTRIBUTE_DATA data;

    return GetFileAttributesExW(path, GetFileExInfoStandard, &data) ? data.nFileSizeLow : 0;
}

static void the_device_presents_and_has_our_parents(void **state)
{
    struct rig *rig = *state;
    IDXGIDevice *device = rig_query(rig->device->object, IDXGIDevice);
    WCHAR path[MAX_PATH];
    IDXGIAdapter *adapter;

    /* Only ours has this export under Wine. */
    assert_non_null(GetProcAddress(GetModuleHandleW(L"dxgi.dll"), "PIXGetCaptureState"));
    GetModuleFileNameW(GetModuleHandleW(L"dxgi.dll"), path, MAX_PATH);
    assert_int_equal(lstrcmpiW(path, size_of(L"dxgi.dll") ? L"C:\\test\\dxgi.dll" : SYSTEM_DXGI), 0);

    assert_ok(IDXGIDevice_GetAdapter(device, &adapter));
    assert_ptr_equal(adapter, rig->device->adapter);
    rig_release(adapter);
    rig_release(device);
    rig->chain = rig_chain(rig->device, rig->window);
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
}

static void without_wines_dll_the_log_says_what_to_do(void **state)
{
    struct rig_device *device;
    char variable[32];

    if (size_of(L"dxgi.dll")) /* the system folder would have to lose it */
        assert_true(MoveFileExW(SYSTEM_DXGI, L"aside.dll", MOVEFILE_REPLACE_EXISTING) ||
                    size_of(L"aside.dll"));
    if (!rig_in_child("VKDXGI_LOG_LEVEL"))
        return;
    for (int i = 0; i < 16; i++) {
        (void)snprintf(variable, sizeof(variable), "WINEDLLDIR%d", i);
        SetEnvironmentVariableA(variable, NULL);
    }
    rig_log_begin();
    assert_hr(rig_device_try(&(struct rig_options){0}, &device), DXGI_ERROR_UNSUPPORTED);
    assert_contains(rig_log_end(), "run 'wineboot -u'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(the_device_presents_and_has_our_parents),
        cmocka_unit_test(without_wines_dll_the_log_says_what_to_do),
    };

    /* The runner always puts ours beside the program. Where it is in the system folder too, that one is
     * meant. */
    if (size_of(SYSTEM_DXGI) == size_of(L"dxgi.dll"))
        DeleteFileW(L"dxgi.dll");
    return rig_run_tests(tests);
}
