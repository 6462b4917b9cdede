#include "dxgi/adapter/adapter.h"

#include <stdlib.h>
#include <string.h>

#include <d3d10_1.h>

#include "base/log.h"
#include "dxgi/adapter/memory.h"
#include "dxgi/common/interop_interfaces.h"
#include "dxgi/common/notification.h"
#include "dxgi/output/output.h"
#include "vkdxgi/layer.h"

struct adapter {
    IDXGIAdapter4 iface;
    IVkDxgiAdapter layer_iface;
    IDXGIVkInteropAdapter interop_iface;
    struct object object;
    const struct snapshot *snapshot; /* the parent's, as is `info` */
    const struct adapter_info *info;
};

static struct adapter *from_iface(IDXGIAdapter4 *iface)
{
    return CONTAINER_OF(iface, struct adapter, iface);
}

static struct adapter *from_layer_iface(IVkDxgiAdapter *iface)
{
    return CONTAINER_OF(iface, struct adapter, layer_iface);
}

static struct adapter *from_interop_iface(IDXGIVkInteropAdapter *iface)
{
    return CONTAINER_OF(iface, struct adapter, interop_iface);
}

static struct adapter *from_object(const struct object *object)
{
    return CONTAINER_OF(object, struct adapter, object);
}

static bool is_other_adapter(const struct object *adapter, IDXGIAdapter *candidate)
{
    const struct object *ours = object_unwrap(candidate, &adapter_class);

    return ours &&
           memcmp(&from_object(ours)->info->luid, &from_object(adapter)->info->luid, sizeof(LUID)) != 0;
}

static bool poll_budget(struct object *object, uint64_t *state)
{
    return adapter_memory_poll(from_object(object)->snapshot->instance, from_object(object)->info, state);
}

static const struct notification_kind budget_change = {"budget", poll_budget, .fires_at_first = true};
/* No protected session is ever set up, so none is torn down. */
static const struct notification_kind protection_teardown = {.name = "content protection"};

/* Each version of the description only adds to the end of the one before. */
static HRESULT get_desc(const struct adapter_info *info, void *out, size_t size)
{
    WCHAR name[SETTING_TEXT_SIZE] = {0};
    DXGI_ADAPTER_DESC3 desc;

    if (!out)
        return refuse(E_INVALIDARG, "the description's pointer is NULL");

    memset(&desc, 0, sizeof(desc)); /* padding too: programs compare descriptions with memcmp */
    MultiByteToWideChar(CP_UTF8, 0, info->name, -1, name, COUNT_OF(name));
    memcpy(desc.Description, name, sizeof(desc.Description) - sizeof(WCHAR));
    desc.VendorId = info->vendor_id;
    desc.DeviceId = info->device_id;
    desc.DedicatedVideoMemory = (SIZE_T)info->dedicated_memory;
    desc.SharedSystemMemory = (SIZE_T)info->shared_memory;
    desc.AdapterLuid = info->luid;
    desc.Flags = info->software ? DXGI_ADAPTER_FLAG3_SOFTWARE : DXGI_ADAPTER_FLAG3_NONE;
    desc.GraphicsPreemptionGranularity = DXGI_GRAPHICS_PREEMPTION_DMA_BUFFER_BOUNDARY;
    desc.ComputePreemptionGranularity = DXGI_COMPUTE_PREEMPTION_DMA_BUFFER_BOUNDARY;
    memcpy(out, &desc, size);
    return S_OK;
}

COM_OBJECT(adapter, IDXGIAdapter4, from_iface)

METHOD(HRESULT, adapter_EnumOutputs, (IDXGIAdapter4 *, iface), (UINT, index), (IDXGIOutput **, out))
{
    struct adapter *adapter = from_iface(iface);

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    for (size_t i = 0; i < adapter->snapshot->monitor_count; i++) {
        const struct monitor *listed = &adapter->snapshot->monitors[i];
        struct monitor monitor;

        if (!(adapter->info->outputs >> i & 1) || index-- > 0)
            continue;
        /* A monitor that has left the desktop keeps its place until there is a new factory. */
        if (!monitor_by_name(listed->name, &monitor)) {
            monitor = (struct monitor){.luid = listed->luid, .rotation = DXGI_MODE_ROTATION_IDENTITY};
            memcpy(monitor.name, listed->name, sizeof(monitor.name));
        }
        return output_create(&adapter->object, is_other_adapter, &monitor, out);
    }
    return DXGI_ERROR_NOT_FOUND;
}

METHOD(HRESULT, adapter_GetDesc, (IDXGIAdapter4 *, iface), (DXGI_ADAPTER_DESC *, desc))
{
    return get_desc(from_iface(iface)->info, desc, sizeof(*desc));
}

METHOD(HRESULT, adapter_CheckInterfaceSupport, (IDXGIAdapter4 *, iface), (REFGUID, iid),
       (LARGE_INTEGER *, version))
{
    if (!iid)
        return refuse(E_INVALIDARG, "the interface ID is NULL");
    if (!IsEqualIID(iid, &IID_IDXGIDevice) && !IsEqualIID(iid, &IID_ID3D10Device) &&
        !IsEqualIID(iid, &IID_ID3D10Device1))
        return refuse(DXGI_ERROR_UNSUPPORTED, "only IDXGIDevice and Direct3D 10's devices can be checked");
    if (version)
        version->QuadPart = (LONGLONG)from_iface(iface)->info->driver_version;
    return S_OK;
}

METHOD(HRESULT, adapter_GetDesc1, (IDXGIAdapter4 *, iface), (DXGI_ADAPTER_DESC1 *, desc))
{
    return get_desc(from_iface(iface)->info, desc, sizeof(*desc));
}

METHOD(HRESULT, adapter_GetDesc2, (IDXGIAdapter4 *, iface), (DXGI_ADAPTER_DESC2 *, desc))
{
    return get_desc(from_iface(iface)->info, desc, sizeof(*desc));
}

METHOD(HRESULT, adapter_RegisterTeardownEvent, (IDXGIAdapter4 *, iface), (HANDLE, event), (DWORD *, cookie))
{
    return notification_add_event(&from_iface(iface)->object, &protection_teardown, event, cookie);
}

VOID_METHOD(adapter_UnregisterTeardown, (IDXGIAdapter4 *, iface), (DWORD, cookie))
{
    notification_remove(&from_iface(iface)->object, &protection_teardown, cookie);
}

METHOD(HRESULT, adapter_QueryVideoMemoryInfo, (IDXGIAdapter4 *, iface), (UINT, node),
       (DXGI_MEMORY_SEGMENT_GROUP, group), (DXGI_QUERY_VIDEO_MEMORY_INFO *, info))
{
    const struct adapter *adapter = from_iface(iface);

    return adapter_memory_query(adapter->snapshot->instance, adapter->info, node, group, info);
}

METHOD(HRESULT, adapter_SetVideoMemoryReservation, (IDXGIAdapter4 *, iface), (UINT, node),
       (DXGI_MEMORY_SEGMENT_GROUP, group), (UINT64, size))
{
    const struct adapter *adapter = from_iface(iface);

    return adapter_memory_reserve(adapter->snapshot->instance, adapter->info, node, group, size);
}

METHOD(HRESULT, adapter_RegisterBudgetEvent, (IDXGIAdapter4 *, iface), (HANDLE, event), (DWORD *, cookie))
{
    return notification_add_event(&from_iface(iface)->object, &budget_change, event, cookie);
}

VOID_METHOD(adapter_UnregisterBudget, (IDXGIAdapter4 *, iface), (DWORD, cookie))
{
    notification_remove(&from_iface(iface)->object, &budget_change, cookie);
}

METHOD(HRESULT, adapter_GetDesc3, (IDXGIAdapter4 *, iface), (DXGI_ADAPTER_DESC3 *, desc))
{
    return get_desc(from_iface(iface)->info, desc, sizeof(*desc));
}

/* Wine's d3d12 looks for this among Vulkan's devices, so it gets the true IDs. */
METHOD(HRESULT, adapter_get_adapter_info, (IDXGIAdapter4 *, iface), (struct wine_adapter_info *, out))
{
    const struct adapter_info *info = from_iface(iface)->info;

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    if (!info->gpu)
        return refuse(DXGI_ERROR_UNSUPPORTED, "no Vulkan device is behind this adapter");
    memcpy(&out->driver_uuid, info->gpu->driver_uuid, sizeof(GUID));
    memcpy(&out->device_uuid, info->gpu->device_uuid, sizeof(GUID));
    out->vendor_id = info->gpu->vendor_id;
    out->device_id = info->gpu->device_id;
    out->luid = info->luid;
    return S_OK;
}

static const struct wine_adapter_vtbl vtbl = {
    {
        COM_OBJECT_METHODS(adapter),
        adapter_EnumOutputs,
        adapter_GetDesc,
        adapter_CheckInterfaceSupport,
        adapter_GetDesc1,
        adapter_GetDesc2,
        adapter_RegisterTeardownEvent,
        adapter_UnregisterTeardown,
        adapter_QueryVideoMemoryInfo,
        adapter_SetVideoMemoryReservation,
        adapter_RegisterBudgetEvent,
        adapter_UnregisterBudget,
        adapter_GetDesc3,
    },
    adapter_get_adapter_info,
};

COM_UNKNOWN(layer, IVkDxgiAdapter, from_layer_iface)

METHOD(HRESULT, layer_GetInfo, (IVkDxgiAdapter *, iface), (VkDxgiAdapterInfo *, out))
{
    static const char *const instance_extensions[] = {VK_KHR_SURFACE_EXTENSION_NAME,
                                                      VK_KHR_WIN32_SURFACE_EXTENSION_NAME};
    static const char *const device_extensions[] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME};
    const struct gpu *gpu = from_layer_iface(iface)->info->gpu;

    if (!out || out->size < sizeof(*out))
        return refuse(E_INVALIDARG, "the VkDxgiAdapterInfo is NULL, or its size is too small");
    if (!gpu)
        return refuse(DXGI_ERROR_UNSUPPORTED, "no Vulkan device is behind this adapter");
    memcpy(out->device_uuid, gpu->device_uuid, VK_UUID_SIZE);
    memcpy(out->driver_uuid, gpu->driver_uuid, VK_UUID_SIZE);
    out->instance_extension_count = COUNT_OF(instance_extensions);
    out->instance_extensions = instance_extensions;
    out->device_extension_count = COUNT_OF(device_extensions);
    out->device_extensions = device_extensions;
    return S_OK;
}

static const IVkDxgiAdapterVtbl layer_vtbl = {COM_UNKNOWN_METHODS(layer), layer_GetInfo};

COM_UNKNOWN(interop, IDXGIVkInteropAdapter, from_interop_iface)

VOID_METHOD(interop_GetVulkanHandles, (IDXGIVkInteropAdapter *, iface), (VkInstance *, handle),
            (VkPhysicalDevice *, device))
{
    const struct adapter *adapter = from_interop_iface(iface);
    const struct instance *instance = adapter->snapshot->instance;

    if (handle)
        *handle = instance->handle;
    if (device)
        *device = instance->devices[adapter->info->gpu - instance->gpus];
}

static const IDXGIVkInteropAdapterVtbl interop_vtbl = {COM_UNKNOWN_METHODS(interop),
                                                       interop_GetVulkanHandles};

/* dxvk-nvapi uses the handles unchecked, and makes a GPU of each adapter that has them. */
static bool hides(const struct object *object, REFIID iid)
{
    const struct adapter_info *info = from_object(object)->info;

    return (!info->gpu || info->software) && IsEqualIID(iid, &IID_IDXGIVkInteropAdapter);
}

static void destroy(struct object *object)
{
    notification_forget(object);
    free(from_object(object));
}

static const struct interface_entry interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIObject, struct adapter, iface),
    INTERFACE_ENTRY(IID_IDXGIAdapter, struct adapter, iface),
    INTERFACE_ENTRY(IID_IDXGIAdapter1, struct adapter, iface),
    INTERFACE_ENTRY(IID_IDXGIAdapter2, struct adapter, iface),
    INTERFACE_ENTRY(IID_IDXGIAdapter3, struct adapter, iface),
    INTERFACE_ENTRY(IID_IDXGIAdapter4, struct adapter, iface),
    INTERFACE_ENTRY(IID_IWineDXGIAdapter, struct adapter, iface),
    INTERFACE_ENTRY(IID_IVkDxgiAdapter, struct adapter, layer_iface),
    INTERFACE_ENTRY(IID_IDXGIVkInteropAdapter, struct adapter, interop_iface),
    {0},
};

const struct object_class adapter_class = {
    .name = "IDXGIAdapter", .interfaces = interfaces, .hides = hides, .destroy = destroy};

HRESULT adapter_create(struct object *factory, const struct snapshot *snapshot,
                       const struct adapter_info *info, struct object **out)
{
    struct adapter *adapter = malloc(sizeof(*adapter));

    *out = NULL;
    if (!adapter)
        return refuse(E_OUTOFMEMORY, "no memory for an adapter");
    *adapter = (struct adapter){.iface = {&vtbl.adapter},
                                .layer_iface = {&layer_vtbl},
                                .interop_iface = {&interop_vtbl},
                                .snapshot = snapshot,
                                .info = info};
    object_init(&adapter->object, &adapter_class, factory);
    *out = &adapter->object;
    return S_OK;
}

const struct adapter_info *adapter_get_info(const struct object *adapter)
{
    return from_object(adapter)->info;
}

HRESULT adapter_find(struct object *factory, const struct snapshot *snapshot, const LUID *luid,
                     struct object **adapter)
{
    const struct adapter_info *info = luid ? adapter_list_find(&snapshot->list, *luid) : NULL;

    return adapter_create(factory, snapshot, info ? info : snapshot->list.adapters, adapter);
}

/* A monitor that came after the factory goes to the first adapter. */
static const LUID *find_owner(const struct snapshot *snapshot, const WCHAR *name)
{
    for (size_t m = 0; m < snapshot->monitor_count; m++) {
        for (size_t i = 0; i < snapshot->list.count; i++) {
            if (snapshot->list.adapters[i].outputs >> m & 1 && !wcscmp(snapshot->monitors[m].name, name))
                return &snapshot->list.adapters[i].luid;
        }
    }
    return NULL;
}

HRESULT adapter_find_output(const struct object *any, const WCHAR *name, IDXGIOutput **out)
{
    const struct snapshot *snapshot = from_object(any)->snapshot;
    struct object *adapter = NULL;
    struct monitor monitor;

    *out = NULL;
    if (!monitor_by_name(name, &monitor))
        return refuse(DXGI_ERROR_NOT_FOUND, "the monitor %ls has left the desktop", name);

    HRESULT hr = adapter_find(any->parent, snapshot, find_owner(snapshot, name), &adapter);
    if (FAILED(hr))
        return hr;
    hr = output_create(adapter, is_other_adapter, &monitor, out);
    object_release(adapter);
    return hr;
}
