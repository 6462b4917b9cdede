/* DXVK's d3d11.dll and d3d10core.dll, through its interop interfaces. */
#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"
#include "layers/common/d3d11.h"
#include "layers/dxvk/back_buffers.h"
#include "layers/dxvk/dxvk.h"
#include "layers/dxvk/frame_end.h"
#include "layers/dxvk/submit_order.h"
#include "layers/dxvk/version.h"
#include "present/vulkan_presenter.h"

#define VENDOR_NVIDIA 0x10de
#define NVIDIA_GOOD_PRESENT_WAIT (535U << 22)

struct dxvk {
    struct layer base;
    /* The swap chain's reference to the device keeps these three. */
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    IDXGIVkInteropDevice1 *interop;
    struct back_buffers buffers;
    struct submit_order *order;
    struct frame_end frame_end;
    struct context_lock context_lock;
    bool lends_image;          /* we may read buffer 0 in place */
    bool textures_hold_device; /* each has a reference on it */
    bool multisampled;
};

static struct dxvk *from_base(struct layer *base)
{
    return CONTAINER_OF(base, struct dxvk, base);
}

static void destroy(struct layer *base)
{
    struct dxvk *layer = from_base(base);

    submit_order_destroy(layer->order);
    frame_end_destroy(&layer->frame_end);
    back_buffers_destroy(&layer->buffers);
    free(layer);
}

static HRESULT create_buffers(struct layer *base, const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count,
                              struct layer_buffer *buffers)
{
    struct dxvk *layer = from_base(base);
    const HRESULT hr = back_buffers_create(&layer->buffers, layer->device, desc, count);

    if (FAILED(hr))
        return hr;
    layer->multisampled = desc->SampleDesc.Count > 1;
    for (UINT i = 0; i < count; i++)
        buffers[i].texture = (IUnknown *)layer->buffers.textures[i];
    /* A sequential chain needs our copies as its later buffers, and samples need resolving. */
    if (layer->lends_image && count == 1 && !layer->multisampled &&
        desc->BufferUsage & DXGI_USAGE_RENDER_TARGET_OUTPUT)
        back_buffers_lend_image(&layer->buffers, layer->device, buffers);
    return S_OK;
}

static HRESULT query_layout(ID3D11Texture2D *texture, VkImageLayout *layout)
{
    IDXGIVkInteropSurface *surface;
    HRESULT hr = ID3D11Texture2D_QueryInterface(texture, &IID_IDXGIVkInteropSurface, (void **)&surface);

    if (SUCCEEDED(hr)) {
        hr = surface->lpVtbl->GetVulkanImageInfo(surface, NULL, layout, NULL);
        com_release(surface);
    }
    return hr;
}

/* The program never sees these textures, so the device reference that each holds is dropped. */
static HRESULT wrap(struct layer *base, VkDxgiImageInfo *info, IUnknown **out)
{
    struct dxvk *layer = from_base(base);
    const bool drawable = info->create_info->usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    /* Only a resolve needs a render target. DXVK turns the copy of a cleared buffer to a render target into a
     * second clear, which costs a CPU driver more than the copy. */
    const UINT target = layer->multisampled ? D3D11_BIND_RENDER_TARGET : 0;
    const D3D11_TEXTURE2D_DESC1 desc = {
        .Width = info->desc->Width,
        .Height = info->desc->Height,
        .MipLevels = 1,
        .ArraySize = 1,
        .Format = dxvk_format(info->desc->Format),
        .SampleDesc = info->desc->SampleDesc,
        .BindFlags = drawable ? D3D11_BIND_SHADER_RESOURCE | target : 0,
    };
    ID3D11Texture2D *texture = NULL;
    HRESULT hr =
        layer->interop->lpVtbl->CreateTexture2DFromVkImage(layer->interop, &desc, info->image, &texture);

    if (SUCCEEDED(hr))
        hr = query_layout(texture, &info->layout);
    if (FAILED(hr)) {
        com_release(texture);
        return hr;
    }
    if (layer->textures_hold_device)
        ID3D11Device_Release(layer->device);
    *out = (IUnknown *)texture;
    return S_OK;
}

static void drop(struct layer *base, IUnknown *texture)
{
    if (from_base(base)->textures_hold_device)
        ID3D11Device_AddRef(from_base(base)->device);
    com_release(texture);
}

static HRESULT copy(struct layer *base, IUnknown *destination, IUnknown *source, UINT slice)
{
    ID3D11DeviceContext *context = from_base(base)->context;
    ID3D11Texture2D *from;
    D3D11_TEXTURE2D_DESC desc;
    D3D11_TEXTURE2D_DESC to;
    const HRESULT hr = IUnknown_QueryInterface(source, &IID_ID3D11Texture2D, (void **)&from);

    if (FAILED(hr))
        return hr;
    ID3D11Texture2D_GetDesc(from, &desc);
    ID3D11Texture2D_GetDesc((ID3D11Texture2D *)destination, &to);
    if (desc.SampleDesc.Count > to.SampleDesc.Count)
        ID3D11DeviceContext_ResolveSubresource(context, (ID3D11Resource *)destination, 0,
                                               (ID3D11Resource *)from, 0, desc.Format);
    else
        ID3D11DeviceContext_CopySubresourceRegion(context, (ID3D11Resource *)destination, 0, 0, 0, 0,
                                                  (ID3D11Resource *)from, slice * desc.MipLevels, NULL);
    com_release(from);
    return S_OK;
}

static void unbind(struct layer *base, IUnknown *buffer)
{
    d3d11_unbind(from_base(base)->context, (ID3D11Resource *)buffer);
}

static void lock_context(struct layer *base, bool locked)
{
    if (locked)
        context_lock_enter(&from_base(base)->context_lock);
    else
        context_lock_leave(&from_base(base)->context_lock);
}

static bool can_hold(struct layer *base)
{
    return submit_order_can_hold(from_base(base)->order);
}

static HRESULT flush(struct layer *base, UINT64 serial, UINT index, enum layer_flush mode)
{
    struct dxvk *layer = from_base(base);

    if (mode == LAYER_FLUSH_HOLD)
        back_buffers_settle(&layer->buffers, layer->interop);
    frame_end_step(&layer->frame_end, &layer->buffers);
    return submit_order_flush(layer->order, serial, mode);
}

static bool await(struct layer *base, UINT64 serial)
{
    submit_order_await(from_base(base)->order, serial);
    return true;
}

static void release(struct layer *base, UINT64 serial)
{
    submit_order_release(from_base(base)->order, serial);
}

static void lock(struct layer *base)
{
    submit_order_lock_queue(from_base(base)->order);
}

static void unlock(struct layer *base)
{
    from_base(base)->interop->lpVtbl->ReleaseSubmissionQueue(from_base(base)->interop);
}

static HRESULT status(struct layer *base)
{
    return ID3D11Device_GetDeviceRemovedReason(from_base(base)->device);
}

/* DXVK does not say what it has enabled. A function's presence shows that its extension is, and DXVK then
 * enables each of these features that the device has, except present_wait on Nvidia's older drivers. */
static UINT enabled_features(const struct vulkan_device *vk)
{
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT};
    VkPhysicalDevicePresentIdFeaturesKHR id = {.sType =
                                                   VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR};
    VkPhysicalDevicePresentWaitFeaturesKHR wait = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, .pNext = &id};
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};

    if (!vk->GetPhysicalDeviceFeatures2)
        return 0;
    if (vk->WaitForPresentKHR)
        features.pNext = &wait;
    if (vk->GetDeviceProcAddr(vk->device, "vkReleaseSwapchainImagesEXT") ||
        vk->GetDeviceProcAddr(vk->device, "vkReleaseSwapchainImagesKHR")) {
        maintenance.pNext = features.pNext;
        features.pNext = &maintenance;
    }
    vk->GetPhysicalDeviceFeatures2(vk->physical, &features);

    const bool old_nvidia =
        vk->properties.vendorID == VENDOR_NVIDIA && vk->properties.driverVersion < NVIDIA_GOOD_PRESENT_WAIT;
    return (id.presentId && wait.presentWait && !old_nvidia ? VKDXGI_LAYER_PRESENT_WAIT : 0) |
           (maintenance.swapchainMaintenance1 ? VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1 : 0);
}

static HRESULT configure(struct layer *base, const struct vulkan_device *vk)
{
    struct dxvk *layer = from_base(base);
    const bool is_cpu = vk->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;

    base->info.flags |= enabled_features(vk);
    if (dxvk_is_at_least(layer->device, DXVK_2_0))
        base->info.flags |= VKDXGI_LAYER_COLOR_SPACES | VKDXGI_LAYER_HDR_METADATA;
    /* A CPU driver presents for so long that blocking the command thread costs more than the copy. */
    layer->lends_image =
        !is_cpu && !(base->info.flags & VKDXGI_LAYER_NO_THREADS) && dxvk_is_at_least(layer->device, DXVK_2_7);
    layer->textures_hold_device = dxvk_is_at_least(layer->device, DXVK_2_1);
    frame_end_init(&layer->frame_end, layer->device, is_cpu);
    layer->order = submit_order_create(layer->device, layer->context, layer->interop);
    return layer->order ? S_OK : refuse(E_OUTOFMEMORY, "no memory for a fence");
}

static const struct layer_ops ops = {
    .destroy = destroy,
    .wrap = wrap,
    .copy = copy,
    .flush = flush,
    .lock = lock,
    .unlock = unlock,
    .configure = configure,
    .drop = drop,
    .status = status,
    .await = await,
    .release = release,
    .create_buffers = create_buffers,
    .can_hold = can_hold,
    .unbind = unbind,
    .lock_context = lock_context,
};

static void describe(struct dxvk *layer)
{
    const UINT unthreaded =
        D3D11_CREATE_DEVICE_SINGLETHREADED | D3D11_CREATE_DEVICE_PREVENT_INTERNAL_THREADING_OPTIMIZATIONS;
    IDXGIVkInteropDevice1 *interop = layer->interop;
    VkDxgiLayerInfo *info = &layer->base.info;

    info->get_instance_proc_addr = vulkan_loader();
    interop->lpVtbl->GetVulkanHandles(interop, &info->instance, &info->physical_device, &info->device);
    interop->lpVtbl->GetSubmissionQueue(interop, &info->queue, &info->queue_family);
    info->flags = VKDXGI_LAYER_FIXED_BUFFER | LAYER_FORMAT_LISTS | LAYER_4444_FORMATS;
    if (ID3D11Device_GetCreationFlags(layer->device) & unthreaded)
        info->flags |= VKDXGI_LAYER_NO_THREADS;
}

HRESULT dxvk_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    IDXGIVkInteropDevice1 *interop = com_peek(info->device, &IID_IDXGIVkInteropDevice1);
    ID3D11Device *device = interop ? com_peek(interop, &IID_ID3D11Device) : NULL;

    if (!device || !vulkan_loader())
        return E_NOINTERFACE;

    struct dxvk *layer = malloc(sizeof(*layer));
    if (!layer)
        return refuse(E_OUTOFMEMORY, "no memory for the layer");
    *layer = (struct dxvk){
        .base = {.ops = &ops, .name = "Vulkan presenter on DXVK"}, .device = device, .interop = interop};
    ID3D11Device_GetImmediateContext(device, &layer->context);
    com_release(layer->context);
    context_lock_init(&layer->context_lock, layer->context);
    describe(layer);
    return vulkan_presenter_create(&layer->base, info, out);
}
