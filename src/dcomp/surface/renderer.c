#include "dcomp/surface/renderer.h"

#include <stdlib.h>

#include "base/log.h"
#include "dcomp/surface/direct2d.h"

static void renderer_destroy(struct object *object)
{
    struct renderer *renderer = CONTAINER_OF(object, struct renderer, object);

    com_release(renderer->spare);
    com_release(renderer->direct2d);
    com_release(renderer->factory);
    com_release(renderer->context);
    com_release(renderer->device);
    free(renderer);
}

static const struct object_class renderer_class = {.name = "rendering device",
                                                   .interfaces = (const struct interface_entry[]){{0}},
                                                   .destroy = renderer_destroy};

static HRESULT connect_to(struct renderer *renderer, IUnknown *device)
{
    IDXGIDevice *dxgi = NULL;
    IDXGIAdapter *adapter = NULL;
    HRESULT hr = IUnknown_QueryInterface(device, &IID_IDXGIDevice, (void **)&dxgi);

    if (FAILED(hr))
        hr = direct2d_open(device, &renderer->direct2d, &dxgi);
    if (SUCCEEDED(hr))
        hr = IDXGIDevice_QueryInterface(dxgi, &IID_ID3D11Device, (void **)&renderer->device);
    if (SUCCEEDED(hr))
        hr = IDXGIDevice_GetAdapter(dxgi, &adapter);
    if (SUCCEEDED(hr))
        hr = IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory2, (void **)&renderer->factory);
    if (SUCCEEDED(hr))
        ID3D11Device_GetImmediateContext(renderer->device, &renderer->context);
    com_release(adapter);
    com_release(dxgi);
    return hr;
}

HRESULT renderer_create(IUnknown *device, struct renderer **out)
{
    struct renderer *renderer = calloc(1, sizeof(*renderer));

    *out = NULL;
    if (!renderer)
        return refuse(E_OUTOFMEMORY, "no memory for a rendering device");
    object_init(&renderer->object, &renderer_class, NULL);

    const HRESULT hr = connect_to(renderer, device);
    if (FAILED(hr))
        object_release(&renderer->object);
    else
        *out = renderer;
    return hr;
}

HRESULT renderer_take_scratch(struct renderer *renderer, SIZE size, DXGI_FORMAT format, bool for_gdi,
                              ID3D11Texture2D **out)
{
    D3D11_TEXTURE2D_DESC spare = {0};
    D3D11_TEXTURE2D_DESC desc = {.Width = size.cx,
                                 .Height = size.cy,
                                 .MipLevels = 1,
                                 .ArraySize = 1,
                                 .Format = format,
                                 .SampleDesc = {1, 0},
                                 .BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE,
                                 .MiscFlags = for_gdi ? D3D11_RESOURCE_MISC_GDI_COMPATIBLE : 0};

    if (renderer->spare)
        ID3D11Texture2D_GetDesc(renderer->spare, &spare);
    if (spare.Format == format && spare.MiscFlags == desc.MiscFlags && spare.Width >= desc.Width &&
        spare.Height >= desc.Height) {
        *out = renderer->spare;
        renderer->spare = NULL;
        return S_OK;
    }

    const HRESULT hr = ID3D11Device_CreateTexture2D(renderer->device, &desc, NULL, out);
    return SUCCEEDED(hr) ? S_OK
                         : refuse(hr, "the device made no %ldx%ld texture to draw to", size.cx, size.cy);
}

void renderer_return_scratch(struct renderer *renderer, ID3D11Texture2D *scratch)
{
    com_release(renderer->spare);
    renderer->spare = scratch;
}
