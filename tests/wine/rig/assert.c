/* Assertions whose failures can be read without the source. */
#include "internal.h"

#include <stdio.h>
#include <string.h>

static char context[256];

void rig_context(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    (void)vsnprintf(context, sizeof(context), format, args);
    va_end(args);
}

void rig_fail_at(const char *file, int line, const char *format, ...)
{
    char text[4096];
    va_list args;

    va_start(args, format);
    (void)vsnprintf(text, sizeof(text), format, args);
    va_end(args);
    print_message("%s:%d: %s%s%s\n", file, line, context, *context ? ": " : "", text);
    _fail(file, line);
    ExitProcess(1);
}

const char *rig_hr_name(HRESULT hr)
{
#define NAMED(code) {code, #code}
    static const struct {
        HRESULT hr;
        const char *name;
    } names[] = {
        NAMED(S_OK),
        NAMED(S_FALSE),
        NAMED(E_FAIL),
        NAMED(E_INVALIDARG),
        NAMED(E_NOINTERFACE),
        NAMED(E_NOTIMPL),
        NAMED(E_OUTOFMEMORY),
        NAMED(E_POINTER),
        NAMED(E_ACCESSDENIED),
        NAMED(DXGI_STATUS_OCCLUDED),
        NAMED(DXGI_STATUS_MODE_CHANGE_IN_PROGRESS),
        NAMED(DXGI_ERROR_INVALID_CALL),
        NAMED(DXGI_ERROR_NOT_FOUND),
        NAMED(DXGI_ERROR_MORE_DATA),
        NAMED(DXGI_ERROR_UNSUPPORTED),
        NAMED(DXGI_ERROR_DEVICE_REMOVED),
        NAMED(DXGI_ERROR_WAS_STILL_DRAWING),
        NAMED(DXGI_ERROR_FRAME_STATISTICS_DISJOINT),
        NAMED(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE),
        NAMED(DXGI_ERROR_ACCESS_LOST),
        NAMED(DXGI_ERROR_WAIT_TIMEOUT),
    };
#undef NAMED
    static char numbers[4][16]; /* several may be in one message */
    static LONG next;
    char *number = numbers[(ULONG)InterlockedIncrement(&next) % ARRAYSIZE(numbers)];

    for (size_t i = 0; i < ARRAYSIZE(names); i++) {
        if (names[i].hr == hr)
            return names[i].name;
    }
    (void)snprintf(number, sizeof(numbers[0]), "0x%08lx", (unsigned long)hr);
    return number;
}

void rig_assert_hr(HRESULT actual, HRESULT expected, const char *what, const char *file, int line)
{
    if (actual != expected)
        rig_fail_at(file, line, "%s gave %s, not %s", what, rig_hr_name(actual), rig_hr_name(expected));
}

void rig_assert_refs(ULONG actual, ULONG expected, const char *what, const char *file, int line)
{
    if (actual != expected)
        rig_fail_at(file, line, "%s has %lu references, not %lu", what, actual, expected);
}

void rig_assert_color(uint32_t actual, uint32_t expected, int tolerance, const char *what, const char *file,
                      int line)
{
    if (!rig_colors_match(actual, expected, tolerance))
        rig_fail_at(file, line, "%s is #%06x, not #%06x", what, actual, expected);
}

void rig_assert_contains(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part))
        rig_fail_at(file, line, "\"%s\" is not in:\n%s", part, text);
}

ULONG rig_refs(void *object)
{
    IUnknown_AddRef((IUnknown *)object);
    return IUnknown_Release((IUnknown *)object);
}

ULONG rig_release(void *object)
{
    return object ? IUnknown_Release((IUnknown *)object) : 0;
}

void *rig_query_iid(void *object, const IID *iid, const char *name, const char *file, int line)
{
    void *out = NULL;
    HRESULT hr = IUnknown_QueryInterface((IUnknown *)object, iid, &out);

    if (hr != S_OK)
        rig_fail_at(file, line, "asking for %s gave %s", name, rig_hr_name(hr));
    return out;
}
