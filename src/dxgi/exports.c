/* The exports that do DXGI's work. Where Direct3D is Microsoft's, each is passed on to the system's DLL. */
#include "dxgi/exports.h"

#include <d3d11.h>

#include "base/log.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/debug/debug.h"
#include "dxgi/factory.h"
#include "dxgi/main.h"
#include "dxgi/windows_dll.h"
#include "layers/wine/wine_device.h"
#include "settings/settings.h"

#define MAX_DEVICE_LAYERS 16 /* Wine has one */

/* A thread that is inside factory_create. It lies on that thread's stack. */
struct visit {
    DWORD thread;
    struct visit *next;
};

static SRWLOCK visits_lock;
static struct visit *visits;

/* False if this thread is inside already. */
static bool enter(struct visit *visit)
{
    AcquireSRWLockExclusive(&visits_lock);
    *visit = (struct visit){GetCurrentThreadId(), visits};
    const struct visit *other = visits;
    while (other && other->thread != visit->thread)
        other = other->next;
    if (!other)
        visits = visit;
    ReleaseSRWLockExclusive(&visits_lock);
    return !other;
}

static void leave(const struct visit *visit)
{
    AcquireSRWLockExclusive(&visits_lock);
    struct visit **link = &visits;
    while (*link != visit)
        link = &(*link)->next;
    *link = visit->next;
    ReleaseSRWLockExclusive(&visits_lock);
}

FARPROC exports_system_function(const char *name)
{
    if (!main_has_run())
        return NULL;
    (void)settings(); /* Every export comes here first, and reading the settings sets the log up. */
    return windows_dll_serves_program() ? windows_dll_export(name) : NULL;
}

static bool is_in_vulkan_loader(const void *address)
{
    HMODULE module;

    return GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                  GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                              address, &module) &&
           module == GetModuleHandleW(L"vulkan-1.dll");
}

static HRESULT call_system(FARPROC function, UINT version, UINT flags, REFIID iid, void **out)
{
    if (version == 2)
        return CAST_LIKE(CreateDXGIFactory2, function)(flags, iid, out);
    return CAST_LIKE(CreateDXGIFactory, function)(iid, out);
}

/* On Windows, Vulkan's loader and drivers make a factory while they start, whether for us or for a layer.
 * They need the system's, and starting Vulkan again for them would never end. */
static HRESULT create_factory(const void *caller, UINT version, UINT flags, REFIID iid, void **out)
{
    static const char *const names[] = {"CreateDXGIFactory", "CreateDXGIFactory1", "CreateDXGIFactory2"};
    struct visit visit;

    if (out)
        *out = NULL;
    if (!main_has_run())
        return DXGI_ERROR_INVALID_CALL; /* too early even for the log */

    FARPROC system = exports_system_function(names[version]);
    if (!system && windows_dll_exists() && is_in_vulkan_loader(caller))
        system = windows_dll_export(names[version]);
    if (!system && enter(&visit)) {
        const HRESULT hr = factory_create(version, flags, iid, out);

        leave(&visit);
        return hr;
    }
    if (!system)
        system = windows_dll_export(names[version]);
    if (!system)
        return refuse(DXGI_ERROR_INVALID_CALL, "Vulkan asked for a factory while we were starting it");
    return call_system(system, version, flags, iid, out);
}

EXPORT(HRESULT, CreateDXGIFactory, (REFIID, riid), (void **, factory))
{
    return create_factory(__builtin_return_address(0), 0, 0, riid, factory);
}

EXPORT(HRESULT, CreateDXGIFactory1, (REFIID, riid), (void **, factory))
{
    return create_factory(__builtin_return_address(0), 1, 0, riid, factory);
}

EXPORT(HRESULT, CreateDXGIFactory2, (UINT, flags), (REFIID, iid), (void **, factory))
{
    return create_factory(__builtin_return_address(0), 2, flags, iid, factory);
}

EXPORT(HRESULT, DXGIGetDebugInterface1, (UINT, flags), (REFIID, iid), (void **, debug))
{
    PASS_TO_SYSTEM(DXGIGetDebugInterface1, flags, iid, debug);
    if (debug)
        *debug = NULL;
    if (!main_has_run())
        return DXGI_ERROR_INVALID_CALL;
    if (flags)
        return refuse(E_INVALIDARG, "the flags are %#x; none is defined", flags);
    return debug_get_interface(iid, debug);
}

/* A program may say this once. It changes nothing here, where no program is shielded from a removal. */
EXPORT(HRESULT, DXGIDeclareAdapterRemovalSupport)
{
    static LONG declared;

    PASS_TO_SYSTEM(DXGIDeclareAdapterRemovalSupport, );
    return InterlockedExchange(&declared, 1) ? DXGI_ERROR_ALREADY_EXISTS : S_OK;
}

/* Our vertical blanks already follow the monitor's real rate. */
EXPORT(HRESULT, DXGIDisableVBlankVirtualization)
{
    PASS_TO_SYSTEM(DXGIDisableVBlankVirtualization, );
    return S_OK;
}

/* Our own adapter is not asked: an overlay may have hooked GetDesc, and the IDs there may be a disguise. */
static DXGI_ADAPTER_DESC identify(IDXGIAdapter *adapter)
{
    const struct object *ours = object_unwrap(adapter, &adapter_class);
    const struct adapter_info *info = ours ? adapter_get_info(ours) : NULL;
    DXGI_ADAPTER_DESC desc = {0};

    if (!info)
        IDXGIAdapter_GetDesc(adapter, &desc);
    else if (info->gpu)
        desc = (DXGI_ADAPTER_DESC){
            .VendorId = info->gpu->vendor_id, .DeviceId = info->gpu->device_id, .AdapterLuid = info->luid};
    return desc;
}

EXPORT(HRESULT, DXGID3D10CreateDevice, (HMODULE, d3d11), (IDXGIFactory *, factory), (IDXGIAdapter *, adapter),
       (UINT, flags), (const D3D_FEATURE_LEVEL *, levels), (UINT, level_count), (void **, out))
{
    PASS_TO_SYSTEM(DXGID3D10CreateDevice, d3d11, factory, adapter, flags, levels, level_count, out);
    if (out)
        *out = NULL;
    if (!main_has_run())
        return DXGI_ERROR_INVALID_CALL;
    if (!d3d11 || !adapter || !levels || !out)
        return refuse(E_INVALIDARG, "the module, adapter, feature levels or out pointer is NULL");
    if (flags & D3D11_CREATE_DEVICE_DEBUG) /* Wine's device does not remember its flags */
        debug_enable();

    const DXGI_ADAPTER_DESC gpu = identify(adapter);
    return wine_device_create(d3d11, adapter, &gpu, flags, levels, level_count, out);
}

EXPORT(HRESULT, DXGID3D10RegisterLayers, (const void *, layers), (UINT, count))
{
    PASS_TO_SYSTEM(DXGID3D10RegisterLayers, layers, count);
    if (!main_has_run())
        return DXGI_ERROR_INVALID_CALL;
    if (!layers || !count || count > MAX_DEVICE_LAYERS)
        return refuse(E_INVALIDARG, "there are %u layers at %p", count, layers);
    return wine_device_register_layers(layers, count);
}
