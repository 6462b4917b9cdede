#include "settings/resolve.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "settings/games.h"
#include "settings/hud.h"

#define OUR_FILE "vkdxgi.conf"
#define FIRST_GOOD_XESS (UINT64_C(2) << 48 | 2 << 16 | 68) /* 2.0.2.68 */

static size_t index_of(const char *key)
{
    size_t index = 0;

    while (strcmp(setting_table[index].key, key) != 0)
        index++;
    return index;
}

static const struct setting_origin *origin_of(const struct resolver *resolver, const char *key)
{
    return &resolver->report.origins[index_of(key)];
}

static void apply_built_in(struct resolver *resolver, const char *text, const char *reason)
{
    char name[SETTING_SOURCE_SIZE];
    const struct settings_source source = {
        .name = name, .dialect = DIALECT_OURS, .built_in = true, .one_line = true};

    (void)snprintf(name, sizeof(name), "built in: %s", reason);
    settings_parse(&resolver->report, &source, span_of(text));
}

static void apply_game(struct resolver *resolver)
{
    char *deck = resolver->host->variable("SteamDeck");
    const struct game *game = game_find(resolver->program, deck && !strcmp(deck, "1"));

    if (game)
        apply_built_in(resolver, game->settings, game->reason);
    free(deck);
}

/* `variable` is the one that names the file, which must then exist; or NULL. False if the file cannot be
 * read. */
static bool apply_file(struct resolver *resolver, const char *path, enum dialect dialect,
                       const char *variable)
{
    const struct settings_source source = {.name = path, .dialect = dialect, .program = resolver->program};
    struct settings_messages *problems = &resolver->report.problems;
    uint8_t *bytes = NULL;
    size_t size = 0;
    const enum file_status status = *path ? resolver->host->read_file(path, &bytes, &size) : FILE_MISSING;
    char *text = status == FILE_READ ? text_decode(bytes, size, &size) : NULL;
    const bool read = text || status == FILE_MISSING;

    if (text)
        settings_parse(&resolver->report, &source, (struct span){text, text + size});
    else if (status == FILE_TOO_LARGE)
        settings_message(problems, path, "the file is over 1 MB, so none of it is read");
    else if (status != FILE_MISSING)
        settings_message(problems, path, "the file cannot be read");
    else if (variable)
        settings_message(problems, path, "%s names this file, but it is not there", variable);
    free(text);
    free(bytes);
    return read;
}

static void apply_variable(struct resolver *resolver, const struct setting *setting, const char *name,
                           enum dialect dialect)
{
    char *value = resolver->host->variable(name);

    if (value)
        settings_parse_variable(&resolver->report, setting, name, dialect, span_of(value));
    free(value);
}

static void apply_dxvk_variables(struct resolver *resolver, bool weak)
{
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        if (setting->dxvk_variable && setting->dxvk_variable_is_weak == weak)
            apply_variable(resolver, setting, setting->dxvk_variable, DIALECT_DXVK);
    }
}

/* DXVK's list of HUD items becomes the starting value of our HUD's settings. */
static void apply_dxvk_hud(struct resolver *resolver)
{
    struct settings_report *report = &resolver->report;
    const char *source = origin_of(resolver, "dxvkHud")->source;
    char items[SETTING_TEXT_SIZE];
    struct dxvk_hud hud;

    dxvk_hud_parse(span_of(report->values.dxvk_hud), &hud);
    memcpy(report->values.dxvk_hud_missing, hud.missing, sizeof(hud.missing));
    hud_items_format(hud.items, items);

    const struct {
        const char *key;
        struct span value;
    } parts[] = {
        {"hud", span_of(hud.items ? items : "")}, {"hudScale", hud.scale}, {"hudOpacity", hud.opacity}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (span_length(parts[i].value))
            settings_parse_variable(report, &setting_table[index_of(parts[i].key)], source, DIALECT_DXVK,
                                    parts[i].value);
    }
}

static void apply_dxvk(struct resolver *resolver)
{
    const struct settings_source source = {
        .name = "DXVK_CONFIG", .dialect = DIALECT_DXVK, .one_line = true, .program = resolver->program};
    char *path = resolver->host->variable("DXVK_CONFIG_FILE");
    char *lines = resolver->host->variable("DXVK_CONFIG");

    apply_dxvk_variables(resolver, true);
    apply_file(resolver, path ? path : "dxvk.conf", DIALECT_DXVK, path ? "DXVK_CONFIG_FILE" : NULL);
    if (lines)
        settings_parse(&resolver->report, &source, span_of(lines));
    apply_dxvk_variables(resolver, false);
    apply_dxvk_hud(resolver);
    free(lines);
    free(path);
}

static bool has_old_xess(const struct settings_host *host)
{
    const char *dll = host->is_loaded("libxess.dll") ? "libxess.dll" : "libxess_dx11.dll";

    return host->is_loaded(dll) && host->version_of(dll) < FIRST_GOOD_XESS;
}

/* DXVK applies these over its users' settings, and launchers that set DXVK_HDR for every game count on it.
 * Only a setting of ours overrules them. */
static void apply_dxvk_guards(struct resolver *resolver)
{
    const struct settings *values = &resolver->report.values;
    const bool unreal = values->unreal_4 || path_matches(resolver->program, span_of("*-Win64-Shipping*"));
    const bool hdr_is_forced = origin_of(resolver, "enableHDR")->ours &&
                               !(values->unreal_4 && origin_of(resolver, "enableUe4Workarounds")->ours);

    if (values->enable_hdr && !hdr_is_forced && !values->enable_nvapi && unreal &&
        !resolver->host->is_loaded("d3d12.dll"))
        apply_built_in(resolver, "enableHDR=false",
                       "Unreal Engine 4 on Direct3D 11 crashes as it turns HDR on");
    if (!origin_of(resolver, "hideIntelGpu")->ours && has_old_xess(resolver->host))
        apply_built_in(resolver, "hideIntelGpu=true",
                       "on an Intel GPU, XeSS before 2.0.2.68 needs Intel's Windows driver");
}

static void set_path(struct resolver *resolver, size_t file, struct span folder, const char *name)
{
    char *path = resolver->files[file];

    if (snprintf(path, SETTINGS_PATH_SIZE, "%.*s%s", (int)span_length(folder), folder.start, name) <
        SETTINGS_PATH_SIZE)
        return;
    *path = 0;
    settings_message(&resolver->report.problems, OUR_FILE, "the file's path is too long");
}

/* Later versions of Wine put WINE_HOST_ before the XDG variables. Only Wine sets WINEHOMEDIR. */
static void find_user_file(struct resolver *resolver)
{
    char *home = resolver->host->variable("WINEHOMEDIR");
    char *folder = resolver->host->variable(home ? "WINE_HOST_XDG_CONFIG_HOME" : "APPDATA");

    if (home && !folder)
        folder = resolver->host->variable("XDG_CONFIG_HOME");
    if (home)
        set_path(resolver, USER_FILE, span_of(folder && *folder == '/' ? folder : "~/.config"),
                 "/vkdxgi/" OUR_FILE);
    else if (folder)
        set_path(resolver, USER_FILE, span_of(folder), "\\vkdxgi\\" OUR_FILE);
    free(folder);
    free(home);
}

static void find_game_file(struct resolver *resolver)
{
    char *named = resolver->host->variable("VKDXGI_CONFIG_FILE");
    char *full = named ? resolver->host->full_path(named) : NULL;
    struct span folder = span_of(resolver->program);

    while (span_length(folder) && !strchr("\\/", folder.end[-1]))
        folder.end--;
    resolver->game_file_is_named = named != NULL;
    if (named)
        set_path(resolver, GAME_FILE, span_of(full ? full : named), "");
    else
        set_path(resolver, GAME_FILE, folder, OUR_FILE);
    free(full);
    free(named);
}

/* False if a file cannot be read. */
static bool apply_ours(struct resolver *resolver)
{
    char name[SETTING_NAME_SIZE];
    bool read = apply_file(resolver, resolver->files[USER_FILE], DIALECT_OURS, NULL);

    read &= apply_file(resolver, resolver->files[GAME_FILE], DIALECT_OURS,
                       resolver->game_file_is_named ? "VKDXGI_CONFIG_FILE" : NULL);
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        setting_variable(setting, name);
        if (!setting->dxvk_only)
            apply_variable(resolver, setting, name, DIALECT_OURS);
    }
    return read;
}

static void note_whose_hud(struct resolver *resolver)
{
    resolver->report.values.hud_is_ours = resolver->report.values.hud && origin_of(resolver, "hud")->ours;
}

void settings_resolve(struct resolver *resolver)
{
    settings_report_init(&resolver->report);
    memset(resolver->files, 0, sizeof(resolver->files));
    find_user_file(resolver);
    find_game_file(resolver);

    /* Each overrides those before it. */
    apply_game(resolver);
    apply_dxvk(resolver);
    resolver->before_ours = resolver->report;
    apply_ours(resolver);
    resolver->last_read = resolver->report.values;
    apply_dxvk_guards(resolver);
    note_whose_hud(resolver);
}

/* Puts one setting that was read again into `in_force`, if it may change. Gives whether it did. */
static bool take_change(struct resolver *resolver, size_t index, struct settings *in_force)
{
    const struct setting *setting = &setting_table[index];
    struct settings_report *report = &resolver->report;
    struct setting_origin *origin = &report->origins[index];

    /* A line that cannot be understood may be this setting's, mistyped. So its removal does not count yet. */
    const bool in_doubt = origin->rejected || (report->unknown_lines && !origin->ours);

    if (in_doubt || !setting_differs(setting, &report->values, &resolver->last_read))
        return false;
    setting_copy(setting, &report->values, &resolver->last_read);
    if (!*origin->source)
        (void)snprintf(origin->source, sizeof(origin->source), "default");
    if (setting->live)
        setting_copy(setting, &report->values, in_force);
    else if (setting_differs(setting, &report->values, in_force))
        settings_message(&report->notes, origin->source, "%s changes when the program next starts",
                         setting->key);
    return setting->live;
}

bool settings_reload(struct resolver *resolver)
{
    struct settings_report *report = &resolver->report;
    struct settings in_force = report->values;
    bool changed = false;

    *report = resolver->before_ours;
    report->notes.count = report->unknown_lines = 0;
    for (size_t i = 0; i < SETTING_COUNT; i++)
        report->origins[i].rejected = false;

    const bool read = apply_ours(resolver);
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        if (read && take_change(resolver, i, &in_force))
            changed = true;
        else
            *report->origins[i].source = 0;
    }
    report->values = in_force;
    if (*origin_of(resolver, "hud")->source)
        note_whose_hud(resolver);
    return changed;
}
