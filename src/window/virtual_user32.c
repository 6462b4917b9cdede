#include "window/virtual_user32.h"

#include "base/log.h"
#include "window/import_patch.h"
#include "window/virtual_pointer.h"

/* Gives the client area on the screen, and the window around it. */
static bool screen_rects(HWND window, RECT *client, RECT *frame)
{
    struct virtual_shape shape;
    POINT corner = {0, 0};

    if (!virtual_window_shape(window, &shape) || IsIconic(window) || !ClientToScreen(window, &corner))
        return false;
    *client = shape.client;
    *frame = shape.rect;
    OffsetRect(client, corner.x - client->left, corner.y - client->top);
    OffsetRect(frame, corner.x - shape.client.left - frame->left, corner.y - shape.client.top - frame->top);
    return true;
}

static BOOL WINAPI virtual_GetWindowRect(HWND window, RECT *rect)
{
    RECT client;

    return (rect && screen_rects(window, &client, rect)) || GetWindowRect(window, rect);
}

static BOOL WINAPI virtual_GetWindowInfo(HWND window, WINDOWINFO *info)
{
    if (!GetWindowInfo(window, info))
        return FALSE;
    screen_rects(window, &info->rcClient, &info->rcWindow);
    info->dwStyle = virtual_window_style(window);
    return TRUE;
}

static BOOL WINAPI virtual_MoveWindow(HWND window, int x, int y, int width, int height, BOOL repaint)
{
    return virtual_SetWindowPos(window, NULL, x, y, width, height,
                                SWP_NOZORDER | SWP_NOACTIVATE | (repaint ? 0 : SWP_NOREDRAW));
}

static BOOL WINAPI virtual_GetWindowPlacement(HWND window, WINDOWPLACEMENT *placement)
{
    struct virtual_shape shape;

    if (!GetWindowPlacement(window, placement))
        return FALSE;
    if (virtual_window_shape(window, &shape))
        placement->rcNormalPosition = shape.rect;
    return TRUE;
}

static BOOL WINAPI virtual_SetWindowPlacement(HWND window, const WINDOWPLACEMENT *placement)
{
    struct virtual_shape shape;

    if (!placement || !virtual_window_shape(window, &shape))
        return SetWindowPlacement(window, placement);
    virtual_window_place(window, NULL, &placement->rcNormalPosition, SWP_NOZORDER);
    ShowWindow(window, (int)placement->showCmd);
    return TRUE;
}

static LONG_PTR WINAPI virtual_GetWindowLongPtrA(HWND window, int index)
{
    return index == GWL_STYLE ? (LONG_PTR)(DWORD)virtual_window_style(window)
                              : GetWindowLongPtrA(window, index);
}

static LONG_PTR WINAPI virtual_GetWindowLongPtrW(HWND window, int index)
{
    return index == GWL_STYLE ? (LONG_PTR)(DWORD)virtual_window_style(window)
                              : GetWindowLongPtrW(window, index);
}

static LONG WINAPI virtual_GetWindowLongA(HWND window, int index)
{
    return index == GWL_STYLE ? virtual_window_style(window) : GetWindowLongA(window, index);
}

static LONG WINAPI virtual_GetWindowLongW(HWND window, int index)
{
    return index == GWL_STYLE ? virtual_window_style(window) : GetWindowLongW(window, index);
}

static BOOL WINAPI virtual_GetCursorPos(POINT *point)
{
    if (!GetCursorPos(point))
        return FALSE;
    *point = virtual_pointer_position(*point);
    return TRUE;
}

static BOOL WINAPI virtual_GetCursorInfo(CURSORINFO *info)
{
    if (!GetCursorInfo(info))
        return FALSE;
    info->ptScreenPos = virtual_pointer_position(info->ptScreenPos);
    return TRUE;
}

static DWORD WINAPI virtual_GetMessagePos(void)
{
    const DWORD real = GetMessagePos();
    const POINT seen = virtual_pointer_position((POINT){(SHORT)LOWORD(real), (SHORT)HIWORD(real)});

    return MAKELONG(seen.x, seen.y);
}

/* Some games set the mode themselves, and tell DXGI nothing. A change for good, and a mere test, go through.
 */
static bool keeps_mode(const void *mode, DWORD flags)
{
    const bool kept =
        mode && !(flags & (CDS_TEST | CDS_UPDATEREGISTRY)) &&
        (virtual_window_any_shown(VIRTUAL_BORDERLESS) || virtual_window_any_shown(VIRTUAL_FRAMED));

    if (kept)
        log_info("displayMode keeps the program from changing the monitor's mode");
    return kept;
}

static LONG WINAPI virtual_ChangeDisplaySettingsExA(const char *name, DEVMODEA *mode, HWND window,
                                                    DWORD flags, void *data)
{
    return ChangeDisplaySettingsExA(name, mode, window, keeps_mode(mode, flags) ? CDS_TEST : flags, data);
}

static LONG WINAPI virtual_ChangeDisplaySettingsExW(const WCHAR *name, DEVMODEW *mode, HWND window,
                                                    DWORD flags, void *data)
{
    return ChangeDisplaySettingsExW(name, mode, window, keeps_mode(mode, flags) ? CDS_TEST : flags, data);
}

static LONG WINAPI virtual_ChangeDisplaySettingsA(DEVMODEA *mode, DWORD flags)
{
    return ChangeDisplaySettingsA(mode, keeps_mode(mode, flags) ? CDS_TEST : flags);
}

static LONG WINAPI virtual_ChangeDisplaySettingsW(DEVMODEW *mode, DWORD flags)
{
    return ChangeDisplaySettingsW(mode, keeps_mode(mode, flags) ? CDS_TEST : flags);
}

#define PATCH(name) {#name, (any_function *)virtual_##name, NULL}

/* A name that user32 lacks, as the 32-bit one does GetWindowLongPtr, is passed over. */
static struct import_patch patches[] = {
    PATCH(GetClientRect),
    PATCH(GetWindowRect),
    PATCH(GetWindowInfo),
    PATCH(GetWindowPlacement),
    PATCH(GetWindowLongA),
    PATCH(GetWindowLongW),
    PATCH(GetWindowLongPtrA),
    PATCH(GetWindowLongPtrW),
    PATCH(SetWindowPos),
    PATCH(MoveWindow),
    PATCH(SetWindowPlacement),
    PATCH(ChangeDisplaySettingsA),
    PATCH(ChangeDisplaySettingsW),
    PATCH(ChangeDisplaySettingsExA),
    PATCH(ChangeDisplaySettingsExW),
    PATCH(GetCursorPos),
    PATCH(SetCursorPos),
    PATCH(GetCursorInfo),
    PATCH(GetMessagePos),
    PATCH(ClipCursor),
    PATCH(GetClipCursor),
    {"GetPhysicalCursorPos", (any_function *)virtual_GetCursorPos, NULL},
    {"SetPhysicalCursorPos", (any_function *)virtual_SetCursorPos, NULL},
};

static void settle(void)
{
    bool any;

    virtual_pointer_refresh_clip();
    do { /* Another window's thread may be doing the same. */
        any = virtual_window_any();
        import_patch_enable(patches, COUNT_OF(patches), any);
    } while (any != virtual_window_any());
}

void virtual_user32_set_mode(HWND window, enum virtual_mode mode)
{
    /* First, because the program's handlers ask about the window as soon as it changes. */
    if (mode != VIRTUAL_OFF) {
        import_patch_enable(patches, COUNT_OF(patches), true);
        virtual_pointer_adopt_clip(window);
    }
    virtual_window_set_mode(window, mode);
    settle();
}

void virtual_user32_abandon(HWND window)
{
    virtual_window_abandon(window);
    settle();
}
