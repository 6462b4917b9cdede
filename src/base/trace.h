/* The log's `trace` level: a line for each API call, with its arguments and result. */
#pragma once

#include <stdint.h>
#include <windows.h>

enum trace_kind {
    TRACE_OTHER = 1, /* a structure */
    TRACE_SIGNED,
    TRACE_UNSIGNED,
    TRACE_UINT64,
    TRACE_HRESULT,
    TRACE_FLOAT,
    TRACE_POINTER,
    TRACE_GUID,
    TRACE_IID,
};

#define TRACE_KIND_BITS 4
#define GCC_POINTER_CLASS 5
#define GCC_STRUCTURE_CLASS 12

/* clang-format off */
#define TRACE_KIND(value)                                                                                    \
    ((uint64_t)_Generic((value), HRESULT: TRACE_HRESULT, int: TRACE_SIGNED, float: TRACE_FLOAT,              \
        UINT64: TRACE_UINT64, INT64: TRACE_UINT64, LUID: TRACE_UINT64, GUID: TRACE_GUID,                     \
        const GUID *: TRACE_IID,                                                                             \
        default: __builtin_classify_type(value) == GCC_POINTER_CLASS ? TRACE_POINTER :                       \
                 __builtin_classify_type(value) == GCC_STRUCTURE_CLASS || sizeof(__typeof__(value)) != 4 ?   \
                 TRACE_OTHER : TRACE_UNSIGNED))
/* clang-format on */

/* After `kinds` come the addresses of the arguments that base/api_call.h's `signature` names, then that of
 * the result if there is one. `kinds` has the kind of each, the first in its lowest bits. */
__attribute__((cold)) void trace_call(const char *signature, uint64_t kinds, ...);
