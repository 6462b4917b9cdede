#include "base/trace.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/api_call.h"
#include "base/log.h"
#include "base/util.h"

struct line {
    char text[640];
    size_t length;
};

static __attribute__((format(printf, 2, 3))) void append(struct line *line, const char *format, ...)
{
    const size_t room = sizeof(line->text) - line->length;
    va_list args;

    va_start(args, format);
    const int length = vsnprintf(line->text + line->length, room, format, args);
    va_end(args);
    line->length += MIN((size_t)MAX(length, 0), room - 1);
}

static void append_guid(struct line *line, const GUID *guid)
{
    append(line, "{%08lx-%04x-%04x-", guid->Data1, guid->Data2, guid->Data3);
    for (size_t i = 0; i < sizeof(guid->Data4); i++)
        append(line, i == 2 ? "-%02x" : "%02x", guid->Data4[i]);
    append(line, "}");
}

static void append_value(struct line *line, enum trace_kind kind, const void *value)
{
    /* The call may have refused before it read an interface ID, so the pointer may be rubbish. */
    if (kind == TRACE_IID && !IsBadReadPtr(*(const GUID *const *)value, sizeof(GUID)))
        append_guid(line, *(const GUID *const *)value);
    else if (kind == TRACE_GUID)
        append_guid(line, value);
    else if (kind == TRACE_POINTER || kind == TRACE_IID)
        append(line, "%#llx", (unsigned long long)(uintptr_t)(*(void *const *)value));
    else if (kind == TRACE_SIGNED)
        append(line, "%d", *(const int *)value);
    else if (kind == TRACE_UNSIGNED)
        append(line, *(const UINT *)value > UINT16_MAX ? "%#x" : "%u", *(const UINT *)value);
    else if (kind == TRACE_UINT64)
        append(line, "%#llx", *(const UINT64 *)value);
    else if (kind == TRACE_HRESULT)
        append(line, "0x%08lx", *(const ULONG *)value);
    else if (kind == TRACE_FLOAT)
        append(line, "%g", *(const float *)value);
    else
        append(line, "{...}");
}

void trace_call(const char *signature, uint64_t kinds, ...)
{
    char api[API_NAME_SIZE];
    const char *names = api_call_name(signature, api);
    struct line line = {0};
    va_list values;

    append(&line, "thread %04lx", GetCurrentThreadId());
    va_start(values, kinds);
    for (; kinds; kinds >>= TRACE_KIND_BITS) {
        const size_t length = *names ? 1 + strcspn(names + 1, " ") : 0;

        append(&line, length ? ",%.*s " : "%.*s -> ", (int)length, names);
        append_value(&line, kinds & ((1U << TRACE_KIND_BITS) - 1), va_arg(values, const void *));
        names += length;
    }
    va_end(values);
    log_write(LOG_TRACE, api, "%s", line.text);
}
