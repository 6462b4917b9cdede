/* The DLL comes and goes, and the process ends with everything still alive. */
#include "rig/rig.h"

#include <stdlib.h>
#include <tlhelp32.h>
#include <winternl.h>

#define ENDING_VARIABLE "TEST_ENDING"
#define CHOSEN_EXIT_CODE 42
#define ROUNDS 4

/* The rig never frees what it loads. */
static void unload(const WCHAR *name)
{
    for (int i = 0; i < 100 && GetModuleHandleW(name); i++)
        FreeLibrary(GetModuleHandleW(name));
}

static UINT count_threads(void)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 entry = {.dwSize = sizeof(entry)};
    UINT count = 0;

    for (BOOL more = Thread32First(snapshot, &entry); more; more = Thread32Next(snapshot, &entry))
        count += entry.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(snapshot);
    return count;
}

/* Wine's GetProcessHandleCount is a stub. */
static UINT count_handles(void)
{
    UINT count = 0;
    DWORD flags;

    for (ULONG value = 4; value < 1024; value += 4)
        count += GetHandleInformation(ULongToHandle(value), &flags) != 0;
    return count;
}

static void walk_and_unload(void)
{
    IDXGIFactory7 *factory = rig_factory_create();
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    IDXGIAdapter3 *adapter;
    IDXGIOutput *output;
    DWORD cookie;
    UINT modes;

    assert_ok(IDXGIFactory7_EnumAdapterByGpuPreference(factory, 0, 0, &IID_IDXGIAdapter3, (void **)&adapter));
    assert_ok(IDXGIAdapter3_EnumOutputs(adapter, 0, &output));
    assert_ok(IDXGIOutput_GetDisplayModeList(output, DXGI_FORMAT_R8G8B8A8_UNORM, 0, &modes, NULL));
    /* These are never unregistered, as many programs' are not. */
    assert_ok(IDXGIAdapter3_RegisterVideoMemoryBudgetChangeNotificationEvent(adapter, event, &cookie));
    assert_ok(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, event, &cookie));
    rig_release(output);
    rig_release(adapter);
    assert_released(factory);
    CloseHandle(event);
    unload(L"dxgi.dll");
    expect_soon(!GetModuleHandleW(L"dxgi.dll"));
}

static void loading_and_freeing_leaks_no_handle_or_thread(void **state)
{
    walk_and_unload();
    walk_and_unload();

    const UINT handles = count_handles();
    const UINT threads = count_threads();
    for (int i = 0; i < ROUNDS; i++)
        walk_and_unload();
    /* The system's own come and go, but ours would add up. */
    expect_soon(count_handles() < handles + ROUNDS && count_threads() < threads + ROUNDS);
}

static void the_window_outlives_the_dll_that_presented_to_it(void **state)
{
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);

    for (int round = 0; round < 2; round++) {
        const uint32_t color = round ? RIG_TEAL : RIG_ORANGE;
        struct rig_device *device = rig_device_create();
        IDXGISwapChain4 *chain = rig_chain(device, window);

        rig_show(device, chain, color);
        expect_window(window, color);
        /* Wine 10 can misplace a window that turns back before the window manager has answered. */
        assert_ok(IDXGISwapChain4_SetFullscreenState(chain, TRUE, NULL));
        rig_pump_for(300);
        assert_ok(IDXGISwapChain4_SetFullscreenState(chain, FALSE, NULL));
        rig_pump_for(300);
        rig_window_resize(window, RIG_WIDTH, RIG_HEIGHT);
        rig_device_finish(device);
        assert_released(chain);
        rig_device_destroy(device);
        if (rig_layer() == RIG_WINED3D) /* whose devices point into us, so we stay */
            continue;
        unload(L"d3d11.dll");
        unload(L"d3d12.dll");
        unload(L"d3d12core.dll");
        unload(L"dxgi.dll");
        expect_soon(!GetModuleHandleW(L"dxgi.dll"));
        /* A hook that we had left would now crash. */
        PostMessageW(window, WM_SYSKEYDOWN, VK_RETURN, KF_ALTDOWN << 16);
        SendMessageW(window, WM_ACTIVATEAPP, FALSE, 0);
        rig_pump();
    }
    rig_window_destroy(window);
}

/* Called once every other thread is dead, as a static destructor in a game's DLL is. */
static void WINAPI release_late(void *chain)
{
    rig_release(chain);
}

/* What the child process does: it ends with frames in flight, a waiter registered and a fullscreen chain. */
static void end_with_everything_alive(bool releases_late)
{
    struct rig_device *device = rig_device_create();
    IDXGISwapChain4 *chain = rig_chain(device, rig_window_create(RIG_WIDTH, RIG_HEIGHT));
    IDXGIAdapter3 *adapter = rig_query(device->adapter, IDXGIAdapter3);
    DWORD cookie;

    assert_ok(IDXGIAdapter3_RegisterVideoMemoryBudgetChangeNotificationEvent(
        adapter, CreateEventW(NULL, FALSE, FALSE, NULL), &cookie));
    assert_ok(IDXGISwapChain4_SetFullscreenState(chain, TRUE, NULL));
    assert_ok(IDXGISwapChain4_ResizeBuffers(chain, 0, 64, 64, DXGI_FORMAT_UNKNOWN, 0));
    for (int i = 0; i < 3; i++)
        rig_show(device, chain, RIG_ORANGE);
    if (releases_late)
        FlsSetValue(FlsAlloc(release_late), chain);
    ExitProcess(CHOSEN_EXIT_CODE);
}

static void assert_child_ends(const char *variable)
{
    assert_int_equal(rig_run(GetCommandLineW(), (const char *const[]){variable, NULL}, NULL),
                     CHOSEN_EXIT_CODE);
}

static void the_process_ends_with_everything_alive(void **state)
{
    assert_child_ends(ENDING_VARIABLE "=alive");
}

static void a_chain_can_be_released_while_the_process_ends(void **state)
{
    assert_child_ends(ENDING_VARIABLE "=late");
}

int main(void)
{
    const struct CMUnitTest once[] = {cmocka_unit_test(loading_and_freeing_leaks_no_handle_or_thread)};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_outlives_the_dll_that_presented_to_it),
        cmocka_unit_test(the_process_ends_with_everything_alive),
        cmocka_unit_test(a_chain_can_be_released_while_the_process_ends),
    };
    const char *ending = getenv(ENDING_VARIABLE);

    if (ending)
        end_with_everything_alive(!lstrcmpA(ending, "late"));

    const int failures = rig_layer() == RIG_DXVK ? rig_run_tests(once) : 0; /* it needs no layer */
    return failures + rig_run_tests(tests);
}
