#include "window/place_guard.h"

/* After this, the window's place is the program's or the player's doing. */
#define GUARD_MS 2000
/* A tiling window manager may insist. */
#define MAX_CORRECTIONS 3

/* What a rectangle has in common with a fullscreen window's. Panels and the frame leave some slack. */
enum likeness { LIKE_IN_SIZE = 1, LIKE_IN_CORNER = 2 };

static unsigned likeness_of(const RECT *rect)
{
    MONITORINFO info = {.cbSize = sizeof(info)};
    const RECT *monitor = &info.rcMonitor;

    if (!GetMonitorInfoW(MonitorFromRect(rect, MONITOR_DEFAULTTONEAREST), &info))
        return 0;

    const LONG width = monitor->right - monitor->left;
    const LONG height = monitor->bottom - monitor->top;
    const bool size =
        rect->right - rect->left >= width * 9 / 10 && rect->bottom - rect->top >= height * 9 / 10;
    const bool corner = rect->left - monitor->left < width / 40 && rect->top - monitor->top < height / 20;
    return (size ? LIKE_IN_SIZE : 0) | (corner ? LIKE_IN_CORNER : 0);
}

struct place_guard place_guard_entering(const RECT *rect, const RECT *old_client)
{
    return (struct place_guard){*rect, true, *old_client, GetTickCount64() + GUARD_MS, MAX_CORRECTIONS};
}

struct place_guard place_guard_leaving(HWND window, const RECT *rect)
{
    return (struct place_guard){.rect = *rect, .corrections_left = IsIconic(window) ? MAX_CORRECTIONS : 0};
}

static bool has_strayed(const struct place_guard *guard, const RECT *rect, LONG style)
{
    if (guard->fullscreen)
        return EqualRect(rect, &guard->old_client);
    /* A program that wants the whole monitor maximises its window, or takes the frame off. */
    return (style & (WS_CAPTION | WS_MAXIMIZE)) == WS_CAPTION &&
           likeness_of(rect) & ~likeness_of(&guard->rect);
}

bool place_guard_check(struct place_guard *guard, HWND window)
{
    RECT rect;

    if (!guard->corrections_left)
        return false;

    const LONG style = GetWindowLongW(window, GWL_STYLE);
    if (style & WS_MINIMIZE)
        return false;
    if (!guard->until)
        guard->until = GetTickCount64() + GUARD_MS;
    if (GetTickCount64() > guard->until) {
        guard->corrections_left = 0;
        return false;
    }

    const bool strayed =
        GetWindowRect(window, &rect) && !EqualRect(&rect, &guard->rect) && has_strayed(guard, &rect, style);
    guard->corrections_left -= strayed;
    return strayed;
}
