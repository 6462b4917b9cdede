#include "present/wsi/gdi.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/process.h"

#define BLENDED_PROPERTY L"vkdxgi blended"
#define DCX_USESTYLE 0x10000      /* what GetDC passes: clip as the window's style says */
#define REPOST_TIME NS_PER_SECOND /* in case the program has dropped the message */

/* A blended frame that its window's thread has yet to show. A newer one replaces it. */
struct waiting_frame {
    HWND window;
    HBITMAP bitmap;
    SIZE size;
    int64_t posted_at;
    struct waiting_frame *next;
};

static SRWLOCK waiting_lock;
static struct waiting_frame *waiting;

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
           client.bottom == frame.bottom - frame.top && !is_foreign(window) && process_on_wine();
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

static void draw_to(HDC dc, POINT origin, const void *pixels, SIZE size)
{
    const BITMAPINFO info = describe(size);

    SetDIBitsToDevice(dc, origin.x, origin.y, size.cx, size.cy, 0, 0, 0, size.cy, pixels, &info,
                      DIB_RGB_COLORS);
    /* Wine holds drawing back: in Xlib's buffer, or in its own copy of the window until a thread waits for
     * messages. Making a DC flushes Xlib, and the wait handles no message. A round trip to the X server is
     * not safe while the window may be unmapped: GetPixel can end the process, and ScrollDC can hang. */
    HDC spare = CreateCompatibleDC(NULL);
    if (spare)
        DeleteDC(spare);
    MsgWaitForMultipleObjects(0, NULL, FALSE, 0, 0);
}

/* Inside another process's window, Wine 8's DC of a child window has the right region but draws nothing. */
static void draw_to_root(HWND root, HDC child_dc, const void *pixels, SIZE size)
{
    HDC dc = GetDCEx(root, NULL, DCX_CACHE | DCX_WINDOW);
    HRGN region = CreateRectRgn(0, 0, 0, 0);
    POINT corner, origin;

    if (dc && region && GetRandomRgn(child_dc, region, SYSRGN) > 0 && GetDCOrgEx(dc, &corner) &&
        GetDCOrgEx(child_dc, &origin)) {
        OffsetRgn(region, -corner.x, -corner.y);
        SelectClipRgn(dc, region);
        draw_to(dc, (POINT){origin.x - corner.x, origin.y - corner.y}, pixels, size);
    }
    if (region)
        DeleteObject(region);
    if (dc)
        ReleaseDC(root, dc);
}

void gdi_draw(HWND window, const void *pixels, SIZE size)
{
    HWND root = GetAncestor(window, GA_ROOT);
    /* A cached DC, because the window's own may have any mapping or clip, and be in use. */
    HDC dc = GetDCEx(window, NULL, DCX_CACHE | DCX_USESTYLE);

    if (!dc)
        return;
    if (root && root != window && is_foreign(root))
        draw_to_root(root, dc, pixels, size);
    else
        draw_to(dc, (POINT){0}, pixels, size);
    ReleaseDC(window, dc);
}

/* Under the lock. The link to the window's frame, which is NULL if it has none. */
static struct waiting_frame **find_waiting(HWND window)
{
    struct waiting_frame **link = &waiting;

    while (*link && (*link)->window != window)
        link = &(*link)->next;
    return link;
}

static void remove_waiting(struct waiting_frame **link)
{
    struct waiting_frame *frame = *link;

    *link = frame->next;
    if (frame->bitmap)
        DeleteObject(frame->bitmap);
    free(frame);
}

/* Clearing the style undoes SetLayeredWindowAttributes, which rules out UpdateLayeredWindow. */
static void make_layered(HWND window)
{
    if (GetLayeredWindowAttributes(window, NULL, NULL, NULL))
        SetWindowLongW(window, GWL_EXSTYLE, GetWindowLongW(window, GWL_EXSTYLE) & ~WS_EX_LAYERED);
    if (!gdi_has_blended(window)) {
        SetPropW(window, BLENDED_PROPERTY, window);
        SetWindowLongW(window, GWL_EXSTYLE, GetWindowLongW(window, GWL_EXSTYLE) | WS_EX_LAYERED);
    }
}

static void update_layered(HWND window, HBITMAP bitmap, SIZE size)
{
    HDC dc = CreateCompatibleDC(NULL);
    const UPDATELAYEREDWINDOWINFO info = {.cbSize = sizeof(info),
                                          .psize = &size,
                                          .hdcSrc = dc,
                                          .pptSrc = &(POINT){0},
                                          .pblend = &(BLENDFUNCTION){AC_SRC_OVER, 0, 255, AC_SRC_ALPHA},
                                          .dwFlags = ULW_ALPHA | ULW_EX_NORESIZE};

    make_layered(window);
    /* It fails if the window has just been resized, and then the frame comes again. */
    if (dc && SelectObject(dc, bitmap))
        UpdateLayeredWindowIndirect(window, &info);
    if (dc)
        DeleteDC(dc);
}

/* On the window's thread. On another, a change of style would wait for this one, which may be waiting for a
 * frame; and Wine's UpdateLayeredWindow deadlocks with a GetDC here. */
static void CALLBACK blend_waiting(HWND window, UINT message, UINT_PTR id, DWORD time)
{
    struct waiting_frame frame = {0};

    AcquireSRWLockExclusive(&waiting_lock);
    struct waiting_frame **link = find_waiting(window);
    if (*link) {
        frame = **link;
        (*link)->bitmap = NULL;
        remove_waiting(link);
    }
    ReleaseSRWLockExclusive(&waiting_lock);
    if (frame.bitmap) {
        update_layered(window, frame.bitmap, frame.size);
        DeleteObject(frame.bitmap);
    }
}

void gdi_blend(HWND window, const void *pixels, SIZE size)
{
    const BITMAPINFO info = describe(size);
    const int64_t now = clock_now();
    struct waiting_frame *frame = malloc(sizeof(*frame));
    void *bits = NULL;
    HBITMAP bitmap = frame ? CreateDIBSection(NULL, &info, DIB_RGB_COLORS, &bits, NULL, 0) : NULL;

    if (!bitmap) {
        log_warn("no memory for a bitmap of %ldx%ld, so a frame is not shown", size.cx, size.cy);
        free(frame);
        return;
    }
    memcpy(bits, pixels, sizeof(DWORD) * size.cx * size.cy);

    AcquireSRWLockExclusive(&waiting_lock);
    struct waiting_frame **link = find_waiting(window);
    const bool posted = *link && now - (*link)->posted_at < REPOST_TIME;
    *frame = (struct waiting_frame){window, bitmap, size, posted ? (*link)->posted_at : now, NULL};
    if (*link)
        remove_waiting(link);
    frame->next = waiting;
    waiting = frame;
    ReleaseSRWLockExclusive(&waiting_lock);

    /* Wine's DispatchMessage calls the function in a WM_TIMER, so the window procedure is not involved. */
    if (!posted)
        PostMessageW(window, WM_TIMER, 0, (LPARAM)blend_waiting);
}

void gdi_drop_orphans(void)
{
    AcquireSRWLockExclusive(&waiting_lock);
    for (struct waiting_frame **link = &waiting; *link;) {
        if (IsWindow((*link)->window))
            link = &(*link)->next;
        else
            remove_waiting(link);
    }
    ReleaseSRWLockExclusive(&waiting_lock);
}
