#include "layers/dxvk/back_buffers.h"

#include "base/com.h"
#include "base/log.h"
#include "layers/common/detach.h"
#include "layers/common/empty_window.h"
#include "layers/common/keeper.h"

DXGI_FORMAT dxvk_format(DXGI_FORMAT format)
{
    /* It has no XR bias. The bits are the same, and our shader removes the bias. */
    return format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM ? DXGI_FORMAT_R10G10B10A2_UNORM : format;
}

/* In DXVK a view keeps its texture alive without adding to the texture's reference count. */
static IUnknown *keep_by_view(ID3D11Device *device, ID3D11Texture2D *texture)
{
    ID3D11Resource *resource = (ID3D11Resource *)texture;
    D3D11_TEXTURE2D_DESC desc;
    void *view = NULL;

    ID3D11Texture2D_GetDesc(texture, &desc);
    if (desc.BindFlags & D3D11_BIND_RENDER_TARGET)
        ID3D11Device_CreateRenderTargetView(device, resource, NULL, (ID3D11RenderTargetView **)&view);
    else if (desc.BindFlags & D3D11_BIND_SHADER_RESOURCE)
        ID3D11Device_CreateShaderResourceView(device, resource, NULL, (ID3D11ShaderResourceView **)&view);
    return view ? keeper_create(view, NULL, device) : NULL;
}

static HRESULT create_texture(ID3D11Device *device, const DXGI_SWAP_CHAIN_DESC1 *desc, DXGI_USAGE usage,
                              ID3D11Texture2D **texture)
{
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
    const HRESULT hr = ID3D11Device_CreateTexture2D(device, &texture_desc, NULL, texture);

    if (FAILED(hr))
        return refuse(hr == E_OUTOFMEMORY ? hr : DXGI_ERROR_INVALID_CALL,
                      "DXVK cannot make a %ux%u buffer of format %u", desc->Width, desc->Height,
                      desc->Format);
    return S_OK;
}

/* Makes the buffers from `first` on as ordinary textures. */
static HRESULT create_textures(struct back_buffers *made, ID3D11Device *device,
                               const DXGI_SWAP_CHAIN_DESC1 *desc, UINT first)
{
    const bool viewable = desc->BufferUsage & (DXGI_USAGE_RENDER_TARGET_OUTPUT | DXGI_USAGE_SHADER_INPUT);

    for (UINT i = first; i < desc->BufferCount; i++) {
        const HRESULT hr = create_texture(
            device, desc, desc->BufferUsage | (viewable ? 0 : DXGI_USAGE_SHADER_INPUT), &made->textures[i]);

        if (FAILED(hr))
            return hr;
        made->keepers[i] = keep_by_view(device, made->textures[i]);
        com_release(made->textures[i]);
        if (!made->keepers[i])
            return refuse(E_OUTOFMEMORY, "DXVK made no view of buffer %u", i);
    }
    return S_OK;
}

/* It leaves no chain on DXVK 1.10, which lacks the interface, or where an early 2.x gets no Vulkan surface.
 */
static void try_chain(struct back_buffers *made, ID3D11Device *device, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    IDXGIVkSwapChainFactory *factory = com_peek(device, &IID_IDXGIVkSwapChainFactory);

    made->window = factory ? empty_window_create() : NULL;
    if (made->window && FAILED(factory->lpVtbl->CreateSwapChain(factory, made->window, desc, &made->chain)))
        made->chain = NULL;
}

/* Returns how many buffers the chain has. */
static UINT fetch_textures(struct back_buffers *made, UINT count)
{
    for (UINT i = 0; i < count; i++) {
        void **texture = (void **)&made->textures[i];

        if (!made->chain ||
            FAILED(made->chain->lpVtbl->GetImage(made->chain, i, &IID_ID3D11Texture2D, texture)))
            return i;
        com_release(*texture);
        detach_from_dxvk(*texture, made->chain);
    }
    return count;
}

static void drop_textures(struct back_buffers *buffers)
{
    for (size_t i = 0; i < COUNT_OF(buffers->keepers); i++)
        com_release(buffers->keepers[i]);
}

/* All that can fail comes before the old buffers are dropped. */
static HRESULT resize_chain(struct back_buffers *buffers, struct back_buffers *made, ID3D11Device *device,
                            const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    ID3D11Texture2D *trial = NULL;

    /* A resize that DXVK cannot make throws an exception through us, so the texture is tried first. */
    const HRESULT hr = create_texture(device, desc, desc->BufferUsage, &trial);
    com_release(trial);
    if (FAILED(hr))
        return hr;
    drop_textures(buffers);
    *made = (struct back_buffers){.window = buffers->window, .chain = buffers->chain};
    *buffers = (struct back_buffers){0};
    made->chain->lpVtbl->ChangeProperties(made->chain, desc, NULL, NULL);
    return S_OK;
}

HRESULT back_buffers_create(struct back_buffers *buffers, ID3D11Device *device,
                            const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count)
{
    DXGI_SWAP_CHAIN_DESC1 own = *desc;
    struct back_buffers made = {0};

    own.Format = dxvk_format(desc->Format);
    own.BufferCount = count;
    own.Flags &= DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE;

    /* A chain that is known to have all the buffers is resized in place, which is quicker than a new one. */
    const bool in_place = buffers->chain && (count == 1 || (buffers->count > 1 && !buffers->keepers[1]));
    HRESULT hr = S_OK;

    if (in_place)
        hr = resize_chain(buffers, &made, device, &own);
    else
        try_chain(&made, device, &own);
    if (SUCCEEDED(hr)) {
        made.count = fetch_textures(&made, count);
        hr = create_textures(&made, device, &own, made.count);
    }
    if (FAILED(hr)) {
        back_buffers_destroy(&made);
        return hr;
    }
    made.count = count;
    back_buffers_destroy(buffers);
    *buffers = made;
    return S_OK;
}

void back_buffers_destroy(struct back_buffers *buffers)
{
    drop_textures(buffers);
    com_release(buffers->chain);
    com_release(buffers->window);
}

void back_buffers_lend_image(struct back_buffers *buffers, ID3D11Device *device, struct layer_buffer *out)
{
    IDXGIVkInteropSurface *surface;

    if (FAILED(ID3D11Texture2D_QueryInterface(buffers->textures[0], &IID_IDXGIVkInteropSurface,
                                              (void **)&surface)))
        return;
    if (SUCCEEDED(surface->lpVtbl->GetVulkanImageInfo(surface, &out->image, &out->layout, NULL)))
        out->keeper = keep_by_view(device, buffers->textures[0]);
    if (!out->keeper)
        out->image = VK_NULL_HANDLE;
    buffers->layout = out->layout;
    com_release(surface);
}

/* A change of layout makes DXVK carry out all that it has deferred for the image. */
void back_buffers_settle(struct back_buffers *buffers, IDXGIVkInteropDevice1 *interop)
{
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    const VkImageLayout reading = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    IDXGIVkInteropSurface *surface = com_peek(buffers->textures[0], &IID_IDXGIVkInteropSurface);

    interop->lpVtbl->TransitionSurfaceLayout(interop, surface, &all, buffers->layout, reading);
    interop->lpVtbl->TransitionSurfaceLayout(interop, surface, &all, reading, buffers->layout);
}
