/* The game on Direct3D 11. Only the swap chain holds it back. */
#include "game.h"

#include <d3d11.h>

#include "simgpu/simgpu.h"

static ID3D11DeviceContext *context;

static IUnknown *open_device(void)
{
    ID3DBlob *code = game_compile_shader();
    ID3D11ComputeShader *shader;
    ID3D11Device *device;

    check(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device,
                            NULL, &context));
    check(ID3D11Device_CreateComputeShader(device, ID3D10Blob_GetBufferPointer(code),
                                           ID3D10Blob_GetBufferSize(code), NULL, &shader));
    ID3D11DeviceContext_CSSetShader(context, shader, NULL, 0);
    ID3D11ComputeShader_Release(shader);
    ID3D10Blob_Release(code);
    return (IUnknown *)device;
}

static void await(UINT buffer_count)
{
}

static void draw(IDXGISwapChain3 *chain, UINT number, const struct load *load, double start)
{
    const int parts = MAX(load->parts, 1);
    const BYTE bgra[] = {0, (BYTE)(number >> 8), (BYTE)number, 255};
    const D3D11_BOX first_pixel = {.right = 1, .bottom = 1, .back = 1};
    ID3D11Resource *buffer;

    for (int part = 1; part <= parts; part++) {
        game_sleep_until(start + load->cpu * part / parts);
        ID3D11DeviceContext_Dispatch(context, game_dispatch_units(load->gpu / parts),
                                     1 + game_dispatch_units(load->cs / parts), SIM_DISPATCH_MARK);
        if (part < parts)
            ID3D11DeviceContext_Flush(context);
    }
    /* Not a clear: DXVK 3.1.1's own presenter shows a frame that is only a clear one present late. */
    check(IDXGISwapChain3_GetBuffer(chain, 0, &IID_ID3D11Resource, (void **)&buffer));
    ID3D11DeviceContext_UpdateSubresource(context, buffer, 0, &first_pixel, bgra, sizeof(bgra), sizeof(bgra));
    ID3D11Resource_Release(buffer);
}

static void presented(void)
{
}

static void finish(void)
{
    const D3D11_QUERY_DESC desc = {.Query = D3D11_QUERY_EVENT};
    ID3D11Device *device;
    ID3D11Query *query;

    ID3D11DeviceContext_GetDevice(context, &device);
    check(ID3D11Device_CreateQuery(device, &desc, &query));
    ID3D11DeviceContext_End(context, (ID3D11Asynchronous *)query);
    while (ID3D11DeviceContext_GetData(context, (ID3D11Asynchronous *)query, NULL, 0, 0) == S_FALSE)
        Sleep(1);
    ID3D11Query_Release(query);
    ID3D11Device_Release(device);
}

const struct renderer d3d11_renderer = {open_device, await, draw, presented, finish};
