#include "layers/dxvk/back_buffers.h"

#include "base/com.h"
#include "base/log.h"
#include "layers/common/d3d11.h"
#include "layers/dxvk/empty_window.h"

DXGI_FORMAT dxvk_format(DXGI_FORMAT format)
{
    /* It has no XR bias. The bits are the same, and our shader removes the bias. */
    return format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM ? DXGI_FORMAT_R10G10B10A2_UNORM : format;
}

static HRESULT create_chain(struct back_buffers *buffers, ID3D11Device *device,
                            const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    IDXGIVkSwapChainFactory *factory;

    buffers->window = empty_window_create();
    if (!buffers->window)
        return refuse(E_OUTOFMEMORY, "no memory for the buffers' window");
    if (FAILED(ID3D11Device_QueryInterface(device, &IID_IDXGIVkSwapChainFactory, (void **)&factory)))
        return refuse(DXGI_ERROR_UNSUPPORTED, "this DXVK is older than 2.1");
    const HRESULT hr = factory->lpVtbl->CreateSwapChain(factory, buffers->window, desc, &buffers->chain);
    com_release(factory);
    return SUCCEEDED(hr) ? hr : refuse(DXGI_ERROR_UNSUPPORTED, "DXVK made no buffers: error %#lx", hr);
}

static void abandon(IDXGIVkSwapChain *chain)
{
    DXGI_SWAP_CHAIN_DESC1 desc;
    IUnknown *buffer;

    chain->lpVtbl->GetDesc(chain, &desc);
    for (UINT i = 0; i < desc.BufferCount; i++) {
        if (SUCCEEDED(chain->lpVtbl->GetImage(chain, i, &IID_IUnknown, (void **)&buffer))) {
            d3d11_abandon(buffer);
            com_release(buffer);
        }
    }
}

/* A resize that DXVK cannot make throws an exception through us, so the texture is tried first. */
static HRESULT try_texture(ID3D11Device *device, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    const DXGI_USAGE usage = desc->BufferUsage;
    const D3D11_TEXTURE2D_DESC texture_desc = {
        .Width = desc->Width,
        .Height = desc->Height,
        .MipLevels = 1,
        .ArraySize = 1,
        .Format = desc->Format,
        .SampleDesc = desc->SampleDesc,
        .BindFlags = (usage & DXGI_USAGE_RENDER_TARGET_OUTPUT ? D3D11_BIND_RENDER_TARGET : 0) |
                     (usage & DXGI_USAGE_SHADER_INPUT ? D3D11_BIND_SHADER_RESOURCE : 0) |
                     (usage & DXGI_USAGE_UNORDERED_ACCESS ? D3D11_BIND_UNORDERED_ACCESS : 0),
        .MiscFlags =
            desc->Flags & DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE ? D3D11_RESOURCE_MISC_GDI_COMPATIBLE : 0,
    };
    ID3D11Texture2D *texture = NULL;
    const HRESULT hr = ID3D11Device_CreateTexture2D(device, &texture_desc, NULL, &texture);

    com_release(texture);
    if (FAILED(hr))
        return refuse(hr == E_OUTOFMEMORY ? hr : DXGI_ERROR_INVALID_CALL,
                      "DXVK cannot make a %ux%u buffer of format %u", desc->Width, desc->Height,
                      desc->Format);
    return S_OK;
}

HRESULT back_buffers_create(struct back_buffers *buffers, ID3D11Device *device,
                            const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count, IUnknown **textures)
{
    DXGI_SWAP_CHAIN_DESC1 own = *desc;

    own.Format = dxvk_format(desc->Format);
    own.BufferCount = count;
    own.Flags &= DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE;
    const bool resizing = buffers->chain;
    HRESULT hr = resizing ? try_texture(device, &own) : create_chain(buffers, device, &own);
    if (FAILED(hr))
        return hr;
    if (resizing) {
        abandon(buffers->chain);
        hr = buffers->chain->lpVtbl->ChangeProperties(buffers->chain, &own, NULL, NULL);
    }
    for (UINT i = 0; SUCCEEDED(hr) && i < count; i++) {
        hr = buffers->chain->lpVtbl->GetImage(buffers->chain, i, &IID_ID3D11Texture2D, (void **)&textures[i]);
        com_release(textures[i]);
    }
    return SUCCEEDED(hr) ? hr : refuse(DXGI_ERROR_UNSUPPORTED, "DXVK gave no buffer: error %#lx", hr);
}

void back_buffers_destroy(struct back_buffers *buffers)
{
    if (buffers->chain)
        abandon(buffers->chain);
    com_release(buffers->chain);
    com_release(buffers->window);
}
