/* Handles and rectangles are quick to ask for, and depend on the thread's DPI awareness, so they are always
 * fresh. The adapter, rotation and rate take milliseconds, so they are cached. */
#include "display/monitor.h"

#include <string.h>
#include <wchar.h>

#include "base/clock.h"
#include "base/process.h"

#define DEFAULT_HERTZ 60
#define MAX_PATHS 64
/* How long a present may go without looking for a change of rate that moved no monitor. */
#define RECHECK_MS 100
/* How long another process may take to finish a change of displays that it has begun, in FILETIME's units. */
#define SETTLE_TIME 10000000

struct entry {
    struct monitor monitor;
    uint64_t generation;
};

static struct {
    SRWLOCK lock;
    struct entry entries[MAX_MONITORS];
    unsigned next;
    uint64_t generation;
    ULONGLONG checked; /* the tick at which `generation` was read */
} cache;

static SRWLOCK video_key_lock;
static HKEY video_key;
static LONG own_changes;

__attribute__((destructor)) static void close_video_key(void)
{
    if (video_key)
        RegCloseKey(video_key);
    video_key = NULL;
}

static uint64_t file_time(FILETIME time)
{
    return (uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime;
}

static bool query_video_key(FILETIME *written)
{
    return video_key &&
           !RegQueryInfoKeyW(video_key, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, written);
}

/* Wine rewrites this key on each change of displays, in any process; 8.0 deletes it first, which spoils a
 * handle. Windows leaves it alone. */
uint64_t monitor_change_time(void)
{
    FILETIME written;

    /* At exit another thread may have been killed with the lock held. */
    if (process_is_exiting())
        return 0;
    AcquireSRWLockExclusive(&video_key_lock);
    bool known = query_video_key(&written);
    if (!known && process_on_wine()) {
        close_video_key();
        RegOpenKeyExW(HKEY_LOCAL_MACHINE, L"HARDWARE\\DEVICEMAP\\VIDEO", 0, KEY_QUERY_VALUE, &video_key);
        known = query_video_key(&written);
    }
    ReleaseSRWLockExclusive(&video_key_lock);
    return known ? file_time(written) : 0;
}

uint64_t monitor_generation(void)
{
    const uint64_t own = (uint64_t)own_changes << 48;
    const uint64_t changed = monitor_change_time();
    FILETIME now;

    if (!changed)
        return own + GetTickCount64() / 500;
    GetSystemTimeAsFileTime(&now);
    return own + changed * 2 + (file_time(now) - changed > SETTLE_TIME);
}

void monitor_invalidate(void)
{
    InterlockedIncrement(&own_changes);
    AcquireSRWLockExclusive(&cache.lock);
    cache.checked = 0;
    ReleaseSRWLockExclusive(&cache.lock);
}

static void query_path(struct monitor *monitor)
{
    DISPLAYCONFIG_PATH_INFO paths[MAX_PATHS];
    DISPLAYCONFIG_MODE_INFO modes[2 * MAX_PATHS];
    UINT32 path_count = COUNT_OF(paths);
    UINT32 mode_count = COUNT_OF(modes);

    if (QueryDisplayConfig(QDC_ONLY_ACTIVE_PATHS, &path_count, paths, &mode_count, modes, NULL))
        return;
    for (const DISPLAYCONFIG_PATH_INFO *path = paths; path < paths + path_count; path++) {
        const DISPLAYCONFIG_RATIONAL rate = path->targetInfo.refreshRate;
        DISPLAYCONFIG_SOURCE_DEVICE_NAME source = {.header = {DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME,
                                                              sizeof(source), path->sourceInfo.adapterId,
                                                              path->sourceInfo.id}};

        if (DisplayConfigGetDeviceInfo(&source.header) ||
            wcscmp(source.viewGdiDeviceName, monitor->name) != 0)
            continue;
        monitor->luid = path->sourceInfo.adapterId;
        if (rate.Denominator && rate.Numerator > rate.Denominator)
            monitor->refresh_rate = (DXGI_RATIONAL){rate.Numerator, rate.Denominator};
        return;
    }
}

static void query_details(struct monitor *monitor)
{
    static const DXGI_MODE_ROTATION rotations[] = {
        [DMDO_DEFAULT] = DXGI_MODE_ROTATION_IDENTITY,
        [DMDO_90] = DXGI_MODE_ROTATION_ROTATE90,
        [DMDO_180] = DXGI_MODE_ROTATION_ROTATE180,
        [DMDO_270] = DXGI_MODE_ROTATION_ROTATE270,
    };
    DEVMODEW mode = {.dmSize = sizeof(mode)};

    EnumDisplaySettingsW(monitor->name, ENUM_CURRENT_SETTINGS, &mode);
    monitor->rotation = rotations[mode.dmDisplayOrientation % COUNT_OF(rotations)];
    /* 0 and 1 both mean "the hardware's default". */
    monitor->refresh_rate =
        (DXGI_RATIONAL){mode.dmDisplayFrequency > 1 ? mode.dmDisplayFrequency : DEFAULT_HERTZ, 1};
    /* Wine's QueryDisplayConfig has no finer rate, and in 8.0 deadlocks with another thread's mode change. */
    if (!process_on_wine())
        query_path(monitor);
}

static bool same_place(const struct monitor *a, const struct monitor *b)
{
    return a->handle == b->handle && a->primary == b->primary && EqualRect(&a->rect, &b->rect) &&
           !wcscmp(a->name, b->name);
}

static bool recall(struct monitor *monitor, uint64_t generation)
{
    bool found = false;

    AcquireSRWLockShared(&cache.lock);
    for (size_t i = 0; i < MAX_MONITORS && !found; i++) {
        found = cache.entries[i].generation == generation && same_place(&cache.entries[i].monitor, monitor);
        if (found)
            *monitor = cache.entries[i].monitor;
    }
    ReleaseSRWLockShared(&cache.lock);
    return found;
}

static void add_details(struct monitor *monitor, uint64_t generation)
{
    if (recall(monitor, generation))
        return;
    query_details(monitor);
    AcquireSRWLockExclusive(&cache.lock);
    cache.entries[cache.next++ % MAX_MONITORS] = (struct entry){*monitor, generation};
    ReleaseSRWLockExclusive(&cache.lock);
}

static bool locate(HMONITOR handle, struct monitor *monitor)
{
    MONITORINFOEXW info = {.cbSize = sizeof(info)};

    if (!GetMonitorInfoW(handle, (MONITORINFO *)&info) || IsRectEmpty(&info.rcMonitor))
        return false;
    *monitor = (struct monitor){
        .handle = handle, .rect = info.rcMonitor, .primary = info.dwFlags & MONITORINFOF_PRIMARY};
    lstrcpynW(monitor->name, info.szDevice, COUNT_OF(monitor->name));
    return true;
}

struct walk {
    struct monitor *list;
    size_t count;
};

static BOOL CALLBACK visit(HMONITOR handle, HDC dc, RECT *rect, LPARAM context)
{
    struct walk *walk = (struct walk *)context; /* NOLINT(performance-no-int-to-ptr) */
    struct monitor monitor;

    if (!locate(handle, &monitor))
        return TRUE;

    const size_t at = monitor.primary ? 0 : walk->count;
    memmove(walk->list + at + 1, walk->list + at, (walk->count - at) * sizeof(monitor));
    walk->list[at] = monitor;
    return ++walk->count < MAX_MONITORS;
}

static size_t locate_all(struct monitor list[MAX_MONITORS])
{
    struct walk walk = {list, 0};

    EnumDisplayMonitors(NULL, NULL, visit, (LPARAM)&walk);
    return walk.count;
}

size_t monitor_list(struct monitor list[MAX_MONITORS], uint64_t generation)
{
    const size_t count = locate_all(list);

    for (size_t i = 0; i < count; i++)
        add_details(&list[i], generation);
    return count;
}

/* Tries the handles that the name has had, which saves a walk over all monitors. */
static bool locate_known(const WCHAR *name, struct monitor *monitor)
{
    HMONITOR handle = NULL;

    AcquireSRWLockShared(&cache.lock);
    for (unsigned age = 1; age <= MAX_MONITORS && !handle; age++) {
        const struct monitor *known = &cache.entries[(cache.next - age) % MAX_MONITORS].monitor;

        if (!wcscmp(known->name, name))
            handle = known->handle;
    }
    ReleaseSRWLockShared(&cache.lock);
    return handle && locate(handle, monitor) && !wcscmp(monitor->name, name);
}

bool monitor_by_name(const WCHAR *name, struct monitor *monitor)
{
    struct monitor list[MAX_MONITORS];
    const size_t count = locate_known(name, list) ? 1 : locate_all(list);

    for (size_t i = 0; i < count; i++) {
        if (!wcscmp(list[i].name, name)) {
            add_details(&list[i], monitor_generation());
            *monitor = list[i];
            return true;
        }
    }
    return false;
}

/* monitor_generation without its round trip to the Wine server, at the price of being a little late. */
static uint64_t recent_generation(void)
{
    const ULONGLONG now = GetTickCount64();

    AcquireSRWLockExclusive(&cache.lock);
    if (!cache.checked || now - cache.checked > RECHECK_MS) {
        cache.generation = monitor_generation();
        cache.checked = now;
    }
    const uint64_t generation = cache.generation;
    ReleaseSRWLockExclusive(&cache.lock);
    return generation;
}

bool monitor_by_window(HWND window, struct monitor *monitor)
{
    HMONITOR handle = NULL;
    RECT client;

    if (!IsIconic(window) && GetClientRect(window, &client) && !IsRectEmpty(&client)) {
        MapWindowPoints(window, NULL, (POINT *)&client, 2);
        handle = MonitorFromRect(&client, MONITOR_DEFAULTTONULL);
    }
    if (!handle)
        handle = MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST);
    if (!locate(handle, monitor))
        return false;
    add_details(monitor, recent_generation());
    return true;
}

size_t monitor_read_edid(const struct monitor *monitor, uint8_t *edid, size_t capacity)
{
    DISPLAY_DEVICEW device = {.cb = sizeof(device)};
    WCHAR key[256] = L"SYSTEM\\CurrentControlSet\\Enum\\";
    DWORD size = (DWORD)capacity;

    /* The interface name is the device's registry path in disguise: \\?\DISPLAY#model#instance#{class}. */
    if (!EnumDisplayDevicesW(monitor->name, 0, &device, EDD_GET_DEVICE_INTERFACE_NAME))
        return 0;
    WCHAR *end = wcsrchr(device.DeviceID, L'#');
    if (!end || wcsncmp(device.DeviceID, L"\\\\?\\", 4) != 0)
        return 0;
    *end = 0;
    for (WCHAR *mark = device.DeviceID; (mark = wcschr(mark, L'#'));)
        *mark = L'\\';
    lstrcatW(key, device.DeviceID + 4);
    lstrcatW(key, L"\\Device Parameters");
    return RegGetValueW(HKEY_LOCAL_MACHINE, key, L"EDID", RRF_RT_REG_BINARY, NULL, edid, &size) ? 0 : size;
}

int64_t monitor_refresh_period(const struct monitor *monitor)
{
    const DXGI_RATIONAL rate = monitor->refresh_rate;

    if (!rate.Numerator || !rate.Denominator)
        return NS_PER_SECOND / DEFAULT_HERTZ;
    return MAX(NS_PER_SECOND * rate.Denominator / rate.Numerator, 1);
}
