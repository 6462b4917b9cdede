#include "window/virtual_pointer.h"

#include <string.h>

#include "window/virtual_window.h"

/* No screen position is farther out. Programs pass INT_MAX for "no limit", which would overflow. */
#define FAR_OUT (1 << 24)

/* What a position depends on. */
struct mapping {
    struct pointer_map map;
    POINT corner;
};

/* The program's ClipCursor. */
struct clip {
    HWND window; /* NULL: none that we translated */
    RECT asked;  /* relative to the window's client area */
    RECT set;    /* what the system made of it; if that has changed, someone else has taken over */
    struct mapping mapping;
};

/* The program's last SetCursorPos. In a shrunk picture, two of its pixels share a real one; a game that
 * steers by putting the pointer back in the middle must read that very position, or its camera drifts. */
struct warp {
    HWND window;
    POINT asked; /* relative to the client area */
};

static SRWLOCK lock;
static struct clip clip;
static struct warp warp;

static bool mapping_of(HWND window, struct mapping *mapping)
{
    return virtual_window_map(window, &mapping->map, &mapping->corner);
}

static POINT moved(POINT point, POINT by, LONG sign)
{
    return (POINT){CLAMP(point.x, -FAR_OUT, FAR_OUT) + sign * by.x,
                   CLAMP(point.y, -FAR_OUT, FAR_OUT) + sign * by.y};
}

static RECT moved_rect(RECT rect, POINT by, LONG sign)
{
    const POINT first = moved((POINT){rect.left, rect.top}, by, sign);
    const POINT second = moved((POINT){rect.right, rect.bottom}, by, sign);

    return (RECT){first.x, first.y, second.x, second.y};
}

static POINT client_to_program(HWND window, const struct mapping *mapping, POINT real)
{
    AcquireSRWLockShared(&lock);
    const struct warp last = warp;
    ReleaseSRWLockShared(&lock);

    const POINT landed = pointer_to_real(&mapping->map, last.asked);
    const bool there = last.window == window && landed.x == real.x && landed.y == real.y;
    return there ? last.asked : pointer_to_program(&mapping->map, real);
}

static POINT screen_to_program(HWND window, const struct mapping *mapping, POINT real)
{
    return moved(client_to_program(window, mapping, moved(real, mapping->corner, -1)), mapping->corner, 1);
}

POINT virtual_pointer_position(POINT real)
{
    HWND window = virtual_window_for_pointer();
    struct mapping mapping;

    return mapping_of(window, &mapping) ? screen_to_program(window, &mapping, real) : real;
}

BOOL WINAPI virtual_SetCursorPos(int x, int y)
{
    HWND window = virtual_window_for_pointer();
    struct mapping mapping;

    if (!mapping_of(window, &mapping))
        return SetCursorPos(x, y);

    const POINT asked = moved((POINT){x, y}, mapping.corner, -1);
    const POINT real = moved(pointer_to_real(&mapping.map, asked), mapping.corner, 1);
    AcquireSRWLockExclusive(&lock);
    warp = (struct warp){window, asked};
    ReleaseSRWLockExclusive(&lock);
    return SetCursorPos(real.x, real.y);
}

static void store_clip(struct clip new_clip)
{
    GetClipCursor(&new_clip.set);
    AcquireSRWLockExclusive(&lock);
    clip = new_clip;
    ReleaseSRWLockExclusive(&lock);
}

static struct clip read_clip(void)
{
    AcquireSRWLockShared(&lock);
    const struct clip copy = clip;
    ReleaseSRWLockShared(&lock);
    return copy;
}

static bool clip_holds(const struct clip *ours)
{
    RECT now;

    return ours->window && GetClipCursor(&now) && EqualRect(&now, &ours->set);
}

static BOOL set_clip(HWND window, const struct mapping *mapping, RECT asked)
{
    const RECT real = moved_rect(pointer_rect_to_real(&mapping->map, asked), mapping->corner, 1);

    if (!ClipCursor(&real))
        return FALSE;
    store_clip((struct clip){.window = window, .asked = asked, .mapping = *mapping});
    return TRUE;
}

BOOL WINAPI virtual_ClipCursor(const RECT *rect)
{
    HWND window = virtual_window_for_pointer();
    struct mapping mapping;

    if (rect && rect->left <= rect->right && rect->top <= rect->bottom && mapping_of(window, &mapping))
        return set_clip(window, &mapping, moved_rect(*rect, mapping.corner, -1));
    if (!ClipCursor(rect))
        return FALSE;
    store_clip((struct clip){0});
    return TRUE;
}

BOOL WINAPI virtual_GetClipCursor(RECT *rect)
{
    const struct clip ours = read_clip();

    if (!rect || !clip_holds(&ours))
        return GetClipCursor(rect);
    *rect = moved_rect(ours.asked, ours.mapping.corner, 1);
    return TRUE;
}

void virtual_pointer_adopt_clip(HWND window)
{
    const struct clip ours = read_clip();
    MONITORINFO monitor = {.cbSize = sizeof(monitor)};
    POINT corner = {0, 0};
    RECT now;
    RECT frame;
    RECT inside;

    if (clip_holds(&ours) || !GetClipCursor(&now) || !GetWindowRect(window, &frame) ||
        !ClientToScreen(window, &corner))
        return;
    /* Wine itself confines the pointer to the monitor of a fullscreen window. */
    GetMonitorInfoW(MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST), &monitor);
    if (IntersectRect(&inside, &now, &frame) && EqualRect(&inside, &now) &&
        !EqualRect(&now, &monitor.rcMonitor))
        store_clip((struct clip){.window = window, .asked = moved_rect(now, corner, -1)});
}

void virtual_pointer_refresh_clip(void)
{
    const struct clip ours = read_clip();
    struct mapping mapping;

    if (!ours.window)
        return;
    if (mapping_of(ours.window, &mapping)) {
        if (memcmp(&mapping, &ours.mapping, sizeof(mapping)) != 0 && clip_holds(&ours))
            set_clip(ours.window, &mapping, ours.asked);
    } else if (virtual_window_mode(ours.window) == VIRTUAL_OFF) {
        const bool placed = ClientToScreen(ours.window, &mapping.corner);
        const RECT plain = moved_rect(ours.asked, mapping.corner, 1);

        if (clip_holds(&ours))
            ClipCursor(placed ? &plain : NULL);
        store_clip((struct clip){0});
    }
}

/* A mouse message that the program has posted itself is already in its own terms. */
static bool is_posted(void)
{
    INPUT_MESSAGE_SOURCE source;

    return GetCurrentInputMessageSource(&source) && source.originId == IMO_UNAVAILABLE;
}

void virtual_pointer_translate(MSG *message)
{
    const UINT kind = message->message;
    const POINT position = {(SHORT)LOWORD(message->lParam), (SHORT)HIWORD(message->lParam)};
    struct mapping mapping;

    if (!mapping_of(message->hwnd, &mapping))
        return;
    message->pt = screen_to_program(message->hwnd, &mapping, message->pt);
    if ((kind < WM_MOUSEFIRST || kind > WM_MOUSELAST || is_posted()) && kind != WM_MOUSEHOVER)
        return;

    const bool on_screen = kind == WM_MOUSEWHEEL || kind == WM_MOUSEHWHEEL;
    const POINT seen = (on_screen ? screen_to_program : client_to_program)(message->hwnd, &mapping, position);
    message->lParam = MAKELPARAM(seen.x, seen.y);
    virtual_pointer_refresh_clip();
}
