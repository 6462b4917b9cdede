/* Where the real window goes, given where the program puts the virtual one. */
#include "window/virtual_record.h"

#include "display/monitor_choice.h"

void layout_place_real(HWND window, HWND order, const RECT *rect, UINT flags)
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

RECT layout_margins(HWND window, LONG frame)
{
    RECT margins = {0};

    AdjustWindowRectEx(&margins, with_frame(0, frame), GetMenu(window) != NULL,
                       GetWindowLongW(window, GWL_EXSTYLE));
    return margins;
}

RECT layout_client_within(SIZE window, const RECT *margins)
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
    const RECT margins = layout_margins(window, WS_OVERLAPPEDWINDOW);
    const SIZE frame = size_of(&margins);
    const SIZE room = {size_of(work).cx - frame.cx, size_of(work).cy - frame.cy};

    if (client.cx > room.cx)
        client = (SIZE){room.cx, MulDiv(client.cy, room.cx, client.cx)};
    if (client.cy > room.cy)
        client = (SIZE){MulDiv(client.cx, room.cy, client.cy), room.cy};

    const POINT corner = {work->left + (room.cx - client.cx) / 2, work->top + (room.cy - client.cy) / 2};
    return (RECT){corner.x, corner.y, corner.x + client.cx + frame.cx, corner.y + client.cy + frame.cy};
}

bool layout_update(HWND window, RECT *rect)
{
    const struct virtual_record now = record_read(window);
    const MONITORINFO monitor = monitor_for(&now.rect);
    const bool framed = now.mode == VIRTUAL_FRAMED;
    const struct virtual_layout layout = {monitor.rcMonitor, framed ? size_of(&now.client) : (SIZE){0, 0}};
    struct virtual_record *record = record_lock(window);

    if (!record)
        return false;
    record->layout = layout;
    record_unlock(record);
    *rect = framed ? framed_rect(window, layout.client, &monitor.rcWork) : monitor.rcMonitor;
    return !EqualRect(&layout.monitor, &now.layout.monitor) || !same_size(layout.client, now.layout.client);
}

BOOL WINAPI virtual_SetWindowPos(HWND window, HWND order, int x, int y, int width, int height, UINT flags)
{
    const struct virtual_record old = record_read(window);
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
    const RECT margins = layout_margins(window, old.frame);
    struct virtual_record *record = record_lock(window);
    if (record) {
        record->rect = (RECT){corner.x, corner.y, corner.x + size.cx, corner.y + size.cy};
        if (flags & SWP_FRAMECHANGED || !same_size(size, size_of(&old.rect)))
            record->client = layout_client_within(size, &margins);
        record_unlock(record);
    }

    /* SWP_FRAMECHANGED brings a WM_WINDOWPOSCHANGED, and with it the program's WM_SIZE, even if nothing
     * moves. */
    RECT real;
    if (layout_update(window, &real))
        layout_place_real(window, NULL, &real, SWP_NOZORDER | (flags & SWP_ASYNCWINDOWPOS));
    return SetWindowPos(window, order, 0, 0, 0, 0, flags | stay | SWP_FRAMECHANGED);
}

void virtual_window_place(HWND window, HWND order, const RECT *rect, UINT flags)
{
    if (record_read(window).disguised)
        virtual_SetWindowPos(window, order, rect->left, rect->top, size_of(rect).cx, size_of(rect).cy,
                             flags | SWP_FRAMECHANGED | SWP_NOACTIVATE);
    else
        layout_place_real(window, order, rect, flags);
}
