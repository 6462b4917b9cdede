#include "settings/resolve.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "settings/games.h"

#define OUR_FILE "vkdxgi.conf"

struct resolver {
    const struct settings_host *host;
    const char *program;
    struct settings_report *report;
};

static void apply_text(const struct resolver *resolver, const char *name, enum dialect dialect,
                       const char *text)
{
    const struct settings_source source = {name, dialect, true, resolver->program};

    settings_parse(resolver->report, &source, span_of(text));
}

static void apply_built_in(const struct resolver *resolver, const char *text, const char *reason)
{
    char name[SETTING_SOURCE_SIZE];

    (void)snprintf(name, sizeof(name), "built in: %s", reason);
    apply_text(resolver, name, DIALECT_OURS, text);
}

static enum file_status apply_file(const struct resolver *resolver, const char *path, enum dialect dialect)
{
    const struct settings_source source = {path, dialect, false, resolver->program};
    uint8_t *bytes = NULL;
    size_t size = 0;
    const enum file_status status = resolver->host->read_file(path, &bytes, &size);
    char *text = status == FILE_READ ? text_decode(bytes, size, &size) : NULL;

    if (text)
        settings_parse(resolver->report, &source, (struct span){text, text + size});
    else if (status == FILE_TOO_LARGE)
        settings_report_problem(resolver->report, path, "the file is over 1 MB, so none of it is read");
    else if (status != FILE_MISSING)
        settings_report_problem(resolver->report, path, "the file cannot be read");
    free(text);
    free(bytes);
    return status;
}

/* False if the variable names no file. */
static bool apply_named_file(const struct resolver *resolver, const char *variable, enum dialect dialect)
{
    char *path = resolver->host->variable(variable);
    const bool named = path != NULL;

    if (named && apply_file(resolver, path, dialect) == FILE_MISSING)
        settings_report_problem(resolver->report, path, "%s names this file, but it is not there", variable);
    free(path);
    return named;
}

static void apply_variable(const struct resolver *resolver, const struct setting *setting, const char *name,
                           enum dialect dialect)
{
    char *value = resolver->host->variable(name);

    if (value)
        settings_parse_variable(resolver->report, setting, name, dialect, span_of(value));
    free(value);
}

static void apply_dxvk_variables(const struct resolver *resolver, bool weak)
{
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        if (setting->dxvk_variable && setting->dxvk_variable_is_weak == weak)
            apply_variable(resolver, setting, setting->dxvk_variable, DIALECT_DXVK);
    }
}

static void apply_dxvk(const struct resolver *resolver)
{
    char *lines = resolver->host->variable("DXVK_CONFIG");

    apply_dxvk_variables(resolver, true);
    if (!apply_named_file(resolver, "DXVK_CONFIG_FILE", DIALECT_DXVK))
        apply_file(resolver, "dxvk.conf", DIALECT_DXVK);
    if (lines)
        apply_text(resolver, "DXVK_CONFIG", DIALECT_DXVK, lines);
    apply_dxvk_variables(resolver, false);
    free(lines);
}

/* DXVK applies these over its users' settings, and launchers that set DXVK_HDR for every game count on it. */
static void apply_dxvk_guards(const struct resolver *resolver)
{
    const struct settings *values = &resolver->report->values;
    const struct settings_host *host = resolver->host;

    if (values->enable_hdr && !values->enable_nvapi && game_is_unreal(resolver->program) &&
        !host->is_loaded("d3d12.dll"))
        apply_built_in(resolver, "enableHDR=false",
                       "Unreal Engine 4 on Direct3D 11 crashes as it turns HDR on");
    if (host->is_loaded("libxess.dll") || host->is_loaded("libxess_dx11.dll"))
        apply_built_in(resolver, "hideIntelGpu=true", "on an Intel GPU, XeSS needs Intel's Windows driver");
}

static void apply_file_beside_program(const struct resolver *resolver)
{
    size_t folder = strlen(resolver->program);

    while (folder && !strchr("\\/", resolver->program[folder - 1]))
        folder--;

    char *path = malloc(folder + sizeof(OUR_FILE));
    if (!path) {
        settings_report_problem(resolver->report, OUR_FILE, "there is no memory to read the file");
        return;
    }
    memcpy(path, resolver->program, folder);
    memcpy(path + folder, OUR_FILE, sizeof(OUR_FILE));
    apply_file(resolver, path, DIALECT_OURS);
    free(path);
}

static void apply_ours(const struct resolver *resolver)
{
    char name[SETTING_NAME_SIZE];

    if (!apply_named_file(resolver, "VKDXGI_CONFIG_FILE", DIALECT_OURS))
        apply_file_beside_program(resolver);
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        setting_variable(setting, name);
        if (!setting->dxvk_only)
            apply_variable(resolver, setting, name, DIALECT_OURS);
    }
}

void settings_resolve(const struct settings_host *host, const char *program, struct settings_report *report)
{
    const struct resolver resolver = {host, program, report};
    const struct game *game = game_find(program);

    /* Each overrides those before it. */
    settings_report_init(report);
    if (game)
        apply_built_in(&resolver, game->settings, game->reason);
    apply_dxvk(&resolver);
    apply_dxvk_guards(&resolver);
    apply_ours(&resolver);
}
