/* The window procedure that hides the real window from the program, and how it is put in and taken out. */
#include "window/virtual_record.h"

/* Not in the SDK. DefWindowProc sends WM_SIZE for a WM_WINDOWPOSCHANGED that lacks it. */
#define SWP_NOCLIENTSIZE 0x0800

static LRESULT forward(const struct virtual_record *record, UINT message, WPARAM wparam, LPARAM lparam)
{
    return (IsWindowUnicode(record->window) ? CallWindowProcW : CallWindowProcA)(
        record->procedure, record->window, message, wparam, lparam);
}

static LONG real_frame(enum virtual_mode mode, LONG frame)
{
    /* With these two the window manager still offers to close and to minimise it. */
    if (mode == VIRTUAL_BORDERLESS)
        return (LONG)WS_POPUP | (frame & (WS_SYSMENU | WS_MINIMIZEBOX));
    return mode == VIRTUAL_FRAMED ? WS_OVERLAPPEDWINDOW : frame;
}

static void change_style(const struct virtual_record *now, UINT message, STYLESTRUCT *real)
{
    const bool done = message == WM_STYLECHANGED;
    STYLESTRUCT seen = {with_frame((LONG)real->styleOld, now->frame),
                        with_frame((LONG)real->styleNew, done ? now->frame : (LONG)real->styleNew)};

    forward(now, message, (WPARAM)GWL_STYLE, (LPARAM)&seen);

    struct virtual_record *record = done ? NULL : record_lock(now->window);
    if (record) {
        record->frame = (LONG)seen.styleNew & FRAME_STYLES;
        real->styleNew = with_frame((LONG)seen.styleNew, real_frame(record->mode, record->frame));
        record_unlock(record);
    }
}

/* The program hears of a new size only when its own has changed. */
static LRESULT report_position(const struct virtual_record *now, WINDOWPOS position)
{
    const bool minimised = IsIconic(now->window);
    const SIZE client = minimised ? (SIZE){0, 0} : size_of(&now->client);
    struct virtual_record *record = record_lock(now->window);
    POINT corner = {0, 0};

    if (record) {
        record->told = client;
        record_unlock(record);
    }
    if (!minimised && ClientToScreen(now->window, &corner)) {
        position.x = corner.x - now->client.left;
        position.y = corner.y - now->client.top;
        position.cx = size_of(&now->rect).cx;
        position.cy = size_of(&now->rect).cy;
        position.flags &= ~(SWP_NOSIZE | SWP_NOCLIENTSIZE);
        position.flags |= same_size(client, now->told) ? SWP_NOSIZE | SWP_NOCLIENTSIZE : 0;
    }
    return forward(now, WM_WINDOWPOSCHANGED, 0, (LPARAM)&position);
}

static LRESULT translate(const struct virtual_record *now, UINT message, WPARAM wparam, LPARAM lparam)
{
    void *data = (void *)lparam; /* NOLINT(performance-no-int-to-ptr): that is how a message has it */
    const bool borderless = now->mode == VIRTUAL_BORDERLESS && !IsIconic(now->window);
    RECT rect;

    switch (message) {
    case WM_STYLECHANGING:
    case WM_STYLECHANGED:
        if ((int)wparam != GWL_STYLE)
            break;
        change_style(now, message, data);
        return 0;
    case WM_WINDOWPOSCHANGED:
        return report_position(now, *(WINDOWPOS *)data);
    case WM_SIZE:
        if (wparam != SIZE_MINIMIZED)
            lparam = MAKELPARAM(size_of(&now->client).cx, size_of(&now->client).cy);
        break;
    case WM_DISPLAYCHANGE:
        if (now->mode != VIRTUAL_OFF && layout_update(now->window, &rect))
            layout_place_real(now->window, NULL, &rect, SWP_NOZORDER);
        break;
    /* The rest are about the real window, on which the program's limits and frame have no bearing. */
    case WM_NCCALCSIZE:
    case WM_NCHITTEST:
        if (borderless)
            return message == WM_NCHITTEST ? HTCLIENT : 0;
        /* fall through */
    case WM_WINDOWPOSCHANGING:
    case WM_GETMINMAXINFO:
    case WM_SIZING:
        if (now->mode != VIRTUAL_OFF)
            return borderless ? 0 : DefWindowProcW(now->window, message, wparam, lparam);
        break;
    default:
        break;
    }
    return forward(now, message, wparam, lparam);
}

static LRESULT CALLBACK procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    const struct virtual_record now = record_read(window);

    if (!now.procedure)
        return DefWindowProcW(window, message, wparam, lparam);
    if (message == WM_NCDESTROY) {
        struct virtual_record *record = record_lock(window);

        if (record) {
            *record = (struct virtual_record){0};
            record_unlock(record);
        }
    }
    return now.disguised ? translate(&now, message, wparam, lparam) : forward(&now, message, wparam, lparam);
}

/* The other character set's function would change the window's. */
static WNDPROC get_procedure(HWND window)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return (WNDPROC)(IsWindowUnicode(window) ? GetWindowLongPtrW : GetWindowLongPtrA)(window, GWLP_WNDPROC);
}

static void set_procedure(HWND window, WNDPROC function)
{
    (IsWindowUnicode(window) ? SetWindowLongPtrW : SetWindowLongPtrA)(window, GWLP_WNDPROC,
                                                                      (LONG_PTR)function);
}

/* From here on the program sees the shape that the window has now. */
static void disguise(HWND window, enum virtual_mode mode)
{
    const LONG frame = GetWindowLongW(window, GWL_STYLE) & FRAME_STYLES;
    const RECT rect = virtual_window_rect(window);
    const RECT margins = layout_margins(window, frame);
    WNDPROC current = get_procedure(window);
    MONITORINFO monitor = {.cbSize = sizeof(monitor)};
    RECT client = layout_client_within(size_of(&rect), &margins);

    /* A program may draw a frame of its own, or have a menu of two rows. */
    if (!IsIconic(window) && GetClientRect(window, &client)) {
        MapWindowPoints(window, NULL, (POINT *)&client, 2);
        OffsetRect(&client, -rect.left, -rect.top);
    }
    GetMonitorInfoW(MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST), &monitor);

    struct virtual_record *record = record_lock(window);
    if (!record)
        return;
    const bool subclassed = record->procedure;
    *record = (struct virtual_record){.window = window,
                                      .mode = mode,
                                      .picture = record->picture,
                                      .procedure = subclassed ? record->procedure : current,
                                      .disguised = true,
                                      .rect = rect,
                                      .client = client,
                                      .frame = frame,
                                      .told = size_of(&client)};
    if (mode == VIRTUAL_FRAMED && frame == WS_OVERLAPPEDWINDOW) /* It is already as it should be. */
        record->layout = (struct virtual_layout){monitor.rcMonitor, size_of(&client)};
    record_unlock(record);
    if (!subclassed)
        set_procedure(window, procedure);

    RECT real;
    SetWindowLongW(window, GWL_STYLE, virtual_window_style(window));
    if (layout_update(window, &real))
        layout_place_real(window, NULL, &real, SWP_NOZORDER);
}

static void store_mode(HWND window, enum virtual_mode mode)
{
    struct virtual_record *record = record_lock(window);

    if (record) {
        record->mode = mode;
        record_unlock(record);
    }
}

/* If another procedure has been put in front of ours, ours has to stay, and only passes messages on. */
static void drop_disguise(HWND window, enum virtual_mode mode)
{
    WNDPROC original = record_read(window).procedure;
    WNDPROC current = get_procedure(window);
    const bool unhooked = !current || current == procedure || current == original;

    if (original && current == procedure)
        set_procedure(window, original);

    struct virtual_record *record = record_lock(window);
    if (!record)
        return;
    *record = (struct virtual_record){
        .window = window, .mode = mode, .picture = record->picture, .procedure = unhooked ? NULL : original};
    record_unlock(record);
}

void virtual_window_set_mode(HWND window, enum virtual_mode mode)
{
    const struct virtual_record old = record_read(window);

    if (mode == old.mode)
        return;
    if (old.disguised) {
        /* The disguise is dropped last, so that the program gets no WM_SIZE from its own Release. */
        store_mode(window, VIRTUAL_OFF);
        SetWindowLongW(window, GWL_STYLE, virtual_window_style(window));
        layout_place_real(window, NULL, &old.rect, SWP_NOZORDER);
    }
    drop_disguise(window, mode);
    if (mode == VIRTUAL_BORDERLESS || mode == VIRTUAL_FRAMED)
        disguise(window, mode);
}

void virtual_window_abandon(HWND window)
{
    const struct virtual_record old = record_read(window);

    drop_disguise(window, VIRTUAL_OFF);
    if (old.disguised)
        SetWindowPos(window, NULL, old.rect.left, old.rect.top, size_of(&old.rect).cx, size_of(&old.rect).cy,
                     SWP_ASYNCWINDOWPOS | SWP_NOACTIVATE | SWP_NOZORDER | SWP_FRAMECHANGED);
}
