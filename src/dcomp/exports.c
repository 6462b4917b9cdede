/* The exports of dcomp.dll. */
#include "base/log.h"
#include "dcomp/device.h"
#include "dcomp/common/interfaces.h"
#include "dcomp/common/scene.h"
#include "dcomp/clock.h"
#include "dcomp/common/handle.h"

EXPORT(HRESULT, DCompositionCreateDevice, (IDXGIDevice *, device), (REFIID, iid), (void **, out))
{
    return device_create((IUnknown *)device, iid, out);
}

EXPORT(HRESULT, DCompositionCreateDevice2, (IUnknown *, device), (REFIID, iid), (void **, out))
{
    return device_create(device, iid, out);
}

EXPORT(HRESULT, DCompositionCreateDevice3, (IUnknown *, device), (REFIID, iid), (void **, out))
{
    return device_create(device, iid, out);
}

EXPORT(HRESULT, DCompositionCreateSurfaceHandle, (DWORD, access), (SECURITY_ATTRIBUTES *, security),
       (HANDLE *, out))
{
    return handle_create(security, out);
}

EXPORT(HRESULT, DCompositionAttachMouseDragToHwnd, (IDCompositionVisual *, visual), (HWND, window),
       (BOOL, enable))
{
    return refuse(E_NOTIMPL, "input is not redirected");
}

EXPORT(HRESULT, DCompositionAttachMouseWheelToHwnd, (IDCompositionVisual *, visual), (HWND, window),
       (BOOL, enable))
{
    return refuse(E_NOTIMPL, "input is not redirected");
}

EXPORT(HRESULT, DCompositionGetFrameId, (UINT, type), (UINT64 *, id))
{
    return compositor_frame_id(type, id);
}

EXPORT(HRESULT, DCompositionGetStatistics, (UINT64, id), (struct dcomp_frame_times *, out), (UINT, room),
       (void *, targets), (UINT *, target_count))
{
    return compositor_frame_times(id, out, target_count);
}

EXPORT(DWORD, DCompositionWaitForCompositorClock, (UINT, count), (const HANDLE *, handles), (DWORD, timeout))
{
    return compositor_wait(count, handles, timeout);
}

composition_host_function vkdxgi_composition_host;

const struct composition_host *vkdxgi_composition_host(UINT version)
{
    return version == COMPOSITION_VERSION ? &scene_host : NULL;
}
