/* Redirects functions that the program's own modules import, by rewriting their import address tables. No
 * code is changed, and the system's DLLs, the Direct3D layers and this DLL still reach the real functions. */
#pragma once

#include "base/util.h"

typedef void any_function(void);

struct import_patch {
    const char *name; /* of an export of user32.dll */
    any_function *replacement;
    any_function *original; /* filled in at first use */
};

/* Applies the patches to the modules that are loaded, to those that are loaded later and to what
 * GetProcAddress gives them; or takes them out again. Always pass the same table. The program may keep a
 * replacement's address, so the first call pins this DLL. It takes the loader lock. */
void import_patch_enable(struct import_patch *table, size_t count, bool enable);
