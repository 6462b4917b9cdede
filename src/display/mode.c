#include "display/mode.h"

#include <stdlib.h>
#include <wchar.h>

#include "base/log.h"
#include "base/process.h"
#include "display/recovery.h"
#include "settings/settings.h"

/* Asking Win32 for a whole list takes milliseconds. */
struct known_modes {
    WCHAR name[32];
    uint64_t generation;
    struct mode *modes;
    size_t count;
};

static SRWLOCK lock;
static struct known_modes known[MAX_MONITORS];
static unsigned next_slot;
static _Atomic bool restore_at_exit;

/* For a program that exits in fullscreen, on a Wine that would leave its mode set. Other threads may have
 * died holding our locks, so this takes none. */
__attribute__((destructor)) static void restore_modes_at_exit(void)
{
    if (restore_at_exit)
        ChangeDisplaySettingsExW(NULL, NULL, NULL, 0, NULL);
}

__attribute__((destructor)) static void forget_modes(void)
{
    /* A thread that the process's exit has killed may hold the lock. */
    if (!TryAcquireSRWLockExclusive(&lock))
        return;
    for (size_t i = 0; i < MAX_MONITORS; i++) {
        free(known[i].modes);
        known[i] = (struct known_modes){0};
    }
    ReleaseSRWLockExclusive(&lock);
}

static struct mode from_win32(const DEVMODEW *mode)
{
    return (struct mode){.width = mode->dmPelsWidth,
                         .height = mode->dmPelsHeight,
                         .hertz = mode->dmDisplayFrequency > 1 ? mode->dmDisplayFrequency : 60,
                         .interlaced = mode->dmDisplayFlags & DM_INTERLACED};
}

static bool query_modes(struct known_modes *list)
{
    const int32_t forced_rate = settings()->force_refresh_rate;
    DEVMODEW mode = {.dmSize = sizeof(mode)};
    size_t capacity = 0;

    for (DWORD i = 0; EnumDisplaySettingsW(list->name, i, &mode); i++) {
        if (mode.dmBitsPerPel < 24 || !mode.dmPelsWidth || !mode.dmPelsHeight)
            continue;
        if (list->count == capacity) {
            capacity = 2 * capacity + 64;
            struct mode *grown = realloc(list->modes, capacity * sizeof(*grown));
            if (!grown)
                return false;
            list->modes = grown;
        }
        list->modes[list->count++] = from_win32(&mode);
    }
    list->count = mode_sort(list->modes, list->count);
    if (forced_rate > 0)
        list->count = mode_keep_rate(list->modes, list->count, forced_rate);
    return true;
}

static const struct known_modes *current_modes(const WCHAR *name)
{
    struct known_modes fresh = {.generation = monitor_generation()};
    struct known_modes *slot = NULL;

    for (size_t i = 0; i < MAX_MONITORS; i++) {
        if (!wcscmp(known[i].name, name))
            slot = &known[i];
    }
    if (slot && slot->generation == fresh.generation)
        return slot;

    lstrcpynW(fresh.name, name, COUNT_OF(fresh.name));
    if (!query_modes(&fresh)) {
        free(fresh.modes);
        return NULL;
    }
    if (!slot)
        slot = &known[next_slot++ % MAX_MONITORS];
    free(slot->modes);
    *slot = fresh;
    return slot;
}

bool mode_list(const struct monitor *monitor,
               void (*use)(const struct mode *modes, size_t count, void *context), void *context)
{
    AcquireSRWLockExclusive(&lock);
    const struct known_modes *list = current_modes(monitor->name);
    if (list)
        use(list->modes, list->count, context);
    ReleaseSRWLockExclusive(&lock);
    return list;
}

DXGI_MODE_DESC mode_describe(const struct mode *mode, DXGI_FORMAT format)
{
    /* Windows gives rates in thousandths, and some programs count on it. */
    return (DXGI_MODE_DESC){.Width = mode->width,
                            .Height = mode->height,
                            .RefreshRate = {mode->hertz * 1000, 1000},
                            .Format = format,
                            .ScanlineOrdering = mode->interlaced ? DXGI_MODE_SCANLINE_ORDER_UPPER_FIELD_FIRST
                                                                 : DXGI_MODE_SCANLINE_ORDER_PROGRESSIVE};
}

static double hertz(DXGI_RATIONAL rate)
{
    return rate.Denominator ? (double)rate.Numerator / rate.Denominator : 0;
}

static bool is_interlaced(const DXGI_MODE_DESC *mode)
{
    return mode->ScanlineOrdering == DXGI_MODE_SCANLINE_ORDER_UPPER_FIELD_FIRST ||
           mode->ScanlineOrdering == DXGI_MODE_SCANLINE_ORDER_LOWER_FIELD_FIRST;
}

struct search {
    struct mode_request request;
    struct mode found;
};

static void search_modes(const struct mode *modes, size_t count, void *context)
{
    struct search *search = context;
    const struct mode *found = mode_match(modes, count, &search->request);

    if (found)
        search->found = *found;
}

bool mode_closest(const struct monitor *monitor, const DXGI_MODE_DESC *wanted, DXGI_MODE_DESC *found)
{
    struct search search = {.request = {wanted->Width, wanted->Height, hertz(wanted->RefreshRate),
                                        .interlaced = is_interlaced(wanted)}};

    search.request.rate_first = !search.request.width && search.request.hertz != 0;
    if (!search.request.width || !search.request.height || search.request.hertz == 0) {
        DEVMODEW win32 = {.dmSize = sizeof(win32)};

        EnumDisplaySettingsW(monitor->name, ENUM_CURRENT_SETTINGS, &win32);
        const struct mode desktop = from_win32(&win32);
        search.request.width = search.request.width ? search.request.width : desktop.width;
        search.request.height = search.request.height ? search.request.height : desktop.height;
        search.request.hertz = search.request.hertz != 0 ? search.request.hertz : desktop.hertz;
    }
    if (!mode_list(monitor, search_modes, &search) || !search.found.width)
        return false;
    *found = mode_describe(&search.found, wanted->Format);
    return true;
}

static bool same_mode(struct mode a, struct mode b)
{
    return a.width == b.width && a.height == b.height && a.hertz == b.hertz && a.interlaced == b.interlaced;
}

static LONG change_modes(const WCHAR *name, DEVMODEW *mode, DWORD flags)
{
    struct display_record record;

    displays_record(&record);
    const LONG result = ChangeDisplaySettingsExW(name, mode, NULL, flags, NULL);
    monitor_invalidate();
    displays_recover(&record);
    return result;
}

/* Windows does, and so does a Wine that has this window in its desktop process. */
static bool system_restores_at_exit(void)
{
    return !process_on_wine() || FindWindowW(L"__wine_display_settings_restorer", NULL);
}

HRESULT mode_set(const struct monitor *monitor, const DXGI_MODE_DESC *mode)
{
    DEVMODEW current = {.dmSize = sizeof(current)};
    DEVMODEW wanted = {.dmSize = sizeof(wanted),
                       .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT | DM_DISPLAYFREQUENCY | DM_DISPLAYFLAGS,
                       .dmPelsWidth = mode->Width,
                       .dmPelsHeight = mode->Height,
                       .dmDisplayFrequency = (DWORD)MIN(hertz(mode->RefreshRate) + 0.5, 1e6),
                       .dmDisplayFlags = is_interlaced(mode) ? DM_INTERLACED : 0};

    if (EnumDisplaySettingsW(monitor->name, ENUM_CURRENT_SETTINGS, &current) &&
        same_mode(from_win32(&current), from_win32(&wanted)))
        return S_OK;

    restore_at_exit = !system_restores_at_exit();
    LONG result = change_modes(monitor->name, &wanted, CDS_FULLSCREEN);
    if (result == DISP_CHANGE_BADMODE) { /* The rate is our guess where the driver names none. */
        wanted.dmFields = DM_PELSWIDTH | DM_PELSHEIGHT;
        result = change_modes(monitor->name, &wanted, CDS_FULLSCREEN);
    }
    if (result != DISP_CHANGE_SUCCESSFUL)
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "%ls cannot switch to %ux%u: error %ld",
                      monitor->name, mode->Width, mode->Height, result);
    return S_OK;
}

static bool differs_from_registry(const WCHAR *name)
{
    DEVMODEW current = {.dmSize = sizeof(current)};
    DEVMODEW stored = {.dmSize = sizeof(stored)};

    return EnumDisplaySettingsW(name, ENUM_CURRENT_SETTINGS, &current) &&
           EnumDisplaySettingsW(name, ENUM_REGISTRY_SETTINGS, &stored) &&
           (!same_mode(from_win32(&current), from_win32(&stored)) ||
            current.dmBitsPerPel != stored.dmBitsPerPel ||
            current.dmDisplayOrientation != stored.dmDisplayOrientation ||
            current.dmPosition.x != stored.dmPosition.x || current.dmPosition.y != stored.dmPosition.y);
}

HRESULT mode_restore_all(void)
{
    DISPLAY_DEVICEW device = {.cb = sizeof(device)};
    bool changed = false;

    for (DWORD i = 0; !changed && EnumDisplayDevicesW(NULL, i, &device, 0); i++)
        changed = differs_from_registry(device.DeviceName);

    const LONG result = changed ? change_modes(NULL, NULL, 0) : DISP_CHANGE_SUCCESSFUL;
    if (result != DISP_CHANGE_SUCCESSFUL)
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the desktop's modes cannot be restored: error %ld",
                      result);
    restore_at_exit = false;
    return S_OK;
}
