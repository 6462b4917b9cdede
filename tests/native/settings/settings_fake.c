#include "native/settings/settings_fake.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/test.h"

static const struct fake *current;

static char *variable(const char *name)
{
    const size_t length = strlen(name);

    for (size_t i = 0; i < COUNT_OF(current->variables) && current->variables[i]; i++) {
        const char *entry = current->variables[i];

        if (!strncmp(entry, name, length) && entry[length] == '=' && entry[length + 1])
            return strdup(entry + length + 1);
    }
    return NULL;
}

/* The copy is no longer than the file, so that ASan sees a read past its end. */
static enum file_status read_file(const char *path, uint8_t **bytes, size_t *size)
{
    for (size_t i = 0; i < COUNT_OF(current->files) && current->files[i].path; i++) {
        const struct fake_file *file = &current->files[i];

        if (strcmp(file->path, path) != 0)
            continue;
        if (!file->bytes)
            return FILE_UNREADABLE;
        *size = file->size ? file->size : strlen(file->bytes);
        *bytes = memcpy(malloc(MAX(*size, 1)), file->bytes, *size);
        return FILE_READ;
    }
    return FILE_MISSING;
}

static bool is_loaded(const char *dll)
{
    return current->loaded && !strcmp(current->loaded, dll);
}

static uint64_t version_of(const char *dll)
{
    return is_loaded(dll) ? current->version : 0;
}

static const struct settings_host host = {variable, read_file, strdup, is_loaded, version_of};
static struct resolver resolver = {.host = &host};

const struct settings_report *fake_resolve(const struct fake *fake)
{
    current = fake;
    resolver.program = fake->program ? fake->program : PROGRAM;
    settings_resolve(&resolver);
    current = NULL;
    return &resolver.report;
}

bool fake_reload(const struct fake *fake)
{
    current = fake;

    const bool changed = settings_reload(&resolver);
    current = NULL;
    return changed;
}

char *read_project_file(const char *path)
{
    char *text = calloc(MAX_SETTINGS_FILE + 1, 1);
    char full[1024];

    (void)snprintf(full, sizeof(full), "%s/%s", PROJECT_FOLDER, path);
    FILE *file = fopen(full, "rb");
    if (file) {
        assert_true(fread(text, 1, MAX_SETTINGS_FILE, file) > 0);
        (void)fclose(file);
    }
    if (!*text)
        fail_msg("%s cannot be read", full);
    return text;
}

size_t encode_wide(const char *text, size_t unit, bool big_endian, char *out)
{
    size_t size = 0;

    for (const uint8_t *at = (const uint8_t *)text; *at;) {
        const int more = (*at >= 0xc0) + (*at >= 0xe0) + (*at >= 0xf0);
        uint32_t code = *at++ & (more ? 0x3fU >> more : 0x7f);

        for (int i = 0; i < more; i++)
            code = code << 6 | (*at++ & 0x3f);

        const bool pair = unit == 2 && code > 0xffff;
        const uint32_t units[] = {pair ? 0xd800 + ((code - 0x10000) >> 10) : code, 0xdc00 + (code & 0x3ff)};
        for (size_t i = 0; i < (pair ? 2 : 1) * unit; i++)
            out[size++] = (char)(units[i / unit] >> 8 * (big_endian ? unit - 1 - i % unit : i % unit));
    }
    return size;
}

void assert_same_settings(const struct settings *a, const struct settings *b)
{
    char first[SETTING_TEXT_SIZE];
    char second[SETTING_TEXT_SIZE];

    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        setting_format(setting, a, first);
        setting_format(setting, b, second);
        if (strcmp(first, second) != 0)
            fail_msg("%s is \"%s\", not \"%s\"", setting->key, first, second);
    }
}
