/* Wine's d3d12.dll, through the functions that vkd3d exports.
 *
 * A Direct3D 12 queue may hold work back until the program signals a fence, so Present cannot wait for it.
 * Each frame is bracketed on that queue instead: it signals `ready`, which our thread waits for, and then
 * waits for `released`, which our thread signals once its own work is submitted. */
#include <stdlib.h>
#include <string.h>

#include "present/vulkan_presenter.h"

#include <d3d12.h>

#include "base/com.h"
#include "base/log.h"
#include "layers/wine/vkd3d.h"

/* What vkd3d_create_image_resource takes. */
struct image_resource_info {
    UINT type;
    const void *next;
    VkImage image;
    D3D12_RESOURCE_DESC desc;
    UINT flags;
    D3D12_RESOURCE_STATES present_state;
};
#define IMAGE_RESOURCE_INFO_TYPE 2
#define FLAG_HAS_PRESENT_STATE 2

struct exports {
    VkQueue(__cdecl *acquire_vk_queue)(ID3D12CommandQueue *queue);
    void(__cdecl *release_vk_queue)(ID3D12CommandQueue *queue);
    uint32_t(__cdecl *get_vk_queue_family_index)(ID3D12CommandQueue *queue);
    VkDevice(__cdecl *get_vk_device)(ID3D12Device *device);
    VkPhysicalDevice(__cdecl *get_vk_physical_device)(ID3D12Device *device);
    void *(__cdecl *instance_from_device)(ID3D12Device *device);
    VkInstance(__cdecl *instance_get_vk_instance)(void *instance);
    HRESULT(__cdecl *create_image_resource)(ID3D12Device *device, const struct image_resource_info *info,
                                            ID3D12Resource **out);
    ULONG(__cdecl *resource_incref)(ID3D12Resource *resource);
    ULONG(__cdecl *resource_decref)(ID3D12Resource *resource);
};

struct vkd3d {
    struct layer base;
    struct exports api;
    /* The swap chain's reference keeps these two. All of a device's direct queues share one VkQueue. */
    ID3D12CommandQueue *queue;
    ID3D12Device *device;
    ID3D12Fence *ready, *released;
    volatile LONG cancelled;

    ID3D12CommandQueue *queues[DXGI_MAX_SWAP_CHAIN_BUFFERS]; /* ResizeBuffers1's; referenced */
    UINT queue_count;
    const ID3D12CommandQueue *last_queue;
};

static struct vkd3d *from_base(struct layer *base)
{
    return CONTAINER_OF(base, struct vkd3d, base);
}

static void set_queues(struct layer *base, IUnknown *const *queues, UINT count)
{
    struct vkd3d *layer = from_base(base);

    while (layer->queue_count)
        com_release(layer->queues[--layer->queue_count]);
    for (UINT i = 0; queues && i < count; i++) {
        if (SUCCEEDED(IUnknown_QueryInterface(queues[i], &IID_ID3D12CommandQueue,
                                              (void **)&layer->queues[layer->queue_count])))
            layer->queue_count++;
    }
}

static HRESULT create_fence(struct vkd3d *layer, ID3D12Fence **fence)
{
    return ID3D12Device_CreateFence(layer->device, 0, D3D12_FENCE_FLAG_NONE, &IID_ID3D12Fence,
                                    (void **)fence);
}

static void destroy(struct layer *base)
{
    struct vkd3d *layer = from_base(base);

    set_queues(base, NULL, 0);
    com_release(layer->ready);
    com_release(layer->released);
    free(layer);
}

static HRESULT wrap(struct layer *base, VkDxgiImageInfo *info, IUnknown **texture)
{
    static const GUID owner = {0x2f8b6d41, 0xc95a, 0x4e73, {0x86, 0x1d, 0x5a, 0xe0, 0x37, 0xb2, 0x9c, 0x4f}};
    struct vkd3d *layer = from_base(base);
    const DXGI_SWAP_CHAIN_DESC1 *desc = info->desc;
    const bool unordered = desc->BufferUsage & DXGI_USAGE_UNORDERED_ACCESS;
    const struct image_resource_info create = {
        .type = IMAGE_RESOURCE_INFO_TYPE,
        .image = info->image,
        .desc = {.Dimension = D3D12_RESOURCE_DIMENSION_TEXTURE2D,
                 .Width = desc->Width,
                 .Height = desc->Height,
                 .DepthOrArraySize = 1,
                 .MipLevels = 1,
                 .Format = desc->Format,
                 .SampleDesc = desc->SampleDesc,
                 .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET |
                          (unordered ? D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS : 0)},
        .flags = FLAG_HAS_PRESENT_STATE,
        .present_state = D3D12_RESOURCE_STATE_COPY_SOURCE,
    };
    ID3D12Resource *resource;
    HRESULT hr = layer->api.create_image_resource(layer->device, &create, &resource);

    if (FAILED(hr))
        return hr;
    hr = ID3D12Resource_SetPrivateDataInterface(resource, &owner, info->owner);
    if (SUCCEEDED(hr))
        layer->api.resource_incref(resource);
    com_release(resource);
    info->layout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    *texture = (IUnknown *)resource;
    return hr;
}

static void drop(struct layer *base, IUnknown *texture)
{
    from_base(base)->api.resource_decref((ID3D12Resource *)texture);
}

static HRESULT status(struct layer *base)
{
    return ID3D12Device_GetDeviceRemovedReason(from_base(base)->device);
}

static HRESULT flush(struct layer *base, UINT64 serial, UINT index, bool wait)
{
    struct vkd3d *layer = from_base(base);
    ID3D12CommandQueue *queue = index < layer->queue_count ? layer->queues[index] : layer->queue;
    /* The last frame may have been on another queue, and `ready` must only rise. */
    HRESULT hr =
        queue == layer->last_queue ? S_OK : ID3D12CommandQueue_Wait(queue, layer->released, serial - 1);

    if (SUCCEEDED(hr))
        hr = ID3D12CommandQueue_Signal(queue, layer->ready, serial);
    if (FAILED(hr))
        return hr;
    layer->last_queue = queue;
    if (FAILED(ID3D12CommandQueue_Wait(queue, layer->released, serial)))
        log_warn("the queue cannot wait for frame %llu, which may show later drawing", serial);
    return S_OK;
}

static bool await(struct layer *base, UINT64 serial)
{
    struct vkd3d *layer = from_base(base);

    return !layer->cancelled && SUCCEEDED(ID3D12Fence_SetEventOnCompletion(layer->ready, serial, NULL)) &&
           !layer->cancelled;
}

static void release(struct layer *base, UINT64 serial)
{
    ID3D12Fence_Signal(from_base(base)->released, serial);
}

static void cancel(struct layer *base)
{
    struct vkd3d *layer = from_base(base);

    InterlockedExchange(&layer->cancelled, TRUE);
    ID3D12Fence_Signal(layer->ready, ID3D12Fence_GetCompletedValue(layer->released) + 1);
}

static void lock(struct layer *base)
{
    from_base(base)->api.acquire_vk_queue(from_base(base)->queue);
}

static void unlock(struct layer *base)
{
    from_base(base)->api.release_vk_queue(from_base(base)->queue);
}

static const struct layer_ops ops = {
    .destroy = destroy,
    .wrap = wrap,
    .flush = flush,
    .lock = lock,
    .unlock = unlock,
    .drop = drop,
    .status = status,
    .await = await,
    .release = release,
    .cancel = cancel,
    .set_queues = set_queues,
};

/* The queue is vkd3d's if its code is in a module with these exports. No overlay hooks the method chosen. */
static bool find_exports(ID3D12CommandQueue *queue, struct exports *api)
{
#define VKD3D_EXPORT(name) {"vkd3d_" #name, offsetof(struct exports, name)}
    static const struct {
        const char *name;
        size_t offset;
    } names[] = {
        VKD3D_EXPORT(acquire_vk_queue),          VKD3D_EXPORT(release_vk_queue),
        VKD3D_EXPORT(get_vk_queue_family_index), VKD3D_EXPORT(get_vk_device),
        VKD3D_EXPORT(get_vk_physical_device),    VKD3D_EXPORT(instance_from_device),
        VKD3D_EXPORT(instance_get_vk_instance),  VKD3D_EXPORT(create_image_resource),
        VKD3D_EXPORT(resource_incref),           VKD3D_EXPORT(resource_decref),
    };
    HMODULE module;

    if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                            (const WCHAR *)(void *)queue->lpVtbl->GetClockCalibration, &module))
        return false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const FARPROC address = GetProcAddress(module, names[i].name);

        if (!address)
            return false;
        memcpy((char *)api + names[i].offset, (const void *)&address, sizeof(address));
    }
    return true;
}

static HRESULT connect_to(struct vkd3d *layer)
{
    const struct exports *api = &layer->api;
    HRESULT hr = ID3D12CommandQueue_GetDevice(layer->queue, &IID_ID3D12Device, (void **)&layer->device);

    if (FAILED(hr))
        return hr;
    com_release(layer->device);
    layer->base.info = (VkDxgiLayerInfo){
        .flags = LAYER_FORMAT_LISTS,
        .get_instance_proc_addr = vulkan_loader(),
        .instance = api->instance_get_vk_instance(api->instance_from_device(layer->device)),
        .physical_device = api->get_vk_physical_device(layer->device),
        .device = api->get_vk_device(layer->device),
        .queue = api->acquire_vk_queue(layer->queue),
        .queue_family = api->get_vk_queue_family_index(layer->queue),
    };
    api->release_vk_queue(layer->queue);
    hr = create_fence(layer, &layer->ready);
    return FAILED(hr) ? hr : create_fence(layer, &layer->released);
}

HRESULT vkd3d_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    ID3D12CommandQueue *queue;
    struct exports api;

    if (FAILED(IUnknown_QueryInterface(info->device, &IID_ID3D12CommandQueue, (void **)&queue)))
        return E_NOINTERFACE;
    com_release(queue);
    if (!find_exports(queue, &api) || !vulkan_loader())
        return E_NOINTERFACE;

    struct vkd3d *layer = malloc(sizeof(*layer));
    if (!layer)
        return refuse(E_OUTOFMEMORY, "no memory for the layer");
    *layer = (struct vkd3d){.base = {.ops = &ops, .name = "Vulkan presenter on vkd3d"},
                            .api = api,
                            .queue = queue,
                            .last_queue = queue};

    const HRESULT hr = connect_to(layer);
    if (SUCCEEDED(hr))
        return vulkan_presenter_create(&layer->base, info, out);
    destroy(&layer->base);
    return refuse(hr, "vkd3d made no fence");
}
