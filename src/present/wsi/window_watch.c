#include "present/wsi/window_watch.h"

#include "base/clock.h"
#include "base/hash.h"
#include "base/log.h"
#include "base/process.h"

#define LOOK_PERIOD (100 * NS_PER_MS)
#define MAX_WINDOWS_IN_FRONT 64
#define RAW_DPI 2 /* MDT_RAW_DPI */

static SRWLOCK lock; /* for these, and for the private fields of each watch */
static CONDITION_VARIABLE work_changed, visit_ended;
static struct window_watch *watches;
static struct window_watch *visited; /* the thread is using it, without the lock */
static HANDLE thread;
static DWORD thread_id; /* a thread that finds another ID here ends */

/* shcore.dll's GetDpiForMonitor, as user32.dll exports it. NULL unless this is Wine. */
typedef BOOL WINAPI monitor_dpi_function(HMONITOR monitor, UINT type, UINT *x, UINT *y);
static monitor_dpi_function *monitor_dpi;
static bool on_wayland;

static bool is_scaled(HWND window)
{
    DPI_AWARENESS_CONTEXT before = SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE);
    UINT x = 0, y = 0;
    const bool known = monitor_dpi(MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST), RAW_DPI, &x, &y);

    SetThreadDpiAwarenessContext(before);
    return known && x != GetDpiForWindow(window);
}

/* Wine draws a window off the screen if it must clip or scale it. */
static bool is_lagging(HWND window)
{
    return monitor_dpi &&
           (GetAncestor(window, GA_ROOT) != window || GetWindow(window, GW_CHILD) || is_scaled(window));
}

/* The client area on the screen; empty while the window is hidden or minimised. */
static RECT visible_area(HWND window)
{
    RECT area = {0};

    if (IsWindowVisible(window) && !IsIconic(GetAncestor(window, GA_ROOT)) && GetClientRect(window, &area))
        MapWindowPoints(window, NULL, (POINT *)&area, 2);
    return area;
}

static uint64_t hash_place(HWND window, const RECT *area)
{
    const LONG style = GetWindowLongW(window, GWL_EXSTYLE);

    return hash_bytes(hash_bytes(HASH_START, area, sizeof(*area)), &style, sizeof(style));
}

/* Of what overlaps the area: the siblings in front of the window, and those of each of its ancestors. */
static uint64_t hash_cover(HWND window, const RECT *area)
{
    const ULONG foreground = HandleToULong(GetForegroundWindow());
    uint64_t hash = hash_bytes(HASH_START, &foreground, sizeof(foreground));

    for (int left = MAX_WINDOWS_IN_FRONT; window && left; left--) {
        HWND front = GetWindow(window, GW_HWNDPREV);
        RECT rect;

        if (front && IsWindowVisible(front) && GetWindowRect(front, &rect) &&
            IntersectRect(&rect, &rect, area))
            hash = hash_bytes(hash, &rect, sizeof(rect));
        window = front ? front : GetAncestor(window, GA_PARENT);
    }
    return hash;
}

/* This and `repeat` are called with the lock, which they let go meanwhile. */
static void look(struct window_watch *watch, int64_t now)
{
    /* Each window in front costs calls to Wine's server, which a running game should not pay for. */
    const bool thorough = watch->repeats.kept && repeats_is_idle(&watch->repeats, now);

    ReleaseSRWLockExclusive(&lock);
    const RECT area = visible_area(watch->window);
    const uint64_t place = hash_place(watch->window, &area);
    const uint64_t cover = thorough ? hash_cover(watch->window, &area) : 0;
    const bool lagging = is_lagging(watch->window);
    if (on_wayland && IsIconic(GetAncestor(watch->window, GA_ROOT)))
        watch->withdraw(watch);
    AcquireSRWLockExclusive(&lock);

    if (place != watch->place || (cover && watch->cover && cover != watch->cover))
        repeats_note_change(&watch->repeats, clock_now());
    watch->place = place;
    watch->cover = cover;
    watch->repeats.lagging = lagging;
    watch->look_at = now + LOOK_PERIOD;
}

static void repeat(struct window_watch *watch, int64_t now)
{
    watch->repeats.shown_at = now;
    ReleaseSRWLockExclusive(&lock);
    const RECT area = visible_area(watch->window);
    if (!IsRectEmpty(&area))
        watch->repeat(watch);
    AcquireSRWLockExclusive(&lock);
}

static int64_t next_visit(const struct window_watch *watch)
{
    const int64_t next = repeats_next(&watch->repeats);

    return MIN(watch->look_at, next);
}

static DWORD WINAPI watch_all(void *unused)
{
    AcquireSRWLockExclusive(&lock);
    while (thread_id == GetCurrentThreadId()) {
        struct window_watch *first = watches;

        for (struct window_watch *watch = first->next; watch; watch = watch->next) {
            if (next_visit(watch) < next_visit(first))
                first = watch;
        }
        const int64_t now = clock_now();
        const int64_t wait = next_visit(first) - now;
        if (wait > 0) {
            SleepConditionVariableSRW(&work_changed, &lock, (DWORD)(wait / NS_PER_MS + 1), 0);
            continue;
        }
        visited = first;
        if (repeats_next(&first->repeats) < first->look_at)
            repeat(first, now);
        else
            look(first, now);
        visited = NULL;
        WakeAllConditionVariable(&visit_ended);
    }
    ReleaseSRWLockExclusive(&lock);
    process_end_thread();
}

void window_watch_start(struct window_watch *watch)
{
    /* Looked up here, since that needs the loader's lock, whose holder may be waiting for our thread. */
    monitor_dpi_function *found =
        process_on_wine()
            ? IMPORT(monitor_dpi_function *, GetModuleHandleW(L"user32.dll"), "GetDpiForMonitorInternal")
            : NULL;
    const bool wayland = process_on_wayland();

    AcquireSRWLockExclusive(&lock);
    if (!monitor_dpi) {
        monitor_dpi = found;
        on_wayland = wayland;
    }
    if (!thread)
        thread = process_start_thread(watch_all, NULL, &thread_id);
    watch->started = thread;
    if (thread) {
        watch->next = watches;
        watches = watch;
    }
    ReleaseSRWLockExclusive(&lock);
    WakeAllConditionVariable(&work_changed);
    if (!watch->started)
        log_warn("no thread could be started, so window %p will not get its last frame back",
                 (void *)watch->window);
}

void window_watch_stop(struct window_watch *watch)
{
    struct window_watch **link = &watches;
    HANDLE ending = NULL;

    if (!watch->started)
        return;
    AcquireSRWLockExclusive(&lock);
    while (*link != watch)
        link = &(*link)->next;
    *link = watch->next;
    if (!watches) {
        ending = thread;
        thread = NULL;
        thread_id = 0;
    }
    while (visited == watch)
        SleepConditionVariableSRW(&visit_ended, &lock, INFINITE, 0);
    ReleaseSRWLockExclusive(&lock);
    if (!ending)
        return;
    WakeAllConditionVariable(&work_changed);
    if (!process_in_dll_main()) /* a thread needs the loader's lock in order to end */
        WaitForSingleObject(ending, INFINITE);
    CloseHandle(ending);
}

void window_watch_note_frame(struct window_watch *watch, bool kept)
{
    AcquireSRWLockExclusive(&lock);
    const int64_t planned = next_visit(watch);
    repeats_note_frame(&watch->repeats, kept, clock_now());
    const bool sooner = next_visit(watch) < planned;
    ReleaseSRWLockExclusive(&lock);
    if (sooner)
        WakeAllConditionVariable(&work_changed);
}

bool window_watch_is_lagging(struct window_watch *watch)
{
    AcquireSRWLockShared(&lock);
    const bool lagging = watch->repeats.lagging;
    ReleaseSRWLockShared(&lock);
    return lagging;
}

bool window_watch_has_changed(struct window_watch *watch)
{
    AcquireSRWLockShared(&lock);
    const bool changed = watch->repeats.changed_at > watch->repeats.frame_at;
    ReleaseSRWLockShared(&lock);
    return changed;
}
