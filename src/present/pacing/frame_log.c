#include "present/pacing/frame_log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/wide.h"
#include "settings/settings.h"

/* PresentMon 1's, without those that need word from the display. */
#define HEADER                                                                                        \
    "Application,ProcessID,SwapChainAddress,Runtime,SyncInterval,PresentFlags,Dropped,TimeInSeconds," \
    "msInPresentAPI,msBetweenPresents\n"

static SRWLOCK lock;
static struct {
    bool tried;
    HANDLE file;
    int64_t origin;
    char application[MAX_PATH];
} csv;

bool frame_log_is_on(void)
{
    return settings()->frame_log[0];
}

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
    const int64_t between = row->previous ? MAX(row->start - row->previous, 0) : 0;
    const int64_t time = MAX(row->start - csv.origin, 0);
    char line[sizeof(csv.application) + 192];

    (void)snprintf(line, sizeof(line), "%s,%lu,0x%016llX,DXGI,%u,%u,%d,%llu.%09lu,%llu.%06lu,%llu.%06lu\n",
                   csv.application, GetCurrentProcessId(), (unsigned long long)(uintptr_t)row->chain,
                   row->interval, row->flags, row->dropped, DECIMAL(time, NS_PER_SECOND),
                   DECIMAL(row->end - row->start, NS_PER_MS), DECIMAL(between, NS_PER_MS));
    return put(csv.file, line);
}

static void close_file(void)
{
    if (csv.file)
        CloseHandle(csv.file);
    csv.file = NULL;
}

/* Each row goes straight to the file, so a crash loses none. */
void frame_log_add(const struct frame_row *row)
{
    const char *path = settings()->frame_log;
    /* Asking for the path takes the loader's lock, so it is done outside ours. */
    char *program = row->previous ? NULL : module_path(NULL);

    AcquireSRWLockExclusive(&lock);
    const bool wanted = csv.file || !csv.tried;
    if (!csv.tried) {
        csv.tried = true;
        csv.origin = row->start;
        name_application(program ? program : "");
        csv.file = open_shared(path);
    }
    const bool written = csv.file && put_row(row);
    const DWORD error = GetLastError();
    if (!written)
        close_file();
    ReleaseSRWLockExclusive(&lock);

    free(program);
    if (wanted && !written)
        log_error("frameLog: %s cannot be written (error %lu)", path, error);
}

void frame_log_shut_down(void)
{
    close_file();
}
