#include "present/pacing/frame_log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/wide.h"
#include "settings/settings.h"

/* PresentMon 1's, and then two of PresentMon 2's. A later release may add columns, but only at the end. */
#define HEADER                                                                                        \
    "Application,ProcessID,SwapChainAddress,Runtime,SyncInterval,PresentFlags,Dropped,TimeInSeconds," \
    "msInPresentAPI,msBetweenPresents,msUntilRenderComplete,msUntilDisplayed,msBetweenDisplayChange," \
    "GPUTime,DisplayLatency\n"

static SRWLOCK lock;
static struct {
    _Atomic bool tried;
    HANDLE file;
    int64_t origin;
    char application[MAX_PATH];
} csv;

static bool put(HANDLE file, const char *text)
{
    DWORD written = 0;

    return WriteFile(file, text, (DWORD)strlen(text), &written, NULL);
}

/* Not quoted, as many readers of these files only split at commas. */
static void name_application(const char *program)
{
    const char *slash = strrchr(program, '\\');

    (void)snprintf(csv.application, sizeof(csv.application), "%s", slash ? slash + 1 : program);
    for (char *comma = csv.application; (comma = strchr(comma, ','));)
        *comma = '_';
}

/* A launcher and its game get the same settings. The file starts afresh unless another process writes to it.
 */
static HANDLE open_shared(const char *path)
{
    HANDLE alone = file_open(path, GENERIC_WRITE, FILE_SHARE_READ, CREATE_ALWAYS);

    if (alone) {
        put(alone, HEADER);
        CloseHandle(alone);
    }
    return file_open(path, FILE_APPEND_DATA, FILE_SHARE_ALL, OPEN_EXISTING);
}

/* The whole part and the rest are printed apart, because %f follows the program's locale. */
#define DECIMAL(value, unit) (unsigned long long)((value) / (unit)), (unsigned long)((value) % (unit))

static bool put_row(const struct frame_row *row)
{
    const int64_t between = row->previous ? MAX(row->call.time - row->previous, 0) : 0;
    const int64_t time = MAX(row->call.time - csv.origin, 0);
    char line[sizeof(csv.application) + 384];
    const struct frame_figures *figures = &row->figures;
    const int64_t later[] = {figures->until_rendered, figures->until_displayed, figures->between_displays,
                             figures->gpu_time, figures->lag};
    int length =
        snprintf(line, sizeof(line), "%s,%lu,0x%016llX,DXGI,%u,%u,%d,%llu.%09lu,%llu.%06lu,%llu.%06lu",
                 csv.application, GetCurrentProcessId(), (unsigned long long)(uintptr_t)row->call.chain,
                 row->call.interval, row->call.flags, row->dropped, DECIMAL(time, NS_PER_SECOND),
                 DECIMAL(row->end - row->call.time, NS_PER_MS), DECIMAL(between, NS_PER_MS));

    for (size_t i = 0; i < COUNT_OF(later); i++) {
        length += later[i] > 0 ? snprintf(line + length, sizeof(line) - (size_t)length, ",%llu.%06lu",
                                          DECIMAL(later[i], NS_PER_MS))
                               : snprintf(line + length, sizeof(line) - (size_t)length, ",NA");
    }
    (void)snprintf(line + length, sizeof(line) - (size_t)length, "\n");
    return put(csv.file, line);
}

static void close_file(void)
{
    if (csv.file)
        CloseHandle(csv.file);
    csv.file = NULL;
}

static void complain(const char *path, DWORD error)
{
    log_error("frameLog: %s cannot be written (error %lu)", path, error);
}

void frame_log_open(int64_t now)
{
    if (!*settings()->frame_log || csv.tried)
        return;

    /* Asking for the path takes the loader's lock, so it is done outside ours. */
    const char *path = settings()->frame_log;
    char *program = module_path(NULL);

    AcquireSRWLockExclusive(&lock);
    const bool first = !csv.tried;
    if (first) {
        csv.origin = now;
        name_application(program ? program : "");
        csv.file = open_shared(path);
        csv.tried = true;
    }
    const DWORD error = GetLastError();
    const bool failed = first && !csv.file;
    ReleaseSRWLockExclusive(&lock);

    free(program);
    if (failed)
        complain(path, error);
}

/* Each row goes straight to the file, so a crash loses only the frames in flight. */
void frame_log_add(const struct frame_row *row)
{
    AcquireSRWLockExclusive(&lock);
    const bool failed = csv.file && !put_row(row);
    const DWORD error = GetLastError();
    if (failed)
        close_file();
    ReleaseSRWLockExclusive(&lock);
    if (failed)
        complain(settings()->frame_log, error);
}

void frame_log_shut_down(void)
{
    close_file();
}
