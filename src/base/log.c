#include "base/log.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "base/api_call.h"
#include "base/log_limit.h"
#include "base/wide.h"

#define TEXT_SIZE 768
#define LINE_SIZE 1024
#define MAX_FILE_SIZE (4 << 20)

static _Atomic(log_listener *) current_listener;
static SRWLOCK lock;
static struct log_limit limit;
static atomic_bool file_failed;
static _Atomic(const char *) file_path = "";
_Atomic enum log_level log_level_in_force = LOG_WARN;

void log_configure(enum log_level level, const char *path)
{
    file_path = path;
    log_level_in_force = level;
}

static void put(HANDLE file, const char *text)
{
    DWORD written = 0;

    WriteFile(file, text, (DWORD)strlen(text), &written, NULL);
}

/* Several processes may share the file, so each line is appended. Lines are few, and opening the file for
 * each leaves nothing to flush in a crash or to close at the end. */
static bool append(const char *path, const char *line)
{
    HANDLE file = file_open(path, FILE_APPEND_DATA | FILE_READ_ATTRIBUTES, FILE_SHARE_ALL, OPEN_ALWAYS);
    LARGE_INTEGER size;

    if (file && GetFileSizeEx(file, &size) && size.QuadPart > MAX_FILE_SIZE) {
        CloseHandle(file);
        file = file_open(path, GENERIC_WRITE, FILE_SHARE_ALL, TRUNCATE_EXISTING);
    }
    if (!file)
        return false;
    put(file, line);
    CloseHandle(file);
    return true;
}

static void emit(enum log_level level, uintptr_t place, const char *function, const char *text,
                 int32_t result)
{
    static const char names[][6] = {"", "error", "warn", "info", "debug", "trace"};
    const char *path = file_path;
    char code[16] = "";
    char line[LINE_SIZE];

    if (result)
        (void)snprintf(code, sizeof(code), " (0x%08x)", (unsigned)result);
    const int length =
        snprintf(line, sizeof(line), "vkdxgi: %s: %.80s: %s%s", names[level], function, text, code);

    AcquireSRWLockExclusive(&lock);
    const enum log_verdict verdict = level == LOG_TRACE ? LOG_WRITE : log_limit_judge(&limit, place, line);
    ReleaseSRWLockExclusive(&lock);
    if (verdict == LOG_DROP)
        return;

    (void)snprintf(line + length, sizeof(line) - (size_t)length, "%s\n",
                   verdict == LOG_WRITE_LAST ? " [no more like this are shown]" : "");
    put(GetStdHandle(STD_ERROR_HANDLE), line);
    if (*path && !append(path, line) && !atomic_exchange(&file_failed, true)) {
        (void)snprintf(line, sizeof(line), "vkdxgi: error: logFile: %s cannot be written (error %lu)\n", path,
                       GetLastError());
        put(GetStdHandle(STD_ERROR_HANDLE), line);
    }
}

static __attribute__((format(printf, 4, 0))) void say(enum log_level level, int32_t result,
                                                      const char *function, const char *format, va_list args)
{
    log_listener *listener = level <= LOG_WARN || result ? current_listener : NULL;
    const bool wanted = level <= log_level_in_force;
    char text[TEXT_SIZE];
    char api[API_NAME_SIZE];

    if (!wanted && !listener)
        return;

    const DWORD error = GetLastError();
    (void)vsnprintf(text, sizeof(text), format, args);
    /* Places that share a format, such as "%s", are told apart by their function. */
    const uintptr_t place = (uintptr_t)format * 31 + (uintptr_t)function;
    const char *call = result ? api_call_current() : NULL;
    if (call) {
        api_call_name(call, api);
        function = api;
    }
    if (wanted)
        emit(level, place, function, text, result);
    if (listener)
        listener(level, result, function, text);
    SetLastError(error);
}

void log_write(enum log_level level, const char *function, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    say(level, 0, function, format, args);
    va_end(args);
}

/* How a correct program learns that a list has ended, or that it must try again. */
static bool is_routine(int32_t result)
{
    return result == DXGI_ERROR_NOT_FOUND || result == DXGI_ERROR_MORE_DATA ||
           result == DXGI_ERROR_WAS_STILL_DRAWING || result == DXGI_ERROR_WAIT_TIMEOUT ||
           result == DXGI_ERROR_FRAME_STATISTICS_DISJOINT;
}

void log_refusal(int32_t result, const char *function, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    say(is_routine(result) ? LOG_DEBUG : LOG_WARN, result, function, format, args);
    va_end(args);
}

void log_listen(log_listener *listener)
{
    current_listener = listener;
}
