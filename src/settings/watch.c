/* It polls. A folder's change notification would miss a folder that is made later, and a file that is a link
 * to another folder. */
#include "settings/watch.h"

#include <stdlib.h>

#include "base/hash.h"
#include "base/process.h"
#include "base/wide.h"
#include "settings/resolve.h"

#define POLL_INTERVAL_MS 200
/* A file system that hangs must not hang the program. The thread keeps the DLL loaded until it ends. */
#define JOIN_PATIENCE_MS 2000

static SRWLOCK lock;
static unsigned users;
static struct watcher {
    HANDLE thread;
    HANDLE stop; /* an event, which the thread closes */
} watcher;       /* valid while there are users */

static INIT_ONCE prepared = INIT_ONCE_STATIC_INIT;
static WCHAR paths[OUR_FILE_COUNT][SETTINGS_PATH_SIZE];
static _Atomic uint64_t stamp_read; /* of the files, just before they were last read */

static uint64_t take_stamp(void)
{
    uint64_t stamp = HASH_START;

    for (size_t i = 0; i < OUR_FILE_COUNT; i++) {
        WIN32_FILE_ATTRIBUTE_DATA file;

        if (!GetFileAttributesExW(paths[i], GetFileExInfoStandard, &file))
            file = (WIN32_FILE_ATTRIBUTE_DATA){0};
        stamp = hash_bytes(stamp, &file.ftLastWriteTime, sizeof(file.ftLastWriteTime));
        stamp = hash_bytes(stamp, &file.nFileSizeLow, sizeof(file.nFileSizeLow));
    }
    return stamp;
}

/* A file may have been saved between the program's first use of DXGI and its first swap chain. */
static BOOL CALLBACK prepare(INIT_ONCE *once, void *parameter, void **context)
{
    for (size_t i = 0; i < OUR_FILE_COUNT; i++) {
        WCHAR *path = wide_path(settings_file(i));

        if (!path)
            return FALSE;
        lstrcpynW(paths[i], path, SETTINGS_PATH_SIZE);
        free(path);
    }
    stamp_read = take_stamp();
    settings_refresh();
    return TRUE;
}

/* An editor empties or renames a file before it writes it, so a change counts once two polls agree. */
static DWORD WINAPI watch(void *stop)
{
    for (uint64_t previous = stamp_read; WaitForSingleObject(stop, POLL_INTERVAL_MS) == WAIT_TIMEOUT;) {
        const uint64_t stamp = take_stamp();

        if (stamp == previous && stamp != stamp_read) {
            stamp_read = stamp;
            settings_refresh();
        }
        previous = stamp;
    }
    CloseHandle(stop);
    process_end_thread();
}

static struct watcher start_watcher(void)
{
    struct watcher started = {.stop = CreateEventW(NULL, TRUE, FALSE, NULL)};

    if (started.stop)
        started.thread = process_start_thread(watch, started.stop, NULL);
    if (started.stop && !started.thread)
        CloseHandle(started.stop);
    return started;
}

/* The first call of settings(), and starting a thread, need the loader lock. Our locks are not held
 * meanwhile, since a swap chain may be released inside DllMain. */
void settings_watch_begin(void)
{
    settings();
    AcquireSRWLockExclusive(&lock);
    const bool first = !users++;
    ReleaseSRWLockExclusive(&lock);
    if (!first)
        return;

    const struct watcher started =
        InitOnceExecuteOnce(&prepared, prepare, NULL, NULL) ? start_watcher() : (struct watcher){0};
    if (!started.thread)
        log_warn("the settings files cannot be watched, so changes take effect at the next start");
    AcquireSRWLockExclusive(&lock);
    watcher = started;
    ReleaseSRWLockExclusive(&lock);
}

void settings_watch_end(void)
{
    AcquireSRWLockExclusive(&lock);
    const struct watcher ended = --users ? (struct watcher){0} : watcher;
    ReleaseSRWLockExclusive(&lock);
    if (!ended.thread)
        return;

    SetEvent(ended.stop);
    if (!process_in_dll_main())
        WaitForSingleObject(ended.thread, JOIN_PATIENCE_MS);
    CloseHandle(ended.thread);
}
