/* vkd3d-proton 3.0 and later, through its interop interface.
 *
 * The back buffers are those of a swap chain of vkd3d-proton's that never presents. A resource that wrapped
 * an image of ours would count our reference, and a game that releases a buffer until its count is zero would
 * then free it under us. */
#include "layers/proton/proton.h"

#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"
#include "layers/common/d3d12.h"
#include "layers/common/empty_window.h"
#include "layers/common/keeper.h"
#include "layers/proton/interfaces.h"
#include "present/vulkan_presenter.h"

struct proton {
    struct d3d12_layer d3d12;
    ID3D12DXVKInteropDevice2 *interop; /* not referenced */
    /* For the buffers' swap chain, whose release drains its queue. The program's queue may be stalled. */
    ID3D12CommandQueue *idle_queue;
};

static struct proton *from_base(struct layer *base)
{
    return CONTAINER_OF(base, struct proton, d3d12.base);
}

static void destroy(struct layer *base)
{
    struct proton *layer = from_base(base);

    d3d12_layer_finish(&layer->d3d12);
    com_release(layer->idle_queue);
    free(layer);
}

static HRESULT describe_buffer(struct proton *layer, IDXGIVkSwapChain *chain, UINT index,
                               struct layer_buffer *out)
{
    ID3D12DXVKInteropDevice2 *interop = layer->interop;
    ID3D12Resource *resource;
    UINT64 handle = 0;
    UINT64 offset;
    HRESULT hr = chain->lpVtbl->GetImage(chain, index, &IID_ID3D12Resource, (void **)&resource);

    if (FAILED(hr))
        return hr;
    hr = interop->lpVtbl->GetVulkanResourceInfo(interop, resource, &handle, &offset);
    interop->lpVtbl->GetVulkanImageLayout(interop, resource, D3D12_RESOURCE_STATE_PRESENT, &out->layout);
    out->image = (VkImage)handle; /* NOLINT(performance-no-int-to-ptr): that is how it gives a handle */
    out->texture = (IUnknown *)resource;
    com_release(resource);
    return hr;
}

/* Each size gets a chain of its own, since frames in flight still read the old one's buffers. */
static HRESULT create_buffers(struct layer *base, const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count,
                              struct layer_buffer *buffers)
{
    struct proton *layer = from_base(base);
    IDXGIVkSwapChainFactory *factory = com_peek(layer->idle_queue, &IID_IDXGIVkSwapChainFactory);
    IDXGIVkSurfaceFactory *window = empty_window_create();
    IDXGIVkSwapChain *chain = NULL;
    HRESULT hr =
        factory && window ? factory->lpVtbl->CreateSwapChain(factory, window, desc, &chain) : E_OUTOFMEMORY;

    if (FAILED(hr)) {
        com_release(window);
        return refuse(hr == E_OUTOFMEMORY ? hr : DXGI_ERROR_UNSUPPORTED,
                      "vkd3d-proton made no buffers: error %#lx", hr);
    }
    IUnknown *keeper = keeper_create(chain, window, NULL);
    hr = keeper ? S_OK : E_OUTOFMEMORY;
    for (UINT i = 0; SUCCEEDED(hr) && i < count; i++)
        hr = describe_buffer(layer, chain, i, &buffers[i]);
    for (UINT i = 0; SUCCEEDED(hr) && i < count; i++) {
        buffers[i].keeper = keeper;
        IUnknown_AddRef(keeper);
    }
    com_release(keeper);
    return FAILED(hr) ? refuse(hr, "vkd3d-proton gave no image for a buffer") : S_OK;
}

/* The signal also submits the waits that vkd3d-proton has deferred. Another queue gets no marker: it may have
 * another VkQueue than ours, so we wait for its rendering to finish. */
static HRESULT announce(struct d3d12_layer *layer, ID3D12CommandQueue *queue, UINT64 serial)
{
    const HRESULT hr = ID3D12CommandQueue_Signal(queue, layer->ready, serial);

    if (SUCCEEDED(hr) && queue == layer->queue)
        com_release(d3d12_send_marker(layer, serial));
    return hr;
}

static void lock(struct layer *base)
{
    struct proton *layer = from_base(base);

    layer->interop->lpVtbl->LockVulkanQueue(layer->interop, layer->d3d12.queue);
}

static void unlock(struct layer *base)
{
    struct proton *layer = from_base(base);

    layer->interop->lpVtbl->UnlockVulkanQueue(layer->interop, layer->d3d12.queue);
}

static const struct layer_ops ops = {
    .destroy = destroy,
    .flush = d3d12_flush,
    .lock = lock,
    .unlock = unlock,
    .status = d3d12_status,
    .await = d3d12_await,
    .release = d3d12_release,
    .create_buffers = create_buffers,
    .cancel = d3d12_cancel,
    .set_queues = d3d12_set_queues,
};

/* For a structure whose only feature follows its header. */
static bool is_enabled(const VkPhysicalDeviceFeatures2 *features, VkStructureType type)
{
    const VkBaseInStructure *next = (const VkBaseInStructure *)features;

    while (next && next->sType != type)
        next = next->pNext;
    return next && *(const VkBool32 *)(next + 1);
}

static HRESULT describe(struct proton *layer)
{
    ID3D12DXVKInteropDevice2 *interop = layer->interop;
    VkDxgiLayerInfo *info = &layer->d3d12.base.info;
    const VkPhysicalDeviceFeatures2 *features = NULL;

    if (FAILED(interop->lpVtbl->GetVulkanHandles(interop, &info->instance, &info->physical_device,
                                                 &info->device)) ||
        FAILED(interop->lpVtbl->GetVulkanQueueInfo(interop, layer->d3d12.queue, &info->queue,
                                                   &info->queue_family)) ||
        FAILED(interop->lpVtbl->GetDeviceFeatures(interop, &features)))
        return refuse(DXGI_ERROR_UNSUPPORTED, "vkd3d-proton did not give its Vulkan device");
    info->get_instance_proc_addr = vulkan_loader();
    info->flags = VKDXGI_LAYER_COLOR_SPACES | VKDXGI_LAYER_HDR_METADATA;
    if (is_enabled(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR) &&
        is_enabled(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR))
        info->flags |= VKDXGI_LAYER_PRESENT_WAIT;
    if (is_enabled(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT))
        info->flags |= VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1;
    return S_OK;
}

static HRESULT create_idle_queue(struct proton *layer)
{
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};
    const HRESULT hr = ID3D12Device_CreateCommandQueue(layer->d3d12.device, &desc, &IID_ID3D12CommandQueue,
                                                       (void **)&layer->idle_queue);

    return FAILED(hr) ? refuse(hr, "vkd3d-proton made no queue") : S_OK;
}

HRESULT proton_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    ID3D12CommandQueue *queue;
    ID3D12Device *device;
    ID3D12DXVKInteropDevice2 *interop = d3d12_find_device(info->device, &queue, &device)
                                            ? com_peek(device, &IID_ID3D12DXVKInteropDevice2)
                                            : NULL;

    /* The interop methods take the queue for vkd3d-proton's own, so they must not be given a mod's wrapper.
     */
    if (!interop || !vulkan_loader() ||
        d3d12_queue_module(queue) != d3d12_module_at((const void *)interop->lpVtbl->LockVulkanQueue))
        return E_NOINTERFACE;

    struct proton *layer = malloc(sizeof(*layer));
    if (!layer)
        return refuse(E_OUTOFMEMORY, "no memory for the layer");
    *layer = (struct proton){.d3d12 = {.base = {.ops = &ops, .name = "Vulkan presenter on vkd3d-proton"},
                                       .queue = queue,
                                       .device = device,
                                       .announce = announce},
                             .interop = interop};

    HRESULT hr = describe(layer);
    if (SUCCEEDED(hr))
        hr = d3d12_layer_init(&layer->d3d12, sizeof(struct d3d12_progress));
    if (SUCCEEDED(hr))
        hr = create_idle_queue(layer);
    if (SUCCEEDED(hr))
        return vulkan_presenter_create(&layer->d3d12.base, info, out);
    destroy(&layer->d3d12.base);
    return hr;
}
