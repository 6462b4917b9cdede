/* After a change of modes in Wine 10.0 and earlier, this process and Wine's desktop process both rewrite the
 * displays' registry keys, and each then deletes stale keys without holding the lock. On a busy machine one
 * deletes the other's live GPU. Wine then has no displays, so no mode can be set or restored, until a new
 * process starts and enumerates them again. The GPU then counts as a new one, and the game's mode is stored
 * as the desktop's. */
#include "display/recovery.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/log.h"

#define ATTEMPTS 3
#define PATIENCE_MS 3000

static bool wine_has_the_fault(void)
{
    const char *(*get_version)(void) =
        IMPORT(const char *(*)(void), GetModuleHandleW(L"ntdll.dll"), "wine_get_version");

    /* Seen on 8.0 and 10.0. Release candidates and stable updates count too: "10.0-rc1", "10.0.1". */
    return get_version && (strtol(get_version(), NULL, 10) < 10 || !strncmp(get_version(), "10.0", 4));
}

static bool has_displays(void)
{
    DISPLAY_DEVICEW device = {.cb = sizeof(device)};

    return EnumDisplayDevicesW(NULL, 0, &device, 0);
}

/* With no arguments, rundll32 makes a hidden window and ends. */
static void run_a_process(void)
{
    static const WCHAR name[] = L"\\rundll32.exe";
    WCHAR path[MAX_PATH + COUNT_OF(name)];
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;
    const UINT length = GetSystemDirectoryW(path, MAX_PATH);

    if (!length || length >= MAX_PATH)
        return;
    wmemcpy(path + length, name, COUNT_OF(name));
    if (!CreateProcessW(path, NULL, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL, &startup, &process))
        return;
    WaitForSingleObject(process.hProcess, PATIENCE_MS);
    CloseHandle(process.hThread);
    CloseHandle(process.hProcess);
}

static bool stored_mode(const WCHAR *name, DEVMODEW *mode)
{
    *mode = (DEVMODEW){.dmSize = sizeof(*mode)};
    return EnumDisplaySettingsW(name, ENUM_REGISTRY_SETTINGS, mode);
}

void displays_record(struct display_record *record)
{
    DISPLAY_DEVICEW device = {.cb = sizeof(device)};

    record->count = 0;
    if (!wine_has_the_fault())
        return;
    for (DWORD i = 0; record->count < MAX_MONITORS && EnumDisplayDevicesW(NULL, i, &device, 0); i++) {
        wmemcpy(record->displays[record->count].name, device.DeviceName, CCHDEVICENAME);
        record->count += device.StateFlags & DISPLAY_DEVICE_ATTACHED_TO_DESKTOP &&
                         stored_mode(device.DeviceName, &record->displays[record->count].mode);
    }
}

static bool same_mode(const DEVMODEW *a, const DEVMODEW *b)
{
    return a->dmPelsWidth == b->dmPelsWidth && a->dmPelsHeight == b->dmPelsHeight &&
           a->dmDisplayFrequency == b->dmDisplayFrequency && a->dmPosition.x == b->dmPosition.x &&
           a->dmPosition.y == b->dmPosition.y;
}

void displays_recover(const struct display_record *record)
{
    for (int attempt = 0; record->count && attempt < ATTEMPTS && !has_displays(); attempt++) {
        log_warn("Wine lost its displays in a change of modes; having it look for them again");
        run_a_process();
        monitor_invalidate();
    }
    for (size_t i = 0; i < record->count; i++) {
        const WCHAR *name = record->displays[i].name;
        DEVMODEW before = record->displays[i].mode;
        DEVMODEW now;

        if (stored_mode(name, &now) && !same_mode(&now, &before))
            ChangeDisplaySettingsExW(name, &before, NULL, CDS_UPDATEREGISTRY | CDS_NORESET, NULL);
    }
}
