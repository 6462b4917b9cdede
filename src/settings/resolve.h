/* The sources of settings, and which wins. All that it needs of the system comes through settings_host. */
#pragma once

#include "settings/parse.h"

#define MAX_SETTINGS_FILE (1 << 20)

enum file_status { FILE_READ, FILE_MISSING, FILE_TOO_LARGE, FILE_UNREADABLE };

/* Text is UTF-8. The caller frees what these give. */
struct settings_host {
    char *(*variable)(const char *name); /* NULL if it is not set, or empty */
    enum file_status (*read_file)(const char *path, uint8_t **bytes, size_t *size);
    bool (*is_loaded)(const char *dll);
};

extern const struct settings_host settings_windows_host;

/* The settings of the program with that full path, were it run in the current folder and environment. */
void settings_resolve(const struct settings_host *host, const char *program, struct settings_report *report);
