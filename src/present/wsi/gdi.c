#include "present/wsi/gdi.h"

#include <string.h>

#include "base/log.h"
#include "base/process.h"

#define BLENDED_PROPERTY L"vkdxgi blended"
#define DCX_USESTYLE 0x10000 /* what GetDC passes: clip as the window's style says */

static bool is_foreign(HWND window)
{
    DWORD process = 0;

    return GetWindowThreadProcessId(window, &process) && process != GetCurrentProcessId();
}

bool gdi_is_needed(HWND window)
{
    return is_foreign(window) && process_on_wine();
}

/* Only X11 lets one client draw to another's window. Wine's other drivers keep each process's pixels apart.
 */
bool gdi_reaches(HWND window)
{
    HWND root = GetAncestor(window, GA_ROOT);

    return !root || root == GetDesktopWindow() || !gdi_is_needed(root) ||
           !(GetModuleHandleW(L"winewayland.drv") || GetModuleHandleW(L"winemac.drv"));
}

/* A layered window's bitmap replaces its frame too, so it must have none. A window with a caption in its
 * style draws its own frame and is nearly always opaque, so it keeps the faster way. */
bool gdi_can_blend(HWND window)
{
    const LONG style = GetWindowLongW(window, GWL_STYLE);
    RECT client, frame;

    return GetWindowLongW(window, GWL_EXSTYLE) & WS_EX_NOREDIRECTIONBITMAP && !(style & WS_CHILD) &&
           (style & WS_CAPTION) != WS_CAPTION && GetClientRect(window, &client) &&
           GetWindowRect(window, &frame) && client.right == frame.right - frame.left &&
           client.bottom == frame.bottom - frame.top && !is_foreign(window);
}

bool gdi_has_blended(HWND window)
{
    return GetWindowLongW(window, GWL_EXSTYLE) & WS_EX_LAYERED && GetPropW(window, BLENDED_PROPERTY);
}

static BITMAPINFO describe(SIZE size)
{
    return (BITMAPINFO){.bmiHeader = {.biSize = sizeof(BITMAPINFOHEADER),
                                      .biWidth = size.cx,
                                      .biHeight = -size.cy,
                                      .biPlanes = 1,
                                      .biBitCount = 32}};
}

void gdi_draw(HWND window, const void *pixels, SIZE size)
{
    const BITMAPINFO info = describe(size);
    /* A cached DC, because the window's own may have any mapping or clip, and be in use. */
    HDC dc = GetDCEx(window, NULL, DCX_CACHE | DCX_USESTYLE);

    if (!dc)
        return;
    SetDIBitsToDevice(dc, 0, 0, size.cx, size.cy, 0, 0, 0, size.cy, pixels, &info, DIB_RGB_COLORS);
    ReleaseDC(window, dc);
    /* Wine holds GDI's drawing back until a thread waits for messages. This wait handles none. */
    MsgWaitForMultipleObjects(0, NULL, FALSE, 0, 0);
}

/* On a thread of its own, because a change of style waits for the window's thread, which may be waiting for
 * a frame. Clearing the style undoes SetLayeredWindowAttributes, which rules out UpdateLayeredWindow. */
static DWORD WINAPI make_layered(void *window)
{
    SetPropW(window, BLENDED_PROPERTY, window);
    if (GetLayeredWindowAttributes(window, NULL, NULL, NULL))
        SetWindowLongW(window, GWL_EXSTYLE, GetWindowLongW(window, GWL_EXSTYLE) & ~WS_EX_LAYERED);
    SetWindowLongW(window, GWL_EXSTYLE, GetWindowLongW(window, GWL_EXSTYLE) | WS_EX_LAYERED);
    process_end_thread();
}

static void request_style(struct gdi_blender *blender, HWND window)
{
    if (blender->styler && WaitForSingleObject(blender->styler, 0) == WAIT_TIMEOUT)
        return;
    if (blender->styler)
        CloseHandle(blender->styler);
    blender->styler = process_start_thread(make_layered, window, NULL);
}

static void destroy_bitmap(struct gdi_blender *blender)
{
    if (blender->dc)
        DeleteDC(blender->dc);
    if (blender->bitmap)
        DeleteObject(blender->bitmap);
    *blender = (struct gdi_blender){.styler = blender->styler};
}

static bool fit_bitmap(struct gdi_blender *blender, SIZE size)
{
    const BITMAPINFO info = describe(size);

    if (blender->size.cx == size.cx && blender->size.cy == size.cy)
        return true;
    destroy_bitmap(blender);
    blender->dc = CreateCompatibleDC(NULL);
    blender->bitmap = CreateDIBSection(NULL, &info, DIB_RGB_COLORS, &blender->bits, NULL, 0);
    if (!blender->dc || !blender->bitmap || !SelectObject(blender->dc, blender->bitmap)) {
        log_warn("no bitmap of %ldx%ld, so the window is opaque", size.cx, size.cy);
        return false;
    }
    blender->size = size;
    return true;
}

void gdi_blend(struct gdi_blender *blender, HWND window, const void *pixels, SIZE size)
{
    if (!gdi_has_blended(window) || GetLayeredWindowAttributes(window, NULL, NULL, NULL)) {
        request_style(blender, window);
        gdi_draw(window, pixels, size);
    } else if (!fit_bitmap(blender, size)) {
        gdi_draw(window, pixels, size);
    } else {
        const UPDATELAYEREDWINDOWINFO info = {.cbSize = sizeof(info),
                                              .psize = &size,
                                              .hdcSrc = blender->dc,
                                              .pptSrc = &(POINT){0},
                                              .pblend = &(BLENDFUNCTION){AC_SRC_OVER, 0, 255, AC_SRC_ALPHA},
                                              .dwFlags = ULW_ALPHA | ULW_EX_NORESIZE};

        memcpy(blender->bits, pixels, sizeof(DWORD) * size.cx * size.cy);
        /* It fails if the window has just been resized, and then the frame is drawn again. */
        UpdateLayeredWindowIndirect(window, &info);
    }
}

void gdi_blender_destroy(struct gdi_blender *blender)
{
    destroy_bitmap(blender);
    if (blender->styler)
        CloseHandle(blender->styler);
    blender->styler = NULL;
}
