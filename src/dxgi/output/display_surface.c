#include "dxgi/output/display_surface.h"

#include <stdlib.h>

#include <d3d11.h>

#include "base/com.h"
#include "base/log.h"
#include "capture/screen.h"

struct transfer {
    ID3D11Texture2D *texture;
    D3D11_TEXTURE2D_DESC desc;
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    struct pixels pixels; /* of the texture's size */
    struct capture capture;
    DXGI_MODE_ROTATION rotation;
};

static HRESULT from_screen(struct transfer *transfer)
{
    const D3D11_TEXTURE2D_DESC *desc = &transfer->desc;
    ID3D11Resource *texture = (ID3D11Resource *)transfer->texture;
    D3D11_MAPPED_SUBRESOURCE mapped;

    if (!(desc->CPUAccessFlags & D3D11_CPU_ACCESS_WRITE) || !pixels_format_size(desc->Format))
        return refuse(DXGI_ERROR_INVALID_CALL,
                      "the texture lacks CPU write access, or %u is not a display format", desc->Format);
    if (!capture_read(&transfer->capture))
        return refuse(DXGI_ERROR_UNSUPPORTED, "this display driver does not let the screen be read");
    pixels_resample(&transfer->capture.pixels, transfer->rotation, &transfer->pixels);

    const D3D11_MAP how = desc->Usage == D3D11_USAGE_DYNAMIC ? D3D11_MAP_WRITE_DISCARD : D3D11_MAP_WRITE;
    const HRESULT hr = ID3D11DeviceContext_Map(transfer->context, texture, 0, how, 0, &mapped);
    if (FAILED(hr))
        return refuse(hr, "the texture cannot be mapped");
    for (size_t y = 0; y < desc->Height; y++)
        pixels_convert(transfer->pixels.data + y * desc->Width, desc->Width, desc->Format,
                       (char *)mapped.pData + y * mapped.RowPitch);
    ID3D11DeviceContext_Unmap(transfer->context, texture, 0);
    return S_OK;
}

/* Only for the 8-bit formats. Their conversion at most swaps red and blue, so pixels_convert serves in both
 * directions. */
static HRESULT read_texture(struct transfer *transfer)
{
    const D3D11_TEXTURE2D_DESC desc = {.Width = transfer->desc.Width,
                                       .Height = transfer->desc.Height,
                                       .MipLevels = 1,
                                       .ArraySize = 1,
                                       .Format = transfer->desc.Format,
                                       .SampleDesc = {1, 0},
                                       .Usage = D3D11_USAGE_STAGING,
                                       .CPUAccessFlags = D3D11_CPU_ACCESS_READ};
    ID3D11Resource *staging = NULL;
    D3D11_MAPPED_SUBRESOURCE mapped;
    HRESULT hr = ID3D11Device_CreateTexture2D(transfer->device, &desc, NULL, (ID3D11Texture2D **)&staging);

    if (SUCCEEDED(hr)) {
        ID3D11DeviceContext_CopyResource(transfer->context, staging, (ID3D11Resource *)transfer->texture);
        hr = ID3D11DeviceContext_Map(transfer->context, staging, 0, D3D11_MAP_READ, 0, &mapped);
    }
    if (SUCCEEDED(hr)) {
        for (size_t y = 0; y < desc.Height; y++)
            pixels_convert((const void *)((char *)mapped.pData + y * mapped.RowPitch), desc.Width,
                           desc.Format, transfer->pixels.data + y * desc.Width);
        ID3D11DeviceContext_Unmap(transfer->context, staging, 0);
    }
    com_release(staging);
    return hr;
}

static HRESULT to_the_screen(struct transfer *transfer)
{
    static const DXGI_MODE_ROTATION back[] = {
        [DXGI_MODE_ROTATION_ROTATE90] = DXGI_MODE_ROTATION_ROTATE270,
        [DXGI_MODE_ROTATION_ROTATE180] = DXGI_MODE_ROTATION_ROTATE180,
        [DXGI_MODE_ROTATION_ROTATE270] = DXGI_MODE_ROTATION_ROTATE90,
    };
    const D3D11_TEXTURE2D_DESC *desc = &transfer->desc;

    if (pixels_format_size(desc->Format) != 4 || desc->Format == DXGI_FORMAT_R10G10B10A2_UNORM ||
        desc->MipLevels != 1)
        return refuse(DXGI_ERROR_UNSUPPORTED, "a display surface has one level, and 8 bits a channel");

    const HRESULT hr = read_texture(transfer);
    if (FAILED(hr))
        return refuse(hr, "the texture cannot be read");
    pixels_resample(&transfer->pixels, back[transfer->rotation], &transfer->capture.pixels);
    return capture_write(&transfer->capture)
               ? S_OK
               : refuse(DXGI_ERROR_UNSUPPORTED, "this display driver does not let the screen be drawn on");
}

static HRESULT prepare(struct transfer *transfer, const WCHAR *name, IUnknown *surface)
{
    const D3D11_TEXTURE2D_DESC *desc = &transfer->desc;
    struct monitor monitor;

    if (!monitor_by_name(name, &monitor))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "%ls is not on the desktop", name);
    if (FAILED(IUnknown_QueryInterface(surface, &IID_ID3D11Texture2D, (void **)&transfer->texture)))
        return refuse(DXGI_ERROR_INVALID_CALL, "the surface is not a 2D texture");
    ID3D11Texture2D_GetDesc(transfer->texture, &transfer->desc);
    if (desc->ArraySize != 1 || desc->SampleDesc.Count != 1)
        return refuse(DXGI_ERROR_INVALID_CALL, "the texture is an array, or is multisampled");

    ID3D11Texture2D_GetDevice(transfer->texture, &transfer->device);
    ID3D11Device_GetImmediateContext(transfer->device, &transfer->context);
    transfer->rotation = monitor.rotation;
    transfer->pixels = (struct pixels){calloc(desc->Height, desc->Width * sizeof(uint32_t)),
                                       (LONG)desc->Width, (LONG)desc->Height};
    if (!transfer->pixels.data || !capture_open(&transfer->capture, &monitor))
        return refuse(E_OUTOFMEMORY, "no memory for a copy of the screen");
    return S_OK;
}

HRESULT output_surface_copy(const WCHAR *monitor, IUnknown *surface, bool to_screen)
{
    DPI_AWARENESS_CONTEXT awareness = capture_begin_real_pixels();
    struct transfer transfer = {0};
    HRESULT hr = prepare(&transfer, monitor, surface);

    if (SUCCEEDED(hr))
        hr = to_screen ? to_the_screen(&transfer) : from_screen(&transfer);
    capture_end_real_pixels(awareness);
    capture_close(&transfer.capture);
    free(transfer.pixels.data);
    com_release(transfer.context);
    com_release(transfer.device);
    com_release(transfer.texture);
    return hr;
}
