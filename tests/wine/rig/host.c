/* A window of another process: the test's own program, started again. */
#include "internal.h"

#include <stdlib.h>

#define HOST_VARIABLE "TEST_WINDOW_HOST"
#define HOST_TITLE L"vkdxgi host"
#define WM_READ_PIXEL WM_APP

static LRESULT CALLBACK host_procedure(HWND window, UINT message, WPARAM x, LPARAM y)
{
    if (message == WM_DESTROY)
        PostQuitMessage(0);
    if (message == WM_READ_PIXEL)
        return (LRESULT)rig_read_pixel(window, (int)x, (int)y);
    return DefWindowProcW(window, message, x, y);
}

HWND rig_child_create(HWND parent, RECT place)
{
    WCHAR class[64];

    assert_true(GetClassNameW(parent, class, ARRAYSIZE(class)));
    return CreateWindowW(class, NULL, WS_CHILD | WS_VISIBLE, place.left, place.top, place.right - place.left,
                         place.bottom - place.top, parent, NULL, NULL, NULL);
}

bool rig_serve_as_host(void)
{
    MSG message;

    if (!getenv(HOST_VARIABLE))
        return false;

    HWND window = rig_window_create_at((RECT){400, 60, 600, 180}, WS_POPUP | WS_VISIBLE, host_procedure);
    rig_child_create(window, (RECT){150, 100, 158, 104});
    rig_window_await(window);
    SetWindowTextW(window, HOST_TITLE);
    while (GetMessageW(&message, NULL, 0, 0) > 0)
        DispatchMessageW(&message);
    return true;
}

HWND rig_host_start(void)
{
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;
    HWND host;

    SetEnvironmentVariableA(HOST_VARIABLE, "1");
    assert_true(
        CreateProcessW(NULL, GetCommandLineW(), NULL, NULL, FALSE, 0, NULL, NULL, &startup, &process));
    SetEnvironmentVariableA(HOST_VARIABLE, NULL);
    CloseHandle(process.hThread);
    CloseHandle(process.hProcess);
    expect_soon((host = FindWindowW(NULL, HOST_TITLE)));
    return host;
}

uint32_t rig_host_read_pixel(HWND host, int x, int y)
{
    return (uint32_t)SendMessageW(host, WM_READ_PIXEL, x, y);
}
