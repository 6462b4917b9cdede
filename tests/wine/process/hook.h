/* Inline hooks, as an overlay makes them on x86-64: a jump goes over the first bytes of a function, and those
 * are moved to a trampoline. Each hook counts its calls. They are never removed. */
#pragma once

#include <windows.h>

/* Gives the hook's counter; NULL if the function begins with an instruction that cannot be moved, as one that
 * is hooked already does. `module` is where it lies. */
volatile LONG *hook_install(HMODULE module, void *function);
