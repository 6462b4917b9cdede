/* Files and variables for settings_resolve, held in memory. */
#pragma once

#include "settings/resolve.h"

#define PROGRAM "C:\\Games\\My Game\\game.exe"
#define OUR_FILE "C:\\Games\\My Game\\vkdxgi.conf"

struct fake {
    const char *program;      /* NULL: PROGRAM */
    const char *variables[8]; /* NAME=value */
    const char *loaded;       /* the name of a DLL */
    uint64_t version;         /* of that DLL */
    struct fake_file {
        const char *path, *bytes; /* with no bytes it cannot be read */
        size_t size;              /* 0: up to the NUL */
    } files[3];
};

/* resolve(.files = {{OUR_FILE, .bytes = "hud = true"}}). The report lasts until the next call. */
#define resolve(...) fake_resolve(&(struct fake){__VA_ARGS__})
const struct settings_report *fake_resolve(const struct fake *fake);
/* Updates the last report, as if the files had become these. */
#define reload(...) fake_reload(&(struct fake){__VA_ARGS__})
bool fake_reload(const struct fake *fake);

/* A file of the checkout, with a NUL after it. Free it. */
char *read_project_file(const char *path);
/* Well-formed UTF-8 as UTF-16 or UTF-32, whose units have `unit` bytes. Gives the size. */
size_t encode_wide(const char *text, size_t unit, bool big_endian, char *out);
/* Fails unless each setting has the same value in both. */
void assert_same_settings(const struct settings *a, const struct settings *b);
