/* Wine's d3d12.dll, through the functions that vkd3d exports. All of a device's direct queues share one
 * VkQueue. */
#include "layers/wine/vkd3d.h"

#include <stdlib.h>
#include <string.h>

#include "base/com.h"
#include "base/log.h"
#include "layers/wine/vkd3d_markers.h"
#include "present/vulkan_presenter.h"

struct vkd3d {
    struct d3d12_layer d3d12;
    struct vkd3d_exports api;
    struct vkd3d_markers markers;
};

static struct vkd3d *from_base(struct layer *base)
{
    return CONTAINER_OF(base, struct vkd3d, d3d12.base);
}

static void destroy(struct layer *base)
{
    struct vkd3d *layer = from_base(base);

    vkd3d_markers_finish(&layer->markers);
    d3d12_layer_finish(&layer->d3d12);
    free(layer);
}

static HRESULT configure(struct layer *base, const struct vulkan_device *vk)
{
    struct vkd3d *layer = from_base(base);

    return layer->api.queue_signal_on_cpu
               ? S_OK
               : vkd3d_markers_init(&layer->markers, &layer->d3d12, &layer->api, vk);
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
    HRESULT hr = layer->api.create_image_resource(layer->d3d12.device, &create, &resource);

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

static HRESULT announce(struct d3d12_layer *d3d12, ID3D12CommandQueue *queue, UINT64 serial)
{
    struct vkd3d *layer = from_base(&d3d12->base);

    if (layer->api.queue_signal_on_cpu)
        return layer->api.queue_signal_on_cpu(queue, d3d12->ready, serial);

    const HRESULT hr = ID3D12CommandQueue_Signal(queue, d3d12->ready, serial);
    if (SUCCEEDED(hr) && queue == d3d12->queue)
        vkd3d_markers_send(&layer->markers, d3d12, serial);
    return hr;
}

static bool await(struct layer *base, UINT64 serial)
{
    vkd3d_markers_expect(&from_base(base)->markers, serial);
    return d3d12_await(base, serial);
}

static void lock(struct layer *base)
{
    from_base(base)->api.acquire_vk_queue(from_base(base)->d3d12.queue);
}

static void unlock(struct layer *base)
{
    from_base(base)->api.release_vk_queue(from_base(base)->d3d12.queue);
}

static const struct layer_ops ops = {
    .destroy = destroy,
    .wrap = wrap,
    .flush = d3d12_flush,
    .lock = lock,
    .unlock = unlock,
    .configure = configure,
    .drop = drop,
    .status = d3d12_status,
    .await = await,
    .release = d3d12_release,
    .cancel = d3d12_cancel,
    .set_queues = d3d12_set_queues,
};

/* The queue is vkd3d's if its code is in a module with these exports. */
static bool find_exports(ID3D12CommandQueue *queue, struct vkd3d_exports *api)
{
#define VKD3D_EXPORT(name) {"vkd3d_" #name, offsetof(struct vkd3d_exports, name)}
    static const struct {
        const char *name;
        size_t offset;
    } names[] = {
        VKD3D_EXPORT(acquire_vk_queue),          VKD3D_EXPORT(release_vk_queue),
        VKD3D_EXPORT(get_vk_queue_family_index), VKD3D_EXPORT(get_vk_device),
        VKD3D_EXPORT(get_vk_physical_device),    VKD3D_EXPORT(instance_from_device),
        VKD3D_EXPORT(instance_get_vk_instance),  VKD3D_EXPORT(create_image_resource),
        VKD3D_EXPORT(resource_incref),           VKD3D_EXPORT(resource_decref),
        VKD3D_EXPORT(queue_signal_on_cpu),
    };
    HMODULE module = d3d12_queue_module(queue);

    for (size_t i = 0; module && i < COUNT_OF(names); i++) {
        const FARPROC address = GetProcAddress(module, names[i].name);

        if (!address && names[i].offset != offsetof(struct vkd3d_exports, queue_signal_on_cpu))
            return false;
        memcpy((char *)api + names[i].offset, (const void *)&address, sizeof(address));
    }
    return module;
}

static VkDxgiLayerInfo describe(const struct vkd3d_exports *api, ID3D12CommandQueue *queue,
                                ID3D12Device *device)
{
    const VkDxgiLayerInfo info = {
        .flags = LAYER_FORMAT_LISTS,
        .get_instance_proc_addr = vulkan_loader(),
        .instance = api->instance_get_vk_instance(api->instance_from_device(device)),
        .physical_device = api->get_vk_physical_device(device),
        .device = api->get_vk_device(device),
        .queue = api->acquire_vk_queue(queue),
        .queue_family = api->get_vk_queue_family_index(queue),
    };

    api->release_vk_queue(queue);
    return info;
}

HRESULT vkd3d_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    ID3D12CommandQueue *queue;
    ID3D12Device *device;
    struct vkd3d_exports api;

    if (!d3d12_find_device(info->device, &queue, &device) || !find_exports(queue, &api) || !vulkan_loader())
        return E_NOINTERFACE;

    struct vkd3d *layer = malloc(sizeof(*layer));
    if (!layer)
        return refuse(E_OUTOFMEMORY, "no memory for the layer");
    *layer =
        (struct vkd3d){.d3d12 = {.base = {&ops, "Vulkan presenter on vkd3d", describe(&api, queue, device)},
                                 .queue = queue,
                                 .device = device,
                                 .announce = announce},
                       .api = api};

    const HRESULT hr = d3d12_layer_init(&layer->d3d12, sizeof(struct vkd3d_progress));
    if (SUCCEEDED(hr))
        return vulkan_presenter_create(&layer->d3d12.base, info, out);
    destroy(&layer->d3d12.base);
    return hr;
}
