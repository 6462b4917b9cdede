/* The records of the virtual windows, and what the program is told from them. */
#include "window/virtual_record.h"

#include "base/log.h"

#define MAX_WINDOWS 8

static SRWLOCK lock;
static struct virtual_record records[MAX_WINDOWS];
static _Atomic bool ever_used;

struct virtual_record *record_lock(HWND window)
{
    if (!ever_used || !window)
        return NULL;
    AcquireSRWLockExclusive(&lock);
    for (struct virtual_record *record = records; record < records + MAX_WINDOWS; record++) {
        if (record->window == window)
            return record;
    }
    ReleaseSRWLockExclusive(&lock);
    return NULL;
}

struct virtual_record record_unlock(const struct virtual_record *record)
{
    const struct virtual_record copy = *record;

    ReleaseSRWLockExclusive(&lock);
    return copy;
}

struct virtual_record record_read(HWND window)
{
    const struct virtual_record *record = record_lock(window);

    return record ? record_unlock(record) : (struct virtual_record){0};
}

static struct virtual_record read_slot(size_t index)
{
    AcquireSRWLockExclusive(&lock);
    return record_unlock(&records[index]);
}

void virtual_window_set_picture(HWND window, const struct virtual_picture *picture)
{
    struct virtual_record *slot = NULL;

    ever_used = true;
    AcquireSRWLockExclusive(&lock);
    for (struct virtual_record *record = records; record < records + MAX_WINDOWS; record++) {
        const bool spare = record->mode == VIRTUAL_OFF && !record->procedure;

        if (record->window == window) {
            slot = record;
            break;
        }
        if (spare && (!slot || !record->window))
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
    return record_read(window).mode;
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
        const struct virtual_record record = read_slot(i);

        any |= record.mode == mode && IsWindowVisible(record.window);
    }
    return any;
}

bool virtual_window_map(HWND window, struct pointer_map *map, POINT *corner)
{
    const struct virtual_record record = record_read(window);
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
        const struct virtual_record record = read_slot(i);

        if (record.mode == VIRTUAL_OFF || !IsWindowVisible(record.window))
            continue;
        if (GetAncestor(record.window, GA_ROOT) == front)
            return record.window;
        shown = shown ? shown : record.window;
    }
    GetWindowThreadProcessId(front, &process);
    return process == GetCurrentProcessId() ? NULL : shown;
}

bool virtual_window_shape(HWND window, struct virtual_shape *shape)
{
    const struct virtual_record record = record_read(window);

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
