/* Direct3D 10 and 11 devices: DXVK's and Wine's. */
#include "internal.h"

#include <stdlib.h>
#include <string.h>

#include <d3d10_1.h>

static const GUID dxvk_interop_device = {
    0xe2ef5fa5, 0xdc21, 0x4af7, {0x90, 0xc4, 0xf6, 0x7e, 0xf6, 0xa0, 0x93, 0x23}};

static HRESULT create_d3d10(struct rig_device *device, const struct rig_options *options)
{
    __typeof__(D3D10CreateDevice) *create = find_function(L"d3d10.dll", "D3D10CreateDevice");
    HRESULT hr = create ? create(device->adapter, D3D10_DRIVER_TYPE_HARDWARE, NULL, options->flags,
                                 D3D10_SDK_VERSION, &device->d3d10)
                        : HRESULT_FROM_WIN32(ERROR_PROC_NOT_FOUND);

    if (FAILED(hr))
        return hr;
    device->object = (IUnknown *)device->d3d10;
    device->buffer_iid = &IID_ID3D10Texture2D;
    device->d3d11 = rig_query(device->d3d10, ID3D11Device);
    return S_OK;
}

static HRESULT create_d3d11(struct rig_device *device, const struct rig_options *options)
{
    const D3D_FEATURE_LEVEL *level = options->feature_level ? &options->feature_level : NULL;
    WCHAR path[MAX_PATH] = L"d3d11.dll";
    PFN_D3D11_CREATE_DEVICE create;
    HRESULT hr;

    /* The plain name gives DXVK's where there is one, so Wine's is then asked for by its place. */
    if (device->layer == RIG_WINED3D && rig_layer() != RIG_WINED3D) {
        GetSystemDirectoryW(path, MAX_PATH - ARRAYSIZE(L"\\d3d11.dll"));
        lstrcatW(path, L"\\d3d11.dll");
    }
    create = find_function(path, "D3D11CreateDevice");
    if (!create)
        return HRESULT_FROM_WIN32(ERROR_PROC_NOT_FOUND);
    hr = create(device->adapter, D3D_DRIVER_TYPE_UNKNOWN, NULL, options->flags, level, level ? 1 : 0,
                D3D11_SDK_VERSION, &device->d3d11, NULL, NULL);
    device->object = (IUnknown *)device->d3d11;
    device->buffer_iid = &IID_ID3D11Texture2D;
    return hr;
}

static HRESULT create(struct rig_device *device, const struct rig_options *options)
{
    HRESULT hr = options->d3d10 ? create_d3d10(device, options) : create_d3d11(device, options);
    IUnknown *interop = NULL;
    bool is_dxvk;

    if (FAILED(hr))
        return hr;
    ID3D11Device_GetImmediateContext(device->d3d11, &device->context);

    /* A test that passes on the wrong layer proves nothing. */
    is_dxvk = SUCCEEDED(IUnknown_QueryInterface(device->object, &dxvk_interop_device, (void **)&interop));
    rig_release(interop);
    if (is_dxvk != (device->layer != RIG_WINED3D))
        rig_fail("%s d3d11.dll was loaded; look at WINEDLLOVERRIDES", is_dxvk ? "DXVK's" : "Wine's");
    return S_OK;
}

static void destroy(struct rig_device *device)
{
    rig_release(device->context);
    if (device->d3d10)
        rig_release(device->d3d11);
}

static void finish(struct rig_device *device)
{
    D3D11_QUERY_DESC event = {.Query = D3D11_QUERY_EVENT};
    ID3D11Query *query;

    assert_ok(ID3D11Device_CreateQuery(device->d3d11, &event, &query));
    ID3D11DeviceContext_End(device->context, (ID3D11Asynchronous *)query);
    expect_soon(ID3D11DeviceContext_GetData(device->context, (ID3D11Asynchronous *)query, NULL, 0, 0) !=
                S_FALSE);
    rig_release(query);
}

/* A clear is what a layer is most apt to put off, so it is the harder test of a presenter. */
static bool clear(struct rig_device *device, IUnknown *buffer, const float color[4])
{
    ID3D10RenderTargetView *view10;
    ID3D11RenderTargetView *view;

    if (device->d3d10) {
        if (FAILED(
                ID3D10Device_CreateRenderTargetView(device->d3d10, (ID3D10Resource *)buffer, NULL, &view10)))
            return false;
        ID3D10Device_ClearRenderTargetView(device->d3d10, view10, color);
        rig_release(view10);
        return true;
    }
    if (FAILED(ID3D11Device_CreateRenderTargetView(device->d3d11, (ID3D11Resource *)buffer, NULL, &view)))
        return false;
    ID3D11DeviceContext_ClearRenderTargetView(device->context, view, color);
    rig_release(view);
    return true;
}

/* Wine 8 has no ClearView. */
static void upload(struct rig_device *device, IUnknown *buffer, const struct fill *fill)
{
    D3D11_BOX box = {fill->rect.left, fill->rect.top, 0, fill->rect.right, fill->rect.bottom, 1};
    UINT size = texel_size(fill->format);
    UINT width = box.right - box.left;
    size_t count = (size_t)width * (box.bottom - box.top);
    ID3D11Resource *resource = rig_query(buffer, ID3D11Resource);
    char *texels = calloc(count, size);

    if (!texels)
        rig_fail("out of memory");
    for (size_t i = 0; i < count; i++)
        memcpy(texels + i * size, &fill->texel, size);
    ID3D11DeviceContext_UpdateSubresource(device->context, resource, 0, &box, texels, width * size, 0);
    free(texels);
    rig_release(resource);
}

static void clear_a_pixel(struct rig_device *device, ID3D11RenderTargetView *view, const float color[4])
{
    ID3D11DeviceContext1 *context = rig_query(device->context, ID3D11DeviceContext1);

    ID3D11DeviceContext1_ClearView(context, (ID3D11View *)view, color, &((RECT){0, 0, 1, 1}), 1);
    rig_release(context);
}

void rig_clear_view(struct rig_device *device, ID3D11RenderTargetView *view, const float color[4])
{
    ID3D11DeviceContext_ClearRenderTargetView(device->context, view, color);
    if (rig_dxvk_version() == 3 && device->layer == RIG_DXVK_LAYER)
        clear_a_pixel(device, view, color);
}

/* DXVK 3.1's presenter and its resolve both miss a frame that is only one whole clear, on any dxgi.dll. A
 * second clear, of one pixel, makes it carry out the first. A test in which vkdxgi may choose DXVK's
 * presenter sets TEST_ANY_PRESENTER. */
static void carry_out_clear(struct rig_device *device, IUnknown *buffer, const float color[4])
{
    ID3D11Texture2D *texture = rig_query(buffer, ID3D11Texture2D);
    D3D11_TEXTURE2D_DESC desc;

    ID3D11Texture2D_GetDesc(texture, &desc);
    if (device->layer == RIG_DXVK_LAYER || getenv("TEST_ANY_PRESENTER") || desc.SampleDesc.Count > 1) {
        ID3D11RenderTargetView *view;

        assert_ok(ID3D11Device_CreateRenderTargetView(device->d3d11, (ID3D11Resource *)texture, NULL, &view));
        clear_a_pixel(device, view, color);
        rig_release(view);
    }
    rig_release(texture);
}

static void fill(struct rig_device *device, IUnknown *buffer, const struct fill *what)
{
    if (!what->whole || !clear(device, buffer, what->clear))
        upload(device, buffer, what);
    else if (rig_dxvk_version() == 3 && device->layer != RIG_WINED3D)
        carry_out_clear(device, buffer, what->clear);
}

static uint64_t read_texel(struct rig_device *device, IUnknown *buffer, DXGI_FORMAT format, POINT point)
{
    ID3D11Texture2D *texture = rig_query(buffer, ID3D11Texture2D);
    D3D11_BOX box = {point.x, point.y, 0, point.x + 1, point.y + 1, 1};
    D3D11_TEXTURE2D_DESC desc;
    D3D11_MAPPED_SUBRESOURCE mapped;
    ID3D11Resource *staging;
    uint64_t texel = 0;

    ID3D11Texture2D_GetDesc(texture, &desc);
    desc = (D3D11_TEXTURE2D_DESC){
        1, 1, 1, 1, desc.Format, {1, 0}, D3D11_USAGE_STAGING, 0, D3D11_CPU_ACCESS_READ, 0};
    assert_ok(ID3D11Device_CreateTexture2D(device->d3d11, &desc, NULL, (ID3D11Texture2D **)&staging));
    ID3D11DeviceContext_CopySubresourceRegion(device->context, staging, 0, 0, 0, 0, (ID3D11Resource *)texture,
                                              0, &box);
    assert_ok(ID3D11DeviceContext_Map(device->context, staging, 0, D3D11_MAP_READ, 0, &mapped));
    memcpy(&texel, mapped.pData, texel_size(format));
    ID3D11DeviceContext_Unmap(device->context, staging, 0);
    rig_release(staging);
    rig_release(texture);
    return texel;
}

const struct backend d3d11_backend = {create, destroy, finish, fill, read_texel};
