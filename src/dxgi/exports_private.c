/* The exports that only Windows' own DLLs and tools use. They exist so that those load, and reach the
 * system's DLL where there is one. Without it, each says that it has nothing. */
#include "dxgi/exports.h"

#include "dxgi/windows_dll.h"

EXPORT(HRESULT, DXGID3D10CreateLayeredDevice, (void *, a), (void *, b), (void *, c), (void *, d), (void *, e))
{
    PASS_TO_SYSTEM(DXGID3D10CreateLayeredDevice, a, b, c, d, e);
    return E_NOTIMPL;
}

EXPORT(SIZE_T, DXGID3D10GetLayeredDeviceSize, (const void *, layers), (UINT, count))
{
    PASS_TO_SYSTEM(DXGID3D10GetLayeredDeviceSize, layers, count);
    return 0;
}

EXPORT(HRESULT, DXGIDumpJournal, (void *, a))
{
    PASS_TO_SYSTEM(DXGIDumpJournal, a);
    return E_NOTIMPL;
}

EXPORT(HRESULT, DXGIReportAdapterConfiguration, (void *, a))
{
    PASS_TO_SYSTEM(DXGIReportAdapterConfiguration, a);
    return E_NOTIMPL;
}

EXPORT(HRESULT, ApplyCompatResolutionQuirking, (void *, a), (void *, b))
{
    PASS_TO_SYSTEM(ApplyCompatResolutionQuirking, a, b);
    return E_NOTIMPL;
}

EXPORT(BOOL, CompatString, (const char *, name), (void *, size), (void *, text), (void *, flag))
{
    PASS_TO_SYSTEM(CompatString, name, size, text, flag);
    return FALSE;
}

EXPORT(BOOL, CompatValue, (const char *, name), (UINT64 *, value))
{
    PASS_TO_SYSTEM(CompatValue, name, value);
    return FALSE;
}

/* Windows' compatibility engine calls this while the process loads, when no DLL may be loaded for it. */
VOID_EXPORT(SetAppCompatStringPointer, (SIZE_T, size), (const char *, text))
{
    windows_dll_set_compat_string(size, text);
}

EXPORT(HRESULT, UpdateHMDEmulationStatus, (void *, a))
{
    PASS_TO_SYSTEM(UpdateHMDEmulationStatus, a);
    return E_NOTIMPL;
}

EXPORT(HRESULT, PIXBeginCapture, (void *, a), (void *, b))
{
    PASS_TO_SYSTEM(PIXBeginCapture, a, b);
    return E_NOTIMPL;
}

EXPORT(HRESULT, PIXEndCapture, (void *, a))
{
    PASS_TO_SYSTEM(PIXEndCapture, a);
    return E_NOTIMPL;
}

EXPORT(DWORD, PIXGetCaptureState)
{
    PASS_TO_SYSTEM(PIXGetCaptureState, );
    return 0;
}
