#include "dxgi/media.h"

#include "base/log.h"
#include "dxgi/swapchain/composition.h"
#include "dxgi/swapchain/create.h"
#include "dxgi/swapchain/decode.h"

static struct factory_media *from_iface(IDXGIFactoryMedia *iface)
{
    return CONTAINER_OF(iface, struct factory_media, iface);
}

COM_UNKNOWN_OF(factory_media, IDXGIFactoryMedia, from_iface(iface)->factory)

METHOD(HRESULT, factory_media_CreateSwapChainForCompositionSurfaceHandle, (IDXGIFactoryMedia *, iface),
       (IUnknown *, device), (HANDLE, surface), (const DXGI_SWAP_CHAIN_DESC1 *, desc),
       (IDXGIOutput *, restrict_to), (IDXGISwapChain1 **, out))
{
    const struct swapchain_request request = {.factory = from_iface(iface)->factory,
                                              .snapshot = from_iface(iface)->snapshot,
                                              .device = device,
                                              .composition = true,
                                              .surface_handle = true,
                                              .desc = desc,
                                              .restrict_to = restrict_to};

    if (out)
        *out = NULL;
    if (!surface || !out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the surface handle or the out pointer is NULL");

    HRESULT hr = swapchain_create(&request, out);
    if (FAILED(hr))
        return hr;
    hr = composition_bind((IUnknown *)*out, surface);
    if (FAILED(hr)) {
        com_release(*out);
        *out = NULL;
    }
    return hr;
}

METHOD(HRESULT, factory_media_CreateDecodeSwapChainForCompositionSurfaceHandle, (IDXGIFactoryMedia *, iface),
       (IUnknown *, device), (HANDLE, surface), (DXGI_DECODE_SWAP_CHAIN_DESC *, desc),
       (IDXGIResource *, buffers), (IDXGIOutput *, restrict_to), (IDXGIDecodeSwapChain **, out))
{
    const struct decode_request request = {
        from_iface(iface)->factory, device, surface, desc, buffers, restrict_to};

    return decode_chain_create(&request, out);
}

static const IDXGIFactoryMediaVtbl factory_media_vtbl = {
    COM_UNKNOWN_METHODS(factory_media),
    factory_media_CreateSwapChainForCompositionSurfaceHandle,
    factory_media_CreateDecodeSwapChainForCompositionSurfaceHandle,
};

void factory_media_init(struct factory_media *media, struct object *factory, const struct snapshot *snapshot)
{
    *media = (struct factory_media){{&factory_media_vtbl}, factory, snapshot};
}
