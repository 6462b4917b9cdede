#include "display/virtual_window.h"

#include "base/log.h"
#include "display/monitor_choice.h"

#define MAX_WINDOWS 8
#define FRAME_STYLES ((LONG)(WS_POPUP | WS_OVERLAPPEDWINDOW))
/* Not in the SDK. DefWindowProc sends WM_SIZE for a WM_WINDOWPOSCHANGED that lacks it. */
#define SWP_NOCLIENTSIZE 0x0800

/* What the real window was last laid out for. Until that changes, the window manager has the last word. */
struct layout {
    RECT monitor;
    SIZE client; /* zero for a borderless window */
};

struct record {
    HWND window; /* NULL: the slot is free */
    enum virtual_mode mode;
    struct virtual_picture picture;
    WNDPROC procedure; /* the program's, for as long as ours is among the window's */

    bool disguised; /* the program sees the three below */
    RECT rect;
    RECT client;
    LONG frame; /* its FRAME_STYLES */
    SIZE told;  /* the client size in its last WM_SIZE */
    struct layout layout;
};

static SRWLOCK lock;
static struct record records[MAX_WINDOWS];
static _Atomic bool ever_used;

static SIZE size_of(const RECT *rect)
{
    return (SIZE){rect->right - rect->left, rect->bottom - rect->top};
}

static bool same_size(SIZE a, SIZE b)
{
    return a.cx == b.cx && a.cy == b.cy;
}

/* Takes the lock, unless it gives NULL. */
static struct record *lock_record(HWND window)
{
    if (!ever_used || !window)
        return NULL;
    AcquireSRWLockExclusive(&lock);
    for (struct record *record = records; record < records + MAX_WINDOWS; record++) {
        if (record->window == window)
            return record;
    }
    ReleaseSRWLockExclusive(&lock);
    return NULL;
}

/* Gives a copy, since the record may change as soon as the lock is released. */
static struct record unlock_record(const struct record *record)
{
    const struct record copy = *record;

    ReleaseSRWLockExclusive(&lock);
    return copy;
}

/* All zeros if the window has none. */
static struct record read_record(HWND window)
{
    const struct record *record = lock_record(window);

    return record ? unlock_record(record) : (struct record){0};
}

static struct record read_slot(size_t index)
{
    AcquireSRWLockExclusive(&lock);
    return unlock_record(&records[index]);
}

void virtual_window_set_picture(HWND window, const struct virtual_picture *picture)
{
    struct record *slot = NULL;

    ever_used = true;
    AcquireSRWLockExclusive(&lock);
    for (struct record *record = records; record < records + MAX_WINDOWS; record++) {
        if (record->window == window || (!slot && !record->window))
            slot = record;
    }
    if (slot) {
        slot->window = window;
        slot->picture = *picture;
    }
    ReleaseSRWLockExclusive(&lock);
    if (!slot)
        log_warn("displayMode and the pointer's scaling serve only %d windows at a time", MAX_WINDOWS);
}

enum virtual_mode virtual_window_mode(HWND window)
{
    return read_record(window).mode;
}

bool virtual_window_any(void)
{
    bool any = false;

    for (size_t i = 0; i < MAX_WINDOWS; i++)
        any |= read_slot(i).mode != VIRTUAL_OFF;
    return any;
}

bool virtual_window_any_shown(enum virtual_mode mode)
{
    bool any = false;

    for (size_t i = 0; i < MAX_WINDOWS; i++) {
        const struct record record = read_slot(i);

        any |= record.mode == mode && IsWindowVisible(record.window);
    }
    return any;
}

bool virtual_window_map(HWND window, struct pointer_map *map, POINT *corner)
{
    const struct record record = read_record(window);
    RECT client;

    *corner = (POINT){0, 0};
    if (record.mode == VIRTUAL_OFF || IsIconic(window) || !GetClientRect(window, &client) ||
        !ClientToScreen(window, corner))
        return false;
    *map = (struct pointer_map){.real.client = size_of(&client),
                                .program.client = size_of(record.disguised ? &record.client : &client)};
    record.picture.locate(&record.picture, map);
    return true;
}

/* While another of the program's windows is active, such as a dialog, it needs real positions. */
HWND virtual_window_for_pointer(void)
{
    HWND front = GetForegroundWindow();
    HWND shown = NULL;
    DWORD process = 0;

    for (size_t i = 0; i < MAX_WINDOWS; i++) {
        const struct record record = read_slot(i);

        if (record.mode == VIRTUAL_OFF || !IsWindowVisible(record.window))
            continue;
        if (GetAncestor(record.window, GA_ROOT) == front)
            return record.window;
        shown = shown ? shown : record.window;
    }
    GetWindowThreadProcessId(front, &process);
    return process == GetCurrentProcessId() ? NULL : shown;
}

static LONG with_frame(LONG style, LONG frame)
{
    return (style & ~FRAME_STYLES) | (frame & FRAME_STYLES);
}

bool virtual_window_shape(HWND window, struct virtual_shape *shape)
{
    const struct record record = read_record(window);

    if (record.disguised)
        *shape = (struct virtual_shape){record.rect, record.client,
                                        with_frame(GetWindowLongW(window, GWL_STYLE), record.frame)};
    return record.disguised;
}

BOOL WINAPI virtual_GetClientRect(HWND window, RECT *rect)
{
    struct virtual_shape shape;

    if (!rect || !virtual_window_shape(window, &shape) || IsIconic(window))
        return GetClientRect(window, rect);
    return SetRect(rect, 0, 0, size_of(&shape.client).cx, size_of(&shape.client).cy);
}

RECT virtual_window_rect(HWND window)
{
    WINDOWPLACEMENT placement = {.length = sizeof(placement)};
    struct virtual_shape shape = {0};

    if (virtual_window_shape(window, &shape))
        return shape.rect;
    if (IsIconic(window) && GetWindowPlacement(window, &placement))
        return placement.rcNormalPosition;
    GetWindowRect(window, &shape.rect);
    return shape.rect;
}

LONG virtual_window_style(HWND window)
{
    struct virtual_shape shape;

    return virtual_window_shape(window, &shape) ? shape.style : GetWindowLongW(window, GWL_STYLE);
}

static void place_real(HWND window, HWND order, const RECT *rect, UINT flags)
{
    WINDOWPLACEMENT placement = {.length = sizeof(placement)};
    const SIZE size = size_of(rect);

    if (IsIconic(window) && GetWindowPlacement(window, &placement)) {
        placement.rcNormalPosition = *rect;
        placement.showCmd = IsWindowVisible(window) ? SW_SHOWMINNOACTIVE : SW_HIDE;
        SetWindowPlacement(window, &placement);
        flags |= SWP_NOMOVE | SWP_NOSIZE;
    }
    SetWindowPos(window, order, rect->left, rect->top, size.cx, size.cy,
                 flags | SWP_FRAMECHANGED | SWP_NOACTIVATE);
}

/* The window rectangle around an empty client area. */
static RECT margins_of(HWND window, LONG frame)
{
    RECT margins = {0};

    AdjustWindowRectEx(&margins, with_frame(0, frame), GetMenu(window) != NULL,
                       GetWindowLongW(window, GWL_EXSTYLE));
    return margins;
}

static RECT client_within(SIZE window, const RECT *margins)
{
    return (RECT){-margins->left, -margins->top, MAX(window.cx - margins->right, -margins->left),
                  MAX(window.cy - margins->bottom, -margins->top)};
}

/* The monitor that the player chose, or else the one that the program put the window on. */
static MONITORINFO monitor_for(const RECT *rect)
{
    MONITORINFO info = {.cbSize = sizeof(info)};
    struct monitor chosen;

    if (monitor_chosen(&chosen) && GetMonitorInfoW(chosen.handle, &info))
        return info;
    /* A mode larger than the monitor lies mostly on its neighbour. */
    GetMonitorInfoW(MonitorFromPoint((POINT){rect->left, rect->top}, MONITOR_DEFAULTTONEAREST), &info);
    if (info.rcMonitor.left != rect->left || info.rcMonitor.top != rect->top)
        GetMonitorInfoW(MonitorFromRect(rect, MONITOR_DEFAULTTONEAREST), &info);
    return info;
}

/* Centred, with the client area shrunk in proportion if it would not fit. */
static RECT framed_rect(HWND window, SIZE client, const RECT *work)
{
    const RECT margins = margins_of(window, WS_OVERLAPPEDWINDOW);
    const SIZE frame = size_of(&margins);
    const SIZE room = {size_of(work).cx - frame.cx, size_of(work).cy - frame.cy};

    if (client.cx > room.cx)
        client = (SIZE){room.cx, MulDiv(client.cy, room.cx, client.cx)};
    if (client.cy > room.cy)
        client = (SIZE){MulDiv(client.cx, room.cy, client.cy), room.cy};

    const POINT corner = {work->left + (room.cx - client.cx) / 2, work->top + (room.cy - client.cy) / 2};
    return (RECT){corner.x, corner.y, corner.x + client.cx + frame.cx, corner.y + client.cy + frame.cy};
}

/* Gives the real window's new rectangle, or false if it is to stay where it is. */
static bool lay_out(HWND window, RECT *rect)
{
    const struct record now = read_record(window);
    const MONITORINFO monitor = monitor_for(&now.rect);
    const bool framed = now.mode == VIRTUAL_FRAMED;
    const struct layout layout = {monitor.rcMonitor, framed ? size_of(&now.client) : (SIZE){0, 0}};
    struct record *record = lock_record(window);

    if (!record)
        return false;
    record->layout = layout;
    unlock_record(record);
    *rect = framed ? framed_rect(window, layout.client, &monitor.rcWork) : monitor.rcMonitor;
    return !EqualRect(&layout.monitor, &now.layout.monitor) || !same_size(layout.client, now.layout.client);
}

BOOL WINAPI virtual_SetWindowPos(HWND window, HWND order, int x, int y, int width, int height, UINT flags)
{
    const struct record old = read_record(window);
    const UINT stay = SWP_NOMOVE | SWP_NOSIZE;

    if (!old.disguised)
        return SetWindowPos(window, order, x, y, width, height, flags);
    if (old.mode == VIRTUAL_FRAMED && order == HWND_TOPMOST)
        flags |= SWP_NOZORDER;
    if ((flags & (stay | SWP_FRAMECHANGED)) == stay)
        return SetWindowPos(window, order, 0, 0, 0, 0, flags);

    /* The limits are those of SetWindowPos. */
    const POINT corner = flags & SWP_NOMOVE
                             ? (POINT){old.rect.left, old.rect.top}
                             : (POINT){CLAMP(x, INT16_MIN, INT16_MAX), CLAMP(y, INT16_MIN, INT16_MAX)};
    const SIZE size = flags & SWP_NOSIZE ? size_of(&old.rect)
                                         : (SIZE){CLAMP(width, 0, INT16_MAX), CLAMP(height, 0, INT16_MAX)};
    const RECT margins = margins_of(window, old.frame);
    struct record *record = lock_record(window);
    if (record) {
        record->rect = (RECT){corner.x, corner.y, corner.x + size.cx, corner.y + size.cy};
        if (flags & SWP_FRAMECHANGED || !same_size(size, size_of(&old.rect)))
            record->client = client_within(size, &margins);
        unlock_record(record);
    }

    /* SWP_FRAMECHANGED brings a WM_WINDOWPOSCHANGED, and with it the program's WM_SIZE, even if nothing
     * moves. */
    RECT real;
    if (lay_out(window, &real))
        place_real(window, NULL, &real, SWP_NOZORDER | (flags & SWP_ASYNCWINDOWPOS));
    return SetWindowPos(window, order, 0, 0, 0, 0, flags | stay | SWP_FRAMECHANGED);
}

void virtual_window_place(HWND window, HWND order, const RECT *rect, UINT flags)
{
    if (read_record(window).disguised)
        virtual_SetWindowPos(window, order, rect->left, rect->top, size_of(rect).cx, size_of(rect).cy,
                             flags | SWP_FRAMECHANGED | SWP_NOACTIVATE);
    else
        place_real(window, order, rect, flags);
}

static LRESULT forward(const struct record *record, UINT message, WPARAM wparam, LPARAM lparam)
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

static void change_style(const struct record *now, UINT message, STYLESTRUCT *real)
{
    const bool done = message == WM_STYLECHANGED;
    STYLESTRUCT seen = {with_frame((LONG)real->styleOld, now->frame),
                        with_frame((LONG)real->styleNew, done ? now->frame : (LONG)real->styleNew)};

    forward(now, message, (WPARAM)GWL_STYLE, (LPARAM)&seen);

    struct record *record = done ? NULL : lock_record(now->window);
    if (record) {
        record->frame = (LONG)seen.styleNew & FRAME_STYLES;
        real->styleNew = with_frame((LONG)seen.styleNew, real_frame(record->mode, record->frame));
        unlock_record(record);
    }
}

/* The program hears of a new size only when its own has changed. */
static LRESULT report_position(const struct record *now, WINDOWPOS position)
{
    const bool minimised = IsIconic(now->window);
    const SIZE client = minimised ? (SIZE){0, 0} : size_of(&now->client);
    struct record *record = lock_record(now->window);
    POINT corner = {0, 0};

    if (record) {
        record->told = client;
        unlock_record(record);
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

static LRESULT translate(const struct record *now, UINT message, WPARAM wparam, LPARAM lparam)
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
        if (now->mode != VIRTUAL_OFF && lay_out(now->window, &rect))
            place_real(now->window, NULL, &rect, SWP_NOZORDER);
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
    const struct record now = read_record(window);

    if (!now.procedure)
        return DefWindowProcW(window, message, wparam, lparam);
    if (message == WM_NCDESTROY) {
        struct record *record = lock_record(window);

        if (record) {
            *record = (struct record){0};
            unlock_record(record);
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
    const RECT margins = margins_of(window, frame);
    WNDPROC current = get_procedure(window);
    MONITORINFO monitor = {.cbSize = sizeof(monitor)};
    RECT client = client_within(size_of(&rect), &margins);

    /* A program may draw a frame of its own, or have a menu of two rows. */
    if (!IsIconic(window) && GetClientRect(window, &client)) {
        MapWindowPoints(window, NULL, (POINT *)&client, 2);
        OffsetRect(&client, -rect.left, -rect.top);
    }
    GetMonitorInfoW(MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST), &monitor);

    struct record *record = lock_record(window);
    if (!record)
        return;
    const bool subclassed = record->procedure;
    *record = (struct record){.window = window,
                              .mode = mode,
                              .picture = record->picture,
                              .procedure = subclassed ? record->procedure : current,
                              .disguised = true,
                              .rect = rect,
                              .client = client,
                              .frame = frame,
                              .told = size_of(&client)};
    if (mode == VIRTUAL_FRAMED && frame == WS_OVERLAPPEDWINDOW) /* It is already as it should be. */
        record->layout = (struct layout){monitor.rcMonitor, size_of(&client)};
    unlock_record(record);
    if (!subclassed)
        set_procedure(window, procedure);

    RECT real;
    SetWindowLongW(window, GWL_STYLE, virtual_window_style(window));
    if (lay_out(window, &real))
        place_real(window, NULL, &real, SWP_NOZORDER);
}

static void store_mode(HWND window, enum virtual_mode mode)
{
    struct record *record = lock_record(window);

    if (record) {
        record->mode = mode;
        unlock_record(record);
    }
}

/* If another procedure has been put in front of ours, ours has to stay, and only passes messages on. */
static void drop_disguise(HWND window, enum virtual_mode mode)
{
    WNDPROC original = read_record(window).procedure;
    const bool unhooked = !IsWindow(window) || get_procedure(window) == procedure;

    if (original && unhooked)
        set_procedure(window, original);

    struct record *record = lock_record(window);
    if (!record)
        return;
    *record = (struct record){
        .window = window, .mode = mode, .picture = record->picture, .procedure = unhooked ? NULL : original};
    if (mode == VIRTUAL_OFF && !record->procedure)
        *record = (struct record){0};
    unlock_record(record);
}

void virtual_window_set_mode(HWND window, enum virtual_mode mode)
{
    const struct record old = read_record(window);

    if (mode == old.mode && mode != VIRTUAL_OFF)
        return;
    if (old.disguised) {
        /* The disguise is dropped last, so that the program gets no WM_SIZE from its own Release. */
        store_mode(window, VIRTUAL_OFF);
        SetWindowLongW(window, GWL_STYLE, virtual_window_style(window));
        place_real(window, NULL, &old.rect, SWP_NOZORDER);
    }
    drop_disguise(window, mode);
    if (mode == VIRTUAL_BORDERLESS || mode == VIRTUAL_FRAMED)
        disguise(window, mode);
}

void virtual_window_abandon(HWND window)
{
    const struct record old = read_record(window);

    drop_disguise(window, VIRTUAL_OFF);
    if (old.disguised)
        SetWindowPos(window, NULL, old.rect.left, old.rect.top, size_of(&old.rect).cx, size_of(&old.rect).cy,
                     SWP_ASYNCWINDOWPOS | SWP_NOACTIVATE | SWP_NOZORDER | SWP_FRAMECHANGED);
}
