/* The log. Quiet by default, and no line is repeated without end. Safe on any thread. */
#pragma once

#include <stdint.h>

enum log_level { LOG_NONE, LOG_ERROR, LOG_WARN, LOG_INFO, LOG_DEBUG, LOG_TRACE };

extern _Atomic enum log_level log_level_in_force;
/* `path` is a file that gets each line too, or empty. It must last as long as the DLL. */
void log_configure(enum log_level level, const char *path);

__attribute__((format(printf, 3, 4))) void log_write(enum log_level level, const char *function,
                                                     const char *format, ...);
__attribute__((format(printf, 3, 4))) void log_refusal(int32_t result, const char *function,
                                                       const char *format, ...);

/* The listener hears every refusal, error and warning, whatever the level, on the thread that made it.
 * `result` is zero unless it is a refusal. */
typedef void log_listener(enum log_level level, int32_t result, const char *function, const char *text);
void log_listen(log_listener *listener);

#define log_error(...) log_write(LOG_ERROR, __func__, __VA_ARGS__)
#define log_warn(...) log_write(LOG_WARN, __func__, __VA_ARGS__)
#define log_info(...) log_write(LOG_INFO, __func__, __VA_ARGS__)
#define log_debug(...) log_write(LOG_DEBUG, __func__, __VA_ARGS__)

/* Says why a call is refused, to the log and the info queue, under the name of the API call that the thread
 * is in. It is `result`, which it evaluates twice: return refuse(DXGI_ERROR_INVALID_CALL, "the interval is
 * %u; the most is 4", interval); */
#define refuse(result, ...) (log_refusal(result, __func__, __VA_ARGS__), (result))
