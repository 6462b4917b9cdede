/* The debug layer: IDXGIInfoQueue and IDXGIDebug1. There is one queue in a process. */
#pragma once

#include "base/com.h"

/* DXGIGetDebugInterface1, once its flags are checked. It checks `iid` and `out` itself. */
HRESULT debug_get_interface(REFIID iid, void **out);

/* From now on every refused call leaves a message in the queue. */
void debug_enable(void);
/* The same, if the program made this Direct3D device with its debug flag. `device` may be NULL. */
void debug_enable_for_device(IUnknown *device);

/* Frees the queue when the DLL is unloaded. */
void debug_shut_down(void);
