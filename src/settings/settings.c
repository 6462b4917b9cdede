#include "settings/settings.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/wide.h"
#include "settings/resolve.h"

static struct settings in_force;
static atomic_bool ready;
static SRWLOCK lock;

static void log_report(const struct settings_report *report, const char *program)
{
    char value[SETTING_TEXT_SIZE];

    log_write(LOG_INFO, "settings", "version " VKDXGI_VERSION ", %u-bit, in %s", (unsigned)sizeof(void *) * 8,
              program);
    for (size_t i = 0; i < MIN(report->problem_count, MAX_SETTING_PROBLEMS); i++)
        log_write(LOG_WARN, "settings", "%s", report->problems[i]);
    if (report->problem_count > MAX_SETTING_PROBLEMS)
        log_write(LOG_WARN, "settings", "%u more lines were skipped",
                  (unsigned)(report->problem_count - MAX_SETTING_PROBLEMS));
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        setting_format(&setting_table[i], &report->values, value);
        if (*report->sources[i])
            log_write(LOG_INFO, "settings", "%s = %s (%s)", setting_table[i].key, value, report->sources[i]);
    }
}

/* Reading takes the loader's lock, which a thread that waits for the settings may hold. So no thread waits:
 * each reads for itself, and the first to finish is believed. */
static bool load(void)
{
    const DWORD error = GetLastError();
    struct settings_report *report = malloc(sizeof(*report));
    char *program = module_path(NULL);

    if (report && program) {
        settings_resolve(&settings_windows_host, program, report);

        AcquireSRWLockExclusive(&lock);
        const bool first = !ready;
        if (first) {
            in_force = report->values;
            log_configure(in_force.log_level, in_force.log_file);
        }
        ready = true;
        ReleaseSRWLockExclusive(&lock);

        if (first)
            log_report(report, program);
    }
    free(program);
    free(report);
    SetLastError(error);
    return ready;
}

const struct settings *settings(void)
{
    return ready || load() ? &in_force : &setting_defaults;
}
