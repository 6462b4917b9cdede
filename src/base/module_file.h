/* Who made a DLL, learnt from its file without running it. */
#pragma once

#include <windows.h>

#include "base/util.h"

/* Room for the paths that we build. Wine's own folders can be longer than MAX_PATH. */
#define MODULE_PATH_SIZE 1024

enum module_maker {
    MAKER_NOBODY /* there is no such file */,
    MAKER_OTHER,
    MAKER_WINE,
    MAKER_MICROSOFT,
    MAKER_DXVK
};

enum module_maker module_maker(const WCHAR *path);

/* Adds `tail` to the path; false if it does not fit. */
bool module_path_append(WCHAR path[MODULE_PATH_SIZE], const WCHAR *tail);
/* The path of that DLL in the system folder, whoever's it is. */
bool module_system_path(WCHAR path[MODULE_PATH_SIZE], const WCHAR *name);
/* The path of the DLL with that name which the program has loaded, or would get. */
bool module_find(WCHAR path[MODULE_PATH_SIZE], const WCHAR *name);
/* Whether `module` is this DLL, whatever name it was loaded under. */
bool module_is_ours(HMODULE module);
/* Keeps this DLL loaded until the process ends. */
void module_pin_ours(void);
