/* Windows' own dxgi.dll. Microsoft's Direct3D asks adapters for private interfaces, so it must get the
 * system's objects. Nothing here loads anything under Wine, whose system folder has no DLL of Microsoft's. */
#pragma once

#include <windows.h>

#include "base/util.h"

/* Whether the system folder's dxgi.dll is Microsoft's. */
bool windows_dll_exists(void);
/* Its export of that name, or NULL. */
FARPROC windows_dll_export(const char *name);

/* Whether the program is to get the system's objects: they exist, and no layer on Vulkan needs ours. */
bool windows_dll_serves_program(void);

/* Keeps SetAppCompatStringPointer's arguments until the system's DLL is loaded. Safe before DllMain. */
void windows_dll_set_compat_string(SIZE_T size, const char *text);
