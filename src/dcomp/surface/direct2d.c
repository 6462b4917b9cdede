#include "dcomp/surface/direct2d.h"

#include <d2d1_1.h>

#include "base/log.h"

static const IID device_iid = {0x47dd575d, 0xac05, 0x4cdd, {0x80, 0x49, 0x9b, 0x02, 0xcd, 0x16, 0xf4, 0x4c}};

static HRESULT create_context(IUnknown *unknown, ID2D1DeviceContext **out)
{
    ID2D1Device *device = (ID2D1Device *)unknown;

    return device->lpVtbl->CreateDeviceContext(device, D2D1_DEVICE_CONTEXT_OPTIONS_NONE, out);
}

static D2D1_BITMAP_PROPERTIES1 target_properties(DXGI_FORMAT format, DXGI_ALPHA_MODE alpha)
{
    return (D2D1_BITMAP_PROPERTIES1){
        .pixelFormat = {format, alpha == DXGI_ALPHA_MODE_PREMULTIPLIED ? D2D1_ALPHA_MODE_PREMULTIPLIED
                                                                       : D2D1_ALPHA_MODE_IGNORE},
        .dpiX = USER_DEFAULT_SCREEN_DPI,
        .dpiY = USER_DEFAULT_SCREEN_DPI,
        .bitmapOptions = D2D1_BITMAP_OPTIONS_TARGET | D2D1_BITMAP_OPTIONS_CANNOT_DRAW,
    };
}

/* Wine's ID2D1Device2::GetDxgiDevice is a stub, so a bitmap's surface is asked for its device. */
HRESULT direct2d_open(IUnknown *unknown, IUnknown **device, IDXGIDevice **dxgi)
{
    const D2D1_BITMAP_PROPERTIES1 properties =
        target_properties(DXGI_FORMAT_B8G8R8A8_UNORM, DXGI_ALPHA_MODE_PREMULTIPLIED);
    ID2D1DeviceContext *context = NULL;
    ID2D1Bitmap1 *bitmap = NULL;
    IDXGISurface *surface = NULL;
    HRESULT hr = IUnknown_QueryInterface(unknown, &device_iid, (void **)device);

    if (SUCCEEDED(hr))
        hr = create_context(*device, &context);
    if (SUCCEEDED(hr))
        hr = context->lpVtbl->CreateBitmap(context, (D2D1_SIZE_U){1, 1}, NULL, 0, &properties, &bitmap);
    if (SUCCEEDED(hr))
        hr = bitmap->lpVtbl->GetSurface(bitmap, &surface);
    if (SUCCEEDED(hr))
        hr = IDXGISurface_GetDevice(surface, &IID_IDXGIDevice, (void **)dxgi);
    com_release(surface);
    com_release(bitmap);
    com_release(context);
    return hr;
}

HRESULT direct2d_begin(IUnknown *device, ID3D11Texture2D *texture, DXGI_ALPHA_MODE alpha, IUnknown **out)
{
    ID2D1DeviceContext *context = NULL;
    ID2D1Bitmap1 *bitmap = NULL;
    D3D11_TEXTURE2D_DESC desc;

    ID3D11Texture2D_GetDesc(texture, &desc);
    const D2D1_BITMAP_PROPERTIES1 properties = target_properties(desc.Format, alpha);
    HRESULT hr = create_context(device, &context);
    if (SUCCEEDED(hr))
        hr = context->lpVtbl->CreateBitmapFromDxgiSurface(context, com_peek(texture, &IID_IDXGISurface),
                                                          &properties, &bitmap);
    if (FAILED(hr)) {
        com_release(context);
        return refuse(hr, "Direct2D cannot draw to format %u", desc.Format);
    }
    context->lpVtbl->SetTarget(context, (void *)bitmap);
    com_release(bitmap);
    context->lpVtbl->Base.BeginDraw((ID2D1RenderTarget *)context);
    *out = (IUnknown *)context;
    return S_OK;
}

HRESULT direct2d_end(IUnknown *unknown)
{
    ID2D1DeviceContext *context = (ID2D1DeviceContext *)unknown;
    const HRESULT hr = context->lpVtbl->Base.EndDraw((ID2D1RenderTarget *)context, NULL, NULL);

    context->lpVtbl->SetTarget(context, NULL);
    com_release(context);
    return SUCCEEDED(hr) ? S_OK : refuse(hr, "Direct2D's drawing failed");
}
