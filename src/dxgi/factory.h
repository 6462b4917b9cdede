/* The factory: the root of every other object. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>

#include "base/com.h"

/* `version` is the digit in the name of the export that was called. */
HRESULT factory_create(UINT version, UINT flags, REFIID iid, void **out);

/* When the DLL is freed, but not when the process ends: lets go of Vulkan. */
void factory_shut_down(void);
