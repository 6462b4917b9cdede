/* Wine's own dxgi.dll, which alone can make a device for Wine's d3d11, d3d10core and d3d10. */
#pragma once

#include <windows.h>

/* Loads it at first use, for the life of the process. NULL, with advice in the log, if it cannot be had. */
HMODULE wine_dll(void);
