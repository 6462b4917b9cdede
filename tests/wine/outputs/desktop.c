#include "desktop.h"

IDXGIOutput6 *desktop_output(const struct rig_device *device, UINT index)
{
    IDXGIOutput *first;

    assert_ok(IDXGIAdapter_EnumOutputs(device->adapter, index, &first));
    IDXGIOutput6 *output = rig_query(first, IDXGIOutput6);
    rig_release(first);
    return output;
}

DXGI_OUTPUT_DESC desktop_describe(IDXGIOutput6 *output)
{
    DXGI_OUTPUT_DESC desc;

    assert_ok(IDXGIOutput6_GetDesc(output, &desc));
    return desc;
}

static LRESULT CALLBACK patch_procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    const LONG color = GetWindowLongW(window, GWLP_USERDATA);
    PAINTSTRUCT paint;

    if (message == WM_SETCURSOR) /* The test sets it. */
        return TRUE;
    if (message != WM_PAINT)
        return DefWindowProcW(window, message, wparam, lparam);
    SetDCBrushColor(BeginPaint(window, &paint), RGB(color >> 16 & 0xff, color >> 8 & 0xff, color & 0xff));
    FillRect(paint.hdc, &paint.rcPaint, GetStockObject(DC_BRUSH));
    EndPaint(window, &paint);
    return 0;
}

void desktop_repaint(HWND patch, uint32_t color)
{
    SetWindowLongW(patch, GWLP_USERDATA, (LONG)color);
    RedrawWindow(patch, NULL, NULL, RDW_INVALIDATE | RDW_UPDATENOW);
    expect_window_near(patch, color, 0);
}

HWND desktop_patch(RECT rect, uint32_t color)
{
    HWND patch = rig_window_create_at(rect, WS_POPUP | WS_VISIBLE, patch_procedure);

    desktop_repaint(patch, color);
    return patch;
}

ID3D11Texture2D *desktop_staging(const struct rig_device *device, UINT width, UINT height, DXGI_FORMAT format)
{
    const D3D11_TEXTURE2D_DESC desc = {.Width = width,
                                       .Height = height,
                                       .MipLevels = 1,
                                       .ArraySize = 1,
                                       .Format = format,
                                       .SampleDesc = {1, 0},
                                       .Usage = D3D11_USAGE_STAGING,
                                       .CPUAccessFlags = D3D11_CPU_ACCESS_READ | D3D11_CPU_ACCESS_WRITE};
    ID3D11Texture2D *texture;

    assert_ok(ID3D11Device_CreateTexture2D(device->d3d11, &desc, NULL, &texture));
    return texture;
}

uint32_t desktop_texel(const struct rig_device *device, void *texture, UINT x, UINT y)
{
    ID3D11Texture2D *source = rig_query(texture, ID3D11Texture2D);
    D3D11_MAPPED_SUBRESOURCE mapped;
    D3D11_TEXTURE2D_DESC desc;

    ID3D11Texture2D_GetDesc(source, &desc);
    ID3D11Resource *staging = (ID3D11Resource *)desktop_staging(device, 1, 1, desc.Format);
    ID3D11DeviceContext_CopySubresourceRegion(device->context, staging, 0, 0, 0, 0, (ID3D11Resource *)source,
                                              0, (&(D3D11_BOX){x, y, 0, x + 1, y + 1, 1}));
    assert_ok(ID3D11DeviceContext_Map(device->context, staging, 0, D3D11_MAP_READ, 0, &mapped));
    const uint32_t texel = *(const uint32_t *)mapped.pData;
    ID3D11DeviceContext_Unmap(device->context, staging, 0);
    rig_release(staging);
    rig_release(source);
    return texel;
}
