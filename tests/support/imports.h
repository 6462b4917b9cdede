/* The import table of a loaded module, for tests and benchmarks that watch or refuse its calls. */
#pragma once

#include <windows.h>

/* The slot of the `index`th import whose name has `part` in it, or NULL. */
void **import_find_like(HMODULE module, const char *part, unsigned index);
/* The slot of the import of that name, or NULL. */
void **import_find(HMODULE module, const char *name);
/* Gives what the slot held, or NULL if it cannot be written. */
void *import_exchange(void **slot, void *function);
