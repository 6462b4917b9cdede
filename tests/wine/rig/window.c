/* Windows, messages and what the screen shows. */
#include "internal.h"

#include <stdlib.h>
#include <wchar.h>

#define WINDOW_CLASS L"vkdxgi test"
#define POLL_MS 2
#define WRONG_PIXEL "the screen shows #%06x at (%ld, %ld), not #%06x"

static void set_client_side_graphics(WCHAR yes_or_no)
{
    const WCHAR value[] = {yes_or_no, 0};
    WCHAR program[MAX_PATH] = L"";
    WCHAR key[2 * MAX_PATH];

    GetModuleFileNameW(NULL, program, MAX_PATH);
    wsprintfW(key, L"Software\\Wine\\AppDefaults%ls\\X11 Driver", wcsrchr(program, L'\\'));
    RegSetKeyValueW(HKEY_CURRENT_USER, key, L"ClientSideGraphics", REG_SZ, value, sizeof(value));
}

/* Wine keeps a copy of what GDI drew, and puts it over a presented frame whenever the window is exposed. A
 * game has sent the next frame by then; a test has not. This option, for this program alone, does away with
 * the copy. Wine reads it before the first window. */
static __attribute__((constructor)) void draw_straight_to_the_screen(void)
{
    set_client_side_graphics('N');
}

void rig_keep_wines_copy_of_windows(void)
{
    set_client_side_graphics('Y');
}

void rig_pump(void)
{
    MSG message;

    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE)) {
        TranslateMessage(&message);
        DispatchMessageW(&message);
    }
}

/* Returns whether there is any patience left. */
static bool pause_since(ULONGLONG start)
{
    const char *patience = getenv("TEST_WAIT_MS");

    Sleep(POLL_MS);
    rig_pump();
    return GetTickCount64() - start < (patience ? strtoul(patience, NULL, 10) : RIG_PATIENCE_MS);
}

void rig_pump_for(UINT duration)
{
    ULONGLONG start = GetTickCount64();

    do
        (void)pause_since(start);
    while (GetTickCount64() - start < duration);
}

void rig_wait_step(ULONGLONG start, const char *condition, const char *file, int line)
{
    if (!pause_since(start))
        rig_fail_at(file, line, "it never came true that %s", condition);
}

HWND rig_window_create_at(RECT client, DWORD style, WNDPROC procedure)
{
    /* With no background brush, GDI never paints over a frame. */
    WNDCLASSW class = {.lpfnWndProc = DefWindowProcW, .lpszClassName = WINDOW_CLASS};
    RECT frame = client;
    HWND window;

    RegisterClassW(&class); /* fails harmlessly from the second time on */
    AdjustWindowRect(&frame, style, FALSE);
    window = CreateWindowW(WINDOW_CLASS, WINDOW_CLASS, style & ~WS_VISIBLE, frame.left, frame.top,
                           frame.right - frame.left, frame.bottom - frame.top, NULL, NULL, NULL, NULL);
    if (!window)
        rig_fail("no window could be made: error %lu", GetLastError());
    if (procedure)
        SetWindowLongPtrW(window, GWLP_WNDPROC, (LONG_PTR)procedure);
    if (style & WS_VISIBLE) {
        ShowWindow(window, SW_SHOW);
        SetForegroundWindow(window);
        UpdateWindow(window);
    }
    rig_pump();
    return window;
}

/* Returns whether the screen shows it yet. */
static bool paint(HWND window, uint32_t color)
{
    HBRUSH brush = CreateSolidBrush(RGB(color >> 16, color >> 8 & 255, color & 255));
    HDC dc = GetDC(window);
    RECT client;

    GetClientRect(window, &client);
    FillRect(dc, &client, brush);
    ReleaseDC(window, dc);
    DeleteObject(brush);
    rig_pump();
    return rig_read_pixel(window, client.right / 2, client.bottom / 2) == color;
}

void rig_window_await(HWND window)
{
    /* The screen keeps what the last window in this place showed, which may be RIG_BLANK too. */
    expect_soon(paint(window, RIG_BLANK + 1));
    expect_soon(paint(window, RIG_BLANK));
}

static HWND create_popup(RECT client)
{
    HWND window = rig_window_create_at(client, WS_POPUP | WS_VISIBLE, NULL);

    rig_window_await(window);
    return window;
}

HWND rig_window_create(int width, int height)
{
    return create_popup((RECT){40, 40, 40 + width, 40 + height});
}

HWND rig_window_create_large(void)
{
    return create_popup((RECT){0, 0, GetSystemMetrics(SM_CXSCREEN), GetSystemMetrics(SM_CYSCREEN)});
}

SIZE rig_window_size(HWND window)
{
    RECT client = {0};

    GetClientRect(window, &client);
    return (SIZE){client.right, client.bottom};
}

void rig_window_resize(HWND window, int width, int height)
{
    RECT frame = {0, 0, width, height};

    AdjustWindowRect(&frame, GetWindowLongW(window, GWL_STYLE), FALSE);
    SetWindowPos(window, NULL, 0, 0, frame.right - frame.left, frame.bottom - frame.top,
                 SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
    rig_pump();
}

void rig_window_destroy(HWND window)
{
    if (IsWindow(window))
        DestroyWindow(window);
    rig_pump();
}

static BOOL CALLBACK destroy_if_ours(HWND window, LPARAM unused)
{
    WCHAR name[ARRAYSIZE(WINDOW_CLASS) + 1];

    if (GetClassNameW(window, name, ARRAYSIZE(name)) && !lstrcmpW(name, WINDOW_CLASS))
        DestroyWindow(window);
    return TRUE;
}

void destroy_windows(void)
{
    EnumThreadWindows(GetCurrentThreadId(), destroy_if_ours, 0);
    rig_pump();
}

uint32_t rig_read_pixel(HWND window, int x, int y)
{
    POINT point = {x, y};
    HDC screen = GetDC(NULL);
    COLORREF color;

    if (window)
        ClientToScreen(window, &point);
    color = GetPixel(screen, point.x, point.y);
    ReleaseDC(NULL, screen);
    if (color == CLR_INVALID)
        return color;
    return GetRValue(color) << 16 | GetGValue(color) << 8 | GetBValue(color);
}

void rig_expect_pixel(HWND window, int x, int y, uint32_t color, int tolerance, const char *file, int line)
{
    ULONGLONG start = GetTickCount64();

    for (;;) {
        uint32_t seen = rig_read_pixel(window, x, y);

        if (rig_colors_match(seen, color, tolerance))
            return;
        if (!pause_since(start))
            rig_fail_at(file, line, WRONG_PIXEL, seen, (LONG)x, (LONG)y, color);
    }
}

/* Finds a point of the middle and the corners that has another colour. */
static bool find_flaw(HWND window, uint32_t color, int tolerance, POINT *point, uint32_t *seen)
{
    SIZE size = rig_window_size(window);
    const POINT points[] = {
        {size.cx / 2, size.cy / 2}, {0, 0}, {size.cx - 1, 0}, {0, size.cy - 1}, {size.cx - 1, size.cy - 1}};

    for (size_t i = 0; i < ARRAYSIZE(points); i++) {
        *point = points[i];
        *seen = rig_read_pixel(window, point->x, point->y);
        if (!rig_colors_match(*seen, color, tolerance))
            return true;
    }
    return false;
}

void rig_expect_window(HWND window, uint32_t color, int tolerance, const char *file, int line)
{
    ULONGLONG start = GetTickCount64();
    uint32_t seen;
    POINT at;

    while (find_flaw(window, color, tolerance, &at, &seen)) {
        if (!pause_since(start))
            rig_fail_at(file, line, WRONG_PIXEL, seen, at.x, at.y, color);
    }
}

void rig_expect_frames(struct rig_device *device, void *chain, HWND window, const char *file, int line)
{
    ULONGLONG start = GetTickCount64();
    uint32_t color = rig_new_color();
    uint32_t seen;
    POINT at;

    for (;;) {
        rig_fill(device, chain, color);
        rig_assert_hr(IDXGISwapChain_Present((IDXGISwapChain *)chain, 0, 0), S_OK, "Present", file, line);
        bool patient = pause_since(start);

        if (!find_flaw(window, color, 2, &at, &seen))
            return;
        if (!patient)
            rig_fail_at(file, line, WRONG_PIXEL, seen, at.x, at.y, color);
    }
}
