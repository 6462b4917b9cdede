/* A stand-in for Windows' own dxgi.dll. It only records what it is asked. */
#include "exports.h"

__declspec(dllexport) struct windows_record record;

#define DEFINE(name, argument_count)                                                                \
    __declspec(dllexport) long name(void *a, void *b, void *c, void *d, void *e, void *f, void *g); \
    long name(void *a, void *b, void *c, void *d, void *e, void *f, void *g)                        \
    {                                                                                               \
        record.last = (struct windows_call){#name, {a, b, c, d, e, f, g}};                          \
        if (!record.count++)                                                                        \
            record.first = record.last;                                                             \
        return WINDOWS_ANSWER;                                                                      \
    }

FOR_EACH_EXPORT(DEFINE)
