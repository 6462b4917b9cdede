/* What the two files of exports share. */
#pragma once

#include <windows.h>

#include <d3dcommon.h>
#include <dxgi1_6.h>

#include "base/com.h"

#define CAST_LIKE(model, function) ((__typeof__(&(model)))(void (*)(void))(function))

/* The system's export of that name if the program is to have the system's objects; else NULL. */
FARPROC exports_system_function(const char *name);

/* Returns from the export `name` with the system's answer, if there is one. */
#define PASS_TO_SYSTEM(name, ...)                                \
    do {                                                         \
        const FARPROC function = exports_system_function(#name); \
        if (function)                                            \
            return CAST_LIKE(name, function)(__VA_ARGS__);       \
    } while (0)

/* The system's headers do not declare these. Where Microsoft documents no arguments, we pass words on unread.
 */
HRESULT WINAPI DXGIDeclareAdapterRemovalSupport(void);
HRESULT WINAPI DXGIDisableVBlankVirtualization(void);
HRESULT WINAPI DXGID3D10CreateDevice(HMODULE d3d11, IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                     const D3D_FEATURE_LEVEL *levels, UINT level_count, void **out);
HRESULT WINAPI DXGID3D10CreateLayeredDevice(void *a, void *b, void *c, void *d, void *e);
SIZE_T WINAPI DXGID3D10GetLayeredDeviceSize(const void *layers, UINT count);
HRESULT WINAPI DXGID3D10RegisterLayers(const void *layers, UINT count);
HRESULT WINAPI DXGIDumpJournal(void *a);
HRESULT WINAPI DXGIReportAdapterConfiguration(void *a);
HRESULT WINAPI ApplyCompatResolutionQuirking(void *a, void *b);
BOOL WINAPI CompatString(const char *name, void *size, void *text, void *flag);
BOOL WINAPI CompatValue(const char *name, UINT64 *value);
void WINAPI SetAppCompatStringPointer(SIZE_T size, const char *text);
HRESULT WINAPI UpdateHMDEmulationStatus(void *a);
HRESULT WINAPI PIXBeginCapture(void *a, void *b);
HRESULT WINAPI PIXEndCapture(void *a);
DWORD WINAPI PIXGetCaptureState(void);
