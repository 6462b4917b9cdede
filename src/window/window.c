#include "window/window.h"

#include "window/virtual_window.h"

#define FRAME_STYLES (WS_POPUP | WS_OVERLAPPEDWINDOW)
#define FRAME_EXSTYLES \
    (WS_EX_DLGMODALFRAME | WS_EX_TOOLWINDOW | WS_EX_WINDOWEDGE | WS_EX_CLIENTEDGE | WS_EX_CONTEXTHELP)
/* These bits are states, which the system changes too. */
#define STATE_STYLES (WS_VISIBLE | WS_MINIMIZE | WS_MAXIMIZE | WS_DISABLED)
#define STATE_EXSTYLES WS_EX_TOPMOST

static SIZE size_of(const RECT *rect)
{
    return (SIZE){rect->right - rect->left, rect->bottom - rect->top};
}

static bool fills_a_monitor(const RECT *rect)
{
    MONITORINFO info = {.cbSize = sizeof(info)};

    return GetMonitorInfoW(MonitorFromRect(rect, MONITOR_DEFAULTTONEAREST), &info) &&
           EqualRect(rect, &info.rcMonitor);
}

struct window_place window_place(HWND window)
{
    const RECT rect = virtual_window_rect(window);

    return (struct window_place){rect, fills_a_monitor(&rect)};
}

bool window_is_minimised(HWND window)
{
    const LONG style = GetWindowLongW(window, GWL_STYLE);

    return style & WS_MINIMIZE || (style & WS_CHILD && IsIconic(GetAncestor(window, GA_ROOT)));
}

enum window_focus window_focus(HWND window, const RECT *monitor)
{
    HWND front = GetForegroundWindow();
    RECT theirs;

    if (IsIconic(window))
        return FOCUS_COVERED;
    if (front == window)
        return FOCUS_HELD;
    if (!front || front == GetDesktopWindow())
        return FOCUS_UNKNOWN;
    if (!IsWindowVisible(front) || !GetWindowRect(front, &theirs))
        return FOCUS_BESIDE;
    /* The frame of a maximised window, such as a debugger's, hangs over the next monitor. */
    if (IsZoomed(front) && MonitorFromWindow(front, MONITOR_DEFAULTTONEAREST) !=
                               MonitorFromRect(monitor, MONITOR_DEFAULTTONEAREST))
        return FOCUS_BESIDE;
    return IntersectRect(&theirs, &theirs, monitor) ? FOCUS_COVERED : FOCUS_BESIDE;
}

static struct window_shape shape_of(HWND window, RECT rect)
{
    return (struct window_shape){virtual_window_style(window), GetWindowLongW(window, GWL_EXSTYLE), rect};
}

/* Programs resize their buffers on WM_SIZE, and DXGI promises them one at each transition. */
static void ensure_size_message(HWND window, const RECT *old_client)
{
    RECT client;

    if (!IsIconic(window) && virtual_GetClientRect(window, &client) && EqualRect(&client, old_client))
        SendMessageW(window, WM_SIZE, IsZoomed(window) ? SIZE_MAXIMIZED : SIZE_RESTORED,
                     MAKELPARAM(client.right, client.bottom));
}

/* The window manager refits a fullscreen window when monitors change, which is not the program's doing. */
static bool program_placed_it(const struct window_memory *memory, const struct window_place *place)
{
    return !EqualRect(&place->rect, &memory->after.rect) && !place->fills_monitor &&
           !fills_a_monitor(&place->rect);
}

static RECT restored_rect(const struct window_memory *memory, const struct window_place *place)
{
    const RECT *now = &place->rect;
    const RECT *after = &memory->after.rect;
    const bool moved = now->left != after->left || now->top != after->top;
    const bool resized = size_of(now).cx != size_of(after).cx || size_of(now).cy != size_of(after).cy;
    const RECT *corner = moved ? now : &memory->before.rect;
    const SIZE size = size_of(resized ? now : &memory->before.rect);

    if (!program_placed_it(memory, place))
        return memory->before.rect;
    return (RECT){corner->left, corner->top, corner->left + size.cx, corner->top + size.cy};
}

static void remove_frame(HWND window, struct window_memory *memory, const struct window_shape *now)
{
    memory->after.style = now->style & (LONG)~FRAME_STYLES;
    memory->after.exstyle = now->exstyle & ~FRAME_EXSTYLES;
    SetWindowLongW(window, GWL_STYLE, memory->after.style);
    SetWindowLongW(window, GWL_EXSTYLE, memory->after.exstyle);
}

/* Games prepare their window for windowed play, call ResizeTarget, and only then leave fullscreen. Windows
 * then returns to that shape whole, even if it has no frame. */
static void keep_changes(HWND window, struct window_memory *memory, const struct window_place *place)
{
    const struct window_shape now = shape_of(window, restored_rect(memory, place));
    const LONG topmost = memory->before.exstyle & WS_EX_TOPMOST;

    if (!program_placed_it(memory, place) && !((now.style ^ memory->after.style) & ~STATE_STYLES))
        return;
    memory->before = now;
    memory->before.exstyle = (now.exstyle & ~WS_EX_TOPMOST) | topmost;
    remove_frame(window, memory, &now);
}

struct place_guard window_cover(HWND window, struct window_memory *memory, const struct window_place *place,
                                const struct window_cover *cover)
{
    const bool entering = !memory->covering;
    RECT client = {0};

    virtual_GetClientRect(window, &client);
    RECT on_screen = client;
    MapWindowPoints(window, NULL, (POINT *)&on_screen, 2);
    if (entering) {
        const struct window_shape now = shape_of(window, place ? place->rect : virtual_window_rect(window));

        *memory = (struct window_memory){.covering = true, .before = now};
        remove_frame(window, memory, &now);
    } else if (place) {
        keep_changes(window, memory, place);
    }
    virtual_window_place(window, HWND_TOPMOST, &cover->rect, entering && cover->topmost ? 0 : SWP_NOZORDER);
    /* The window may have refused that size, which is not a change of the program's to keep. */
    memory->after.rect = virtual_window_rect(window);
    if (!entering)
        return (struct place_guard){0};
    ensure_size_message(window, &client);
    return place_guard_entering(&memory->after.rect, &on_screen);
}

/* The style is taken whole: a program that sets WS_POPUP for a borderless window does not want the caption
 * back. */
static void restore_style(HWND window, int index, LONG before, LONG after, LONG now, LONG states)
{
    if (!((now ^ after) & ~states))
        SetWindowLongW(window, index, (before & ~states) | (now & states));
}

struct place_guard window_restore(HWND window, struct window_memory *memory, const struct window_place *place)
{
    const struct window_memory old = *memory;
    RECT client = {0};

    *memory = (struct window_memory){0};
    if (!old.covering || !virtual_GetClientRect(window, &client))
        return (struct place_guard){0};

    const struct window_place last = place ? *place : window_place(window);
    const RECT rect = restored_rect(&old, &last);
    if (old.shown)
        ShowWindow(window, SW_HIDE);

    const struct window_shape now = shape_of(window, rect); /* Setting the one style changes the other. */
    restore_style(window, GWL_STYLE, old.before.style, old.after.style, now.style, STATE_STYLES);
    restore_style(window, GWL_EXSTYLE, old.before.exstyle, old.after.exstyle, now.exstyle, STATE_EXSTYLES);
    virtual_window_place(window, HWND_NOTOPMOST, &rect,
                         old.before.exstyle & WS_EX_TOPMOST ? SWP_NOZORDER : 0);
    ensure_size_message(window, &client);
    return place_guard_leaving(window, &rect);
}

void window_reveal(HWND window, struct window_memory *memory)
{
    if (memory->covering && !(memory->before.style & WS_VISIBLE) && !IsWindowVisible(window)) {
        memory->shown = true;
        ShowWindow(window, SW_SHOW);
    }
}

void window_resize_client(HWND window, SIZE size)
{
    RECT rect = {0, 0, size.cx, size.cy};

    /* As on Windows, a menu takes its room from the client area. */
    AdjustWindowRectEx(&rect, virtual_window_style(window), FALSE, GetWindowLongW(window, GWL_EXSTYLE));
    size = size_of(&rect);
    virtual_SetWindowPos(window, NULL, 0, 0, size.cx, size.cy, SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
}
