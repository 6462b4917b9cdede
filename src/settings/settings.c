#include "settings/settings.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/wide.h"
#include "settings/resolve.h"

static struct settings in_force;
static atomic_bool ready;
static SRWLOCK lock;

static void log_messages(const struct settings_messages *messages)
{
    for (size_t i = 0; i < MIN(messages->count, MAX_SETTING_PROBLEMS); i++)
        log_write(LOG_WARN, "settings", "%s", messages->texts[i]);
    if (messages->count > MAX_SETTING_PROBLEMS)
        log_write(LOG_WARN, "settings", "%u more lines were skipped",
                  (unsigned)(messages->count - MAX_SETTING_PROBLEMS));
}

static void log_report(const struct settings_report *report)
{
    char value[SETTING_TEXT_SIZE];

    log_messages(&report->problems);
    log_messages(&report->notes);
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        setting_format(&setting_table[i], &report->values, value);
        if (*report->origins[i].source)
            log_write(LOG_INFO, "settings", "%s = %s (%s)", setting_table[i].key, value,
                      report->origins[i].source);
    }
}

/* Reading takes the loader lock, which a thread that waits for the settings may hold. So no thread waits:
 * each reads for itself, and the first to finish publishes its result. */
static bool load(void)
{
    const DWORD error = GetLastError();
    struct resolver *resolver = malloc(sizeof(*resolver));
    char *program = module_path(NULL);

    if (resolver && program) {
        resolver->host = &settings_windows_host;
        resolver->program = program;
        settings_resolve(resolver);

        AcquireSRWLockExclusive(&lock);
        const bool first = !ready;
        if (first) {
            in_force = resolver->report.values;
            log_configure(in_force.log_level, in_force.log_file);
        }
        ready = true;
        ReleaseSRWLockExclusive(&lock);

        if (first) {
            log_write(LOG_INFO, "settings", "version " VKDXGI_VERSION ", %u-bit, in %s",
                      (unsigned)sizeof(void *) * 8, program);
            log_report(&resolver->report);
        }
    }
    free(program);
    free(resolver);
    SetLastError(error);
    return ready;
}

const struct settings *settings(void)
{
    return ready || load() ? &in_force : &setting_defaults;
}
