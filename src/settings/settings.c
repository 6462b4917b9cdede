#include "settings/settings.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/wide.h"
#include "settings/resolve.h"

struct later_snapshot {
    struct settings values;
    struct later_snapshot *previous; /* a reader may still be using it */
};

static _Atomic(const struct settings *) current;

static SRWLOCK lock; /* for the rest */
static struct settings first_snapshot;
static struct later_snapshot *latest;
static struct resolver kept;
static char kept_program[SETTINGS_PATH_SIZE];

static void log_messages(const struct settings_messages *messages)
{
    for (size_t i = 0; i < MIN(messages->count, MAX_SETTING_PROBLEMS); i++)
        log_write(LOG_WARN, "settings", "%s", messages->texts[i]);
    if (messages->count > MAX_SETTING_PROBLEMS)
        log_write(LOG_WARN, "settings", "%u more lines were skipped",
                  (unsigned)(messages->count - MAX_SETTING_PROBLEMS));
}

static void log_changes(const struct settings_report *report)
{
    char value[SETTING_TEXT_SIZE];

    log_messages(&report->notes);
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        setting_format(&setting_table[i], &report->values, value);
        if (*report->origins[i].source)
            log_write(LOG_INFO, "settings", "%s = %s (%s)", setting_table[i].key, value,
                      report->origins[i].source);
    }
}

/* Under the lock. Sections match the end of a path, so that is kept of one that is too long. */
static void publish_first(const struct resolver *resolver)
{
    const size_t size = strlen(resolver->program) + 1;
    const size_t cut = size - MIN(size, sizeof(kept_program));

    kept = *resolver;
    kept.program = memcpy(kept_program, resolver->program + cut, size - cut);
    first_snapshot = resolver->report.values;
    log_configure(first_snapshot.log_level, first_snapshot.log_file);
    current = &first_snapshot;
}

/* Reading takes the loader lock, which a thread that waits for the settings may hold. So no thread waits:
 * each reads for itself, and the first to finish publishes its result. */
static void load(void)
{
    const DWORD error = GetLastError();
    struct resolver *resolver = malloc(sizeof(*resolver));
    char *program = module_path(NULL);

    if (resolver && program) {
        resolver->host = &settings_windows_host;
        resolver->program = program;
        settings_resolve(resolver);

        AcquireSRWLockExclusive(&lock);
        const bool first = !current;
        if (first)
            publish_first(resolver);
        ReleaseSRWLockExclusive(&lock);

        if (first) {
            log_write(LOG_INFO, "settings", "version " VKDXGI_VERSION ", %u-bit, in %s",
                      (unsigned)sizeof(void *) * 8, program);
            log_messages(&resolver->report.problems);
            log_changes(&resolver->report);
        }
    }
    free(program);
    free(resolver);
    SetLastError(error);
}

const struct settings *settings(void)
{
    if (!current)
        load();

    const struct settings *snapshot = current;
    return snapshot ? snapshot : &setting_defaults;
}

const char *settings_file(size_t index)
{
    return current ? kept.files[index] : "";
}

static uint64_t hash_of(const struct settings_messages *messages)
{
    uint64_t hash = HASH_START;

    for (size_t i = 0; i < MIN(messages->count, MAX_SETTING_PROBLEMS); i++)
        hash = hash_bytes(hash, messages->texts[i], strlen(messages->texts[i]));
    return hash;
}

void settings_refresh(void)
{
    struct later_snapshot *next = current ? malloc(sizeof(*next)) : NULL;

    if (!next)
        return;
    AcquireSRWLockExclusive(&lock);
    const uint64_t known_problems = hash_of(&kept.report.problems);
    if (settings_reload(&kept)) {
        *next = (struct later_snapshot){kept.report.values, latest};
        latest = next;
        next = NULL;
        log_configure(latest->values.log_level, first_snapshot.log_file);
        current = &latest->values;
    }
    if (hash_of(&kept.report.problems) != known_problems)
        log_messages(&kept.report.problems);
    log_changes(&kept.report);
    ReleaseSRWLockExclusive(&lock);
    free(next);
}

void settings_shut_down(void)
{
    current = current ? &first_snapshot : NULL;
    while (latest) {
        struct later_snapshot *previous = latest->previous;

        free(latest);
        latest = previous;
    }
}
