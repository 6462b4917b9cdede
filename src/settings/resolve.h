/* The sources of settings, and which wins. All that it needs of the system comes through settings_host. */
#pragma once

#include "settings/parse.h"

#define MAX_SETTINGS_FILE (1 << 20)
#define SETTINGS_PATH_SIZE 2048

enum file_status { FILE_READ, FILE_MISSING, FILE_TOO_LARGE, FILE_UNREADABLE };

/* Text is UTF-8. The caller frees what these give. */
struct settings_host {
    char *(*variable)(const char *name); /* NULL if it is not set, or empty */
    enum file_status (*read_file)(const char *path, uint8_t **bytes, size_t *size);
    /* A path that still names the file after the program changes its current folder. */
    char *(*full_path)(const char *path);
    bool (*is_loaded)(const char *dll);
    /* A loaded DLL's product version, as four 16-bit parts; 0 if it has none. */
    uint64_t (*version_of)(const char *dll);
};

extern const struct settings_host settings_windows_host;

/* Our settings files. The later one wins. */
enum { USER_FILE, GAME_FILE, OUR_FILE_COUNT };

/* The caller fills in the first two members. It is too large for a program's stack. */
struct resolver {
    const struct settings_host *host;
    const char *program; /* its full path */

    struct settings_report report;
    char files[OUR_FILE_COUNT][SETTINGS_PATH_SIZE]; /* empty if there is no such place */

    /* Kept for settings_reload. */
    bool game_file_is_named;            /* by VKDXGI_CONFIG_FILE */
    struct settings_report before_ours; /* the built-in table's and DXVK's settings */
    struct settings last_read;          /* with ours applied too, whether or not they came into force */
};

/* Reports the program's settings, were it run in the current folder and environment. */
void settings_resolve(struct resolver *resolver);
/* Reads our files again. The report's values are then those in force, with the live settings updated; only
 * those that changed have a source. A setting whose new value is wrong stays as it was. Gives whether any
 * changed. It loads and looks up no DLL, so it does not need the loader lock. */
bool settings_reload(struct resolver *resolver);
