#include "dxgi/factory.h"

#include <stdlib.h>
#include <wchar.h>

#include "base/log.h"
#include "base/process.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/common/association.h"
#include "dxgi/common/global_hdr.h"
#include "dxgi/common/interop_interfaces.h"
#include "dxgi/common/notification.h"
#include "dxgi/debug/debug.h"
#include "dxgi/media.h"
#include "dxgi/swapchain/create.h"
#include "vulkan/instance_cache.h"

struct factory {
    IDXGIFactory7 iface;
    IDXGIVkInteropFactory1 interop_iface;
    struct factory_media media;
    struct object object;
    UINT version, flags;
    volatile bool outdated;
    struct snapshot snapshot;
};

static struct factory *from_iface(IDXGIFactory7 *iface)
{
    return CONTAINER_OF(iface, struct factory, iface);
}

static struct factory *from_interop_iface(IDXGIVkInteropFactory1 *iface)
{
    return CONTAINER_OF(iface, struct factory, interop_iface);
}

static struct factory *from_object(const struct object *object)
{
    return CONTAINER_OF(object, struct factory, object);
}

static bool poll_adapters(struct object *object, uint64_t *state)
{
    const uint64_t before = *state;

    *state = snapshot_background_stamp(before);
    return *state != before;
}

static const struct notification_kind adapters_changed = {
    .name = "adapters-changed", .poll = poll_adapters, .may_load_dlls = true};
static const struct notification_kind occlusion_status = {
    .name = "occlusion", .poll = swapchain_poll_occlusion, .refuses_twins = true};
/* Vulkan has no stereo surfaces, so the status never changes. */
static const struct notification_kind stereo_status = {.name = "stereo"};

/* `info` is NULL where the program has walked off the end of the list, which is no mistake. */
static HRESULT hand_out_adapter(struct factory *factory, const struct adapter_info *info, REFIID iid,
                                void **out)
{
    struct object *adapter = NULL;

    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = NULL;
    if (!info)
        return DXGI_ERROR_NOT_FOUND;

    const HRESULT hr = adapter_create(&factory->object, &factory->snapshot, info, &adapter);
    return FAILED(hr) ? hr : object_hand_out(adapter, iid, out);
}

static const struct adapter_info *adapter_at(const struct factory *factory, size_t index)
{
    return adapter_list_at(&factory->snapshot.list, DXGI_GPU_PREFERENCE_UNSPECIFIED, index);
}

static const struct adapter_info *basic_render(const struct factory *factory)
{
    return adapter_at(factory, factory->snapshot.list.count - 1);
}

COM_OBJECT(factory, IDXGIFactory7, from_iface)

METHOD(HRESULT, factory_EnumAdapters, (IDXGIFactory7 *, iface), (UINT, index), (IDXGIAdapter **, out))
{
    struct factory *factory = from_iface(iface);

    return hand_out_adapter(factory, adapter_at(factory, index), &IID_IDXGIAdapter, (void **)out);
}

METHOD(HRESULT, factory_MakeWindowAssociation, (IDXGIFactory7 *, iface), (HWND, window), (UINT, flags))
{
    return association_set(&from_iface(iface)->object, window, flags);
}

METHOD(HRESULT, factory_GetWindowAssociation, (IDXGIFactory7 *, iface), (HWND *, window))
{
    return association_get(&from_iface(iface)->object, window);
}

METHOD(HRESULT, factory_CreateSwapChain, (IDXGIFactory7 *, iface), (IUnknown *, device),
       (DXGI_SWAP_CHAIN_DESC *, desc), (IDXGISwapChain **, out))
{
    return swapchain_create_legacy(&from_iface(iface)->object, &from_iface(iface)->snapshot, device, desc,
                                   out);
}

/* No Direct3D layer can draw with a program's own rasteriser, so Basic Render stands in for it. */
METHOD(HRESULT, factory_CreateSoftwareAdapter, (IDXGIFactory7 *, iface), (HMODULE, module),
       (IDXGIAdapter **, out))
{
    struct factory *factory = from_iface(iface);

    if (out && !module) {
        *out = NULL;
        return refuse(DXGI_ERROR_INVALID_CALL, "the module is NULL");
    }
    return hand_out_adapter(factory, basic_render(factory), &IID_IDXGIAdapter, (void **)out);
}

METHOD(HRESULT, factory_EnumAdapters1, (IDXGIFactory7 *, iface), (UINT, index), (IDXGIAdapter1 **, out))
{
    struct factory *factory = from_iface(iface);

    return hand_out_adapter(factory, adapter_at(factory, index), &IID_IDXGIAdapter1, (void **)out);
}

METHOD(BOOL, factory_IsCurrent, (IDXGIFactory7 *, iface))
{
    struct factory *factory = from_iface(iface);
    const uint64_t stamp = factory->snapshot.stamp;

    if (!factory->outdated && snapshot_current_stamp(stamp) != stamp)
        factory->outdated = true;
    return !factory->outdated;
}

METHOD(BOOL, factory_IsWindowedStereoEnabled, (IDXGIFactory7 *, iface))
{
    return FALSE;
}

METHOD(HRESULT, factory_CreateSwapChainForHwnd, (IDXGIFactory7 *, iface), (IUnknown *, device),
       (HWND, window), (const DXGI_SWAP_CHAIN_DESC1 *, desc),
       (const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *, fullscreen), (IDXGIOutput *, restrict_to),
       (IDXGISwapChain1 **, out))
{
    const struct swapchain_request request = {.factory = &from_iface(iface)->object,
                                              .snapshot = &from_iface(iface)->snapshot,
                                              .device = device,
                                              .window = window,
                                              .desc = desc,
                                              .fullscreen = fullscreen,
                                              .restrict_to = restrict_to};

    return swapchain_create(&request, out);
}

METHOD(HRESULT, factory_CreateSwapChainForCoreWindow, (IDXGIFactory7 *, iface), (IUnknown *, device),
       (IUnknown *, window), (const DXGI_SWAP_CHAIN_DESC1 *, desc), (IDXGIOutput *, restrict_to),
       (IDXGISwapChain1 **, out))
{
    if (out)
        *out = NULL;
    return refuse(DXGI_ERROR_INVALID_CALL, "a desktop program has no CoreWindow; use CreateSwapChainForHwnd");
}

/* Wine does not record where a shared resource was made, but with one GPU there is only one answer. */
METHOD(HRESULT, factory_GetSharedResourceAdapterLuid, (IDXGIFactory7 *, iface), (HANDLE, resource),
       (LUID *, luid))
{
    const struct adapter_list *list = &from_iface(iface)->snapshot.list;
    DWORD flags = 0;

    if (!luid)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *luid = (LUID){0};
    if (resource == INVALID_HANDLE_VALUE || !GetHandleInformation(resource, &flags))
        return refuse(E_INVALIDARG, "%p is not a handle", resource);
    if (list->count > 2)
        return refuse(DXGI_ERROR_UNSUPPORTED, "there are several GPUs, and Wine does not say whose this is");
    *luid = list->adapters[0].luid;
    return S_OK;
}

METHOD(HRESULT, factory_RegisterStereoStatusWindow, (IDXGIFactory7 *, iface), (HWND, window), (UINT, message),
       (DWORD *, cookie))
{
    return notification_add_window(&from_iface(iface)->object, &stereo_status, window, message, cookie);
}

METHOD(HRESULT, factory_RegisterStereoStatusEvent, (IDXGIFactory7 *, iface), (HANDLE, event),
       (DWORD *, cookie))
{
    return notification_add_event(&from_iface(iface)->object, &stereo_status, event, cookie);
}

VOID_METHOD(factory_UnregisterStereoStatus, (IDXGIFactory7 *, iface), (DWORD, cookie))
{
    notification_remove(&from_iface(iface)->object, &stereo_status, cookie);
}

METHOD(HRESULT, factory_RegisterOcclusionStatusWindow, (IDXGIFactory7 *, iface), (HWND, window),
       (UINT, message), (DWORD *, cookie))
{
    return notification_add_window(&from_iface(iface)->object, &occlusion_status, window, message, cookie);
}

METHOD(HRESULT, factory_RegisterOcclusionStatusEvent, (IDXGIFactory7 *, iface), (HANDLE, event),
       (DWORD *, cookie))
{
    return notification_add_event(&from_iface(iface)->object, &occlusion_status, event, cookie);
}

VOID_METHOD(factory_UnregisterOcclusionStatus, (IDXGIFactory7 *, iface), (DWORD, cookie))
{
    notification_remove(&from_iface(iface)->object, &occlusion_status, cookie);
}

METHOD(HRESULT, factory_CreateSwapChainForComposition, (IDXGIFactory7 *, iface), (IUnknown *, device),
       (const DXGI_SWAP_CHAIN_DESC1 *, desc), (IDXGIOutput *, restrict_to), (IDXGISwapChain1 **, out))
{
    const struct swapchain_request request = {.factory = &from_iface(iface)->object,
                                              .snapshot = &from_iface(iface)->snapshot,
                                              .device = device,
                                              .composition = true,
                                              .desc = desc,
                                              .restrict_to = restrict_to};

    return swapchain_create(&request, out);
}

METHOD(UINT, factory_GetCreationFlags, (IDXGIFactory7 *, iface))
{
    return from_iface(iface)->flags;
}

METHOD(HRESULT, factory_EnumAdapterByLuid, (IDXGIFactory7 *, iface), (LUID, luid), (REFIID, iid),
       (void **, out))
{
    struct factory *factory = from_iface(iface);

    return hand_out_adapter(factory, adapter_list_find(&factory->snapshot.list, luid), iid, out);
}

METHOD(HRESULT, factory_EnumWarpAdapter, (IDXGIFactory7 *, iface), (REFIID, iid), (void **, out))
{
    struct factory *factory = from_iface(iface);

    return hand_out_adapter(factory, basic_render(factory), iid, out);
}

METHOD(HRESULT, factory_CheckFeatureSupport, (IDXGIFactory7 *, iface), (DXGI_FEATURE, feature),
       (void *, data), (UINT, size))
{
    if (feature != DXGI_FEATURE_PRESENT_ALLOW_TEARING)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a DXGI_FEATURE", feature);
    if (!data || size != sizeof(BOOL))
        return refuse(DXGI_ERROR_INVALID_CALL, "the answer needs a BOOL, not %u bytes at %p", size, data);
    *(BOOL *)data = TRUE;
    return S_OK;
}

METHOD(HRESULT, factory_EnumAdapterByGpuPreference, (IDXGIFactory7 *, iface), (UINT, index),
       (DXGI_GPU_PREFERENCE, preference), (REFIID, iid), (void **, out))
{
    struct factory *factory = from_iface(iface);

    if (out && (UINT)preference > DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE) {
        *out = NULL;
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a DXGI_GPU_PREFERENCE", preference);
    }
    return hand_out_adapter(factory, adapter_list_at(&factory->snapshot.list, preference, index), iid, out);
}

METHOD(HRESULT, factory_RegisterAdaptersChangedEvent, (IDXGIFactory7 *, iface), (HANDLE, event),
       (DWORD *, cookie))
{
    return notification_add_event(&from_iface(iface)->object, &adapters_changed, event, cookie);
}

METHOD(HRESULT, factory_UnregisterAdaptersChangedEvent, (IDXGIFactory7 *, iface), (DWORD, cookie))
{
    return notification_remove(&from_iface(iface)->object, &adapters_changed, cookie);
}

static const IDXGIFactory7Vtbl vtbl = {
    COM_OBJECT_METHODS(factory),
    factory_EnumAdapters,
    factory_MakeWindowAssociation,
    factory_GetWindowAssociation,
    factory_CreateSwapChain,
    factory_CreateSoftwareAdapter,
    factory_EnumAdapters1,
    factory_IsCurrent,
    factory_IsWindowedStereoEnabled,
    factory_CreateSwapChainForHwnd,
    factory_CreateSwapChainForCoreWindow,
    factory_GetSharedResourceAdapterLuid,
    factory_RegisterStereoStatusWindow,
    factory_RegisterStereoStatusEvent,
    factory_UnregisterStereoStatus,
    factory_RegisterOcclusionStatusWindow,
    factory_RegisterOcclusionStatusEvent,
    factory_UnregisterOcclusionStatus,
    factory_CreateSwapChainForComposition,
    factory_GetCreationFlags,
    factory_EnumAdapterByLuid,
    factory_EnumWarpAdapter,
    factory_CheckFeatureSupport,
    factory_EnumAdapterByGpuPreference,
    factory_RegisterAdaptersChangedEvent,
    factory_UnregisterAdaptersChangedEvent,
};

COM_UNKNOWN(interop, IDXGIVkInteropFactory1, from_interop_iface)

VOID_METHOD(interop_GetVulkanInstance, (IDXGIVkInteropFactory1 *, iface), (VkInstance *, handle),
            (PFN_vkGetInstanceProcAddr *, get_proc_addr))
{
    const struct instance *instance = from_interop_iface(iface)->snapshot.instance;

    if (handle)
        *handle = instance->handle;
    if (get_proc_addr)
        *get_proc_addr = instance->get_proc_addr;
}

METHOD(HRESULT, interop_GetGlobalHDRState, (IDXGIVkInteropFactory1 *, iface),
       (DXGI_COLOR_SPACE_TYPE *, color_space), (DXGI_HDR_METADATA_HDR10 *, metadata))
{
    struct global_hdr state = {0};

    if (!color_space || !metadata)
        return refuse(E_INVALIDARG, "an out pointer is NULL");
    if (!global_hdr_update(&state))
        return S_FALSE;
    *color_space = state.color_space;
    *metadata = state.metadata;
    return S_OK;
}

METHOD(HRESULT, interop_SetGlobalHDRState, (IDXGIVkInteropFactory1 *, iface),
       (DXGI_COLOR_SPACE_TYPE, color_space), (const DXGI_HDR_METADATA_HDR10 *, metadata))
{
    if (!metadata)
        return refuse(E_INVALIDARG, "the metadata's pointer is NULL");
    if ((UINT)color_space > DXGI_COLOR_SPACE_YCBCR_FULL_GHLG_TOPLEFT_P2020)
        return refuse(E_INVALIDARG, "%u is not a colour space that can be shown", color_space);
    global_hdr_set(color_space, metadata);
    return S_OK;
}

static const IDXGIVkInteropFactory1Vtbl interop_vtbl = {COM_UNKNOWN_METHODS(interop),
                                                        interop_GetVulkanInstance, interop_GetGlobalHDRState,
                                                        interop_SetGlobalHDRState};

static bool hides(const struct object *object, REFIID iid)
{
    const struct factory *factory = from_object(object);

    if (IsEqualIID(iid, &IID_IDXGIFactory1)) /* but Windows gives the later versions to any factory */
        return factory->version == 0;
    return !factory->snapshot.instance->handle &&
           (IsEqualIID(iid, &IID_IDXGIVkInteropFactory) || IsEqualIID(iid, &IID_IDXGIVkInteropFactory1));
}

static void destroy(struct object *object)
{
    struct factory *factory = from_object(object);

    if (process_in_dll_main())
        log_warn("a factory's last reference was released in DllMain, where Windows raises an exception");
    notification_forget(object);
    association_forget(object);
    snapshot_free(&factory->snapshot);
    free(factory);
}

static const struct interface_entry interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIObject, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory1, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory2, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory3, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory4, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory5, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory6, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactory7, struct factory, iface),
    INTERFACE_ENTRY(IID_IDXGIFactoryMedia, struct factory, media.iface),
    INTERFACE_ENTRY(IID_IDXGIVkInteropFactory, struct factory, interop_iface),
    INTERFACE_ENTRY(IID_IDXGIVkInteropFactory1, struct factory, interop_iface),
    {0},
};

static const struct object_class factory_class = {
    .name = "IDXGIFactory", .interfaces = interfaces, .hides = hides, .destroy = destroy};

HRESULT factory_create(UINT version, UINT flags, REFIID iid, void **out)
{
    if (flags & DXGI_CREATE_FACTORY_DEBUG)
        debug_enable();
    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = NULL;
    if (process_in_dll_main())
        return refuse(DXGI_ERROR_INVALID_CALL, "a factory cannot be made in DllMain");

    struct factory *factory = calloc(1, sizeof(*factory));
    if (!factory || !snapshot_take(&factory->snapshot)) {
        free(factory);
        return refuse(E_OUTOFMEMORY, "no memory for a factory");
    }
    factory->iface.lpVtbl = &vtbl;
    factory->interop_iface.lpVtbl = &interop_vtbl;
    factory_media_init(&factory->media, &factory->object, &factory->snapshot);
    factory->version = version;
    factory->flags = flags;
    object_init(&factory->object, &factory_class, NULL);
    return object_hand_out(&factory->object, iid, out);
}

void factory_shut_down(void)
{
    instance_cache_clear();
}
