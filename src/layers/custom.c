/* Any layer that implements include/vkdxgi/layer.h. */
#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"
#include "layers/layers.h"
#include "present/vulkan_presenter.h"

struct custom {
    struct layer base;
    IVkDxgiLayer *iface;
};

static IVkDxgiLayer *iface_of(struct layer *base)
{
    return CONTAINER_OF(base, struct custom, base)->iface;
}

static void destroy(struct layer *base)
{
    com_release(iface_of(base));
    free(CONTAINER_OF(base, struct custom, base));
}

static HRESULT wrap(struct layer *base, VkDxgiImageInfo *info, IUnknown **texture)
{
    return iface_of(base)->lpVtbl->WrapImage(iface_of(base), info, texture);
}

static HRESULT copy(struct layer *base, IUnknown *destination, IUnknown *source, UINT slice)
{
    return iface_of(base)->lpVtbl->CopyTexture(iface_of(base), destination, source);
}

static HRESULT flush(struct layer *base, UINT64 serial, UINT index, enum layer_flush mode)
{
    return iface_of(base)->lpVtbl->Flush(iface_of(base));
}

static void lock(struct layer *base)
{
    iface_of(base)->lpVtbl->LockQueue(iface_of(base));
}

static void unlock(struct layer *base)
{
    iface_of(base)->lpVtbl->UnlockQueue(iface_of(base));
}

static const struct layer_ops ops = {
    .destroy = destroy, .wrap = wrap, .copy = copy, .flush = flush, .lock = lock, .unlock = unlock};

static HRESULT describe(IVkDxgiLayer *iface, const struct presenter_info *chain, VkDxgiLayerInfo *info)
{
    const HRESULT hr = iface->lpVtbl->GetInfo(iface, info);

    if (FAILED(hr))
        return refuse(hr, "the layer's GetInfo failed");
    if (!info->get_instance_proc_addr || !info->instance || !info->physical_device || !info->device ||
        !info->queue)
        return refuse(DXGI_ERROR_UNSUPPORTED, "the layer's GetInfo left a handle NULL");
    return chain->video ? refuse(DXGI_ERROR_UNSUPPORTED, "IVkDxgiLayer has no video textures") : S_OK;
}

HRESULT custom_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    VkDxgiLayerInfo handles = {.size = sizeof(handles)};
    IVkDxgiLayer *iface;

    if (FAILED(IUnknown_QueryInterface(info->device, &IID_IVkDxgiLayer, (void **)&iface)))
        return E_NOINTERFACE;

    const HRESULT hr = describe(iface, info, &handles);
    struct custom *layer = SUCCEEDED(hr) ? malloc(sizeof(*layer)) : NULL;
    if (!layer) {
        com_release(iface);
        return FAILED(hr) ? hr : refuse(E_OUTOFMEMORY, "no memory for the layer");
    }
    handles.flags &= ~(LAYER_FORMAT_LISTS | LAYER_4444_FORMATS);
    *layer = (struct custom){{&ops, "Vulkan presenter on a layer with IVkDxgiLayer", handles}, iface};
    return vulkan_presenter_create(&layer->base, info, out);
}
