/* How a COM method or an export is defined:
 *
 *     METHOD(HRESULT, swapchain_Present, (IDXGISwapChain4 *, iface), (UINT, interval), (UINT, flags))
 *     {
 *         ...
 *     }
 *
 * The function that the program calls notes the API's name for the log, runs the body, and traces the call.
 */
#pragma once

#include <windows.h>

#include "base/api_call.h"
#include "base/log.h"
#include "base/trace.h"

/* Overlays patch the first bytes of a method. So each is a function of its own, never inlined or merged, and
 * begins with an instruction that can be moved. One METHOD never calls another: that would fire two hooks. */
#ifdef __clang__
#define HOOKABLE __attribute__((noinline))
#else
#define HOOKABLE __attribute__((ms_hook_prologue, noipa))
#endif

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types, names and storage classes. */
#define METHOD(type, name, ...) API_FUNCTION(static, type, name, METHOD_SIGNATURE(name, __VA_ARGS__), __VA_ARGS__)
#define VOID_METHOD(name, ...) API_PROCEDURE(static, name, METHOD_SIGNATURE(name, __VA_ARGS__), __VA_ARGS__)
#define EXPORT(type, name, ...) API_FUNCTION(, type, name, SIGNATURE(name, __VA_ARGS__), __VA_ARGS__)
#define VOID_EXPORT(name, ...) API_PROCEDURE(, name, SIGNATURE(name, __VA_ARGS__), __VA_ARGS__)

#define API_FUNCTION(storage, type, name, signature, ...)                                                    \
    API_BODY(type, name, __VA_ARGS__);                                                                       \
    storage HOOKABLE type WINAPI name(PARAMETERS(__VA_ARGS__))                                               \
    {                                                                                                        \
        const char *outer_call = api_call_exchange(signature);                                               \
        type api_result = name##_body(EACH(NAME, __VA_ARGS__));                                              \
                                                                                                             \
        api_call_exchange(outer_call);                                                                       \
        if (log_level_in_force == LOG_TRACE)                                                                 \
            trace_call(signature, EACH(KIND, __VA_ARGS__ __VA_OPT__(,) (type, api_result)),                  \
                       EACH(ADDRESS, __VA_ARGS__ __VA_OPT__(,) (type, api_result)));                         \
        return api_result;                                                                                   \
    }                                                                                                        \
    API_BODY(type, name, __VA_ARGS__)

#define API_PROCEDURE(storage, name, signature, ...)                                                         \
    API_BODY(void, name, __VA_ARGS__);                                                                       \
    storage HOOKABLE void WINAPI name(PARAMETERS(__VA_ARGS__))                                               \
    {                                                                                                        \
        const char *outer_call = api_call_exchange(signature);                                               \
                                                                                                             \
        name##_body(EACH(NAME, __VA_ARGS__));                                                                \
        api_call_exchange(outer_call);                                                                       \
        if (log_level_in_force == LOG_TRACE)                                                                 \
            trace_call(signature, EACH(KIND, __VA_ARGS__), EACH(ADDRESS, __VA_ARGS__));                      \
    }                                                                                                        \
    API_BODY(void, name, __VA_ARGS__)

#define API_BODY(type, name, ...) \
    static inline __attribute__((always_inline)) type name##_body(PARAMETERS(__VA_ARGS__))
#define PARAMETERS(...) FIRST_OF(__VA_OPT__(EACH_PARAMETER,) NO_PARAMETER, )(__VA_ARGS__)
#define EACH_PARAMETER(...) EACH(PARAMETER, __VA_ARGS__)
#define NO_PARAMETER(...) void
#define FIRST_OF(first, ...) first

#define SIGNATURE(name, ...) #name EACH(TEXT, __VA_ARGS__)
#define METHOD_SIGNATURE(name, iface, ...) TYPE_TEXT iface ":" SIGNATURE(name, iface __VA_OPT__(,) __VA_ARGS__)
#define TYPE_TEXT(type, name) #type

/* EACH(X, pairs...) is X_OF for each (type, name) pair and its index, with X_BETWEEN between two. */
#define PARAMETER_OF(index, type, name) type name
#define PARAMETER_BETWEEN() ,
#define NAME_OF(index, type, name) name
#define NAME_BETWEEN() ,
#define ADDRESS_OF(index, type, name) (const void *)&(__typeof__(name)[]){name}
#define ADDRESS_BETWEEN() ,
#define KIND_OF(index, type, name) TRACE_KIND(name) << (index) * TRACE_KIND_BITS
#define KIND_BETWEEN() |
#define TEXT_OF(index, type, name) " " #name
#define TEXT_BETWEEN()

#define EACH(x, ...) __VA_OPT__(TENTH_OF(__VA_ARGS__, EACH_9, EACH_8, EACH_7, EACH_6, EACH_5, EACH_4, EACH_3, \
    EACH_2, EACH_1, )(x##_OF, x##_BETWEEN, 0, __VA_ARGS__))
#define TENTH_OF(a, b, c, d, e, f, g, h, i, tenth, ...) tenth
#define UNPACK(...) __VA_ARGS__
#define APPLY(macro, ...) macro(__VA_ARGS__)
#define EACH_1(of, between, index, pair) APPLY(of, index, UNPACK pair)
#define EACH_2(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_1(of, between, index + 1, __VA_ARGS__)
#define EACH_3(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_2(of, between, index + 1, __VA_ARGS__)
#define EACH_4(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_3(of, between, index + 1, __VA_ARGS__)
#define EACH_5(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_4(of, between, index + 1, __VA_ARGS__)
#define EACH_6(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_5(of, between, index + 1, __VA_ARGS__)
#define EACH_7(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_6(of, between, index + 1, __VA_ARGS__)
#define EACH_8(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_7(of, between, index + 1, __VA_ARGS__)
#define EACH_9(of, between, index, pair, ...) \
    EACH_1(of, , index, pair) between() EACH_8(of, between, index + 1, __VA_ARGS__)
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */
