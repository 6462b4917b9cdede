/* Direct3D 11: a clear, then small draws that tile the upper half in the opposite colour. */
#include "bench.h"

#include <d3d11.h>
#include <d3dcompiler.h>
#include <string.h>

#define COLUMNS 100

struct tile {
    float scale[4], offset[4], color[4];
};

#define SHADERS(input, corner)                                                             \
    "cbuffer tile : register(b0) { float4 scale; float4 offset; float4 color; };\n"        \
    "struct vertex { float4 position : SV_Position; float4 color : COLOR; };\n"            \
    "vertex vs(" input ")\n"                                                               \
    "{ vertex v; v.position = " corner " * scale + offset; v.color = color; return v; }\n" \
    "float4 ps(vertex v) : SV_Target { return v.color; }\n"

static ID3D11Device *device;
static ID3D11DeviceContext *context;
static ID3D11Buffer *constants;

struct code {
    const void *bytes;
    SIZE_T size;
};

static struct code compile(const char *entry, const char *profile)
{
    const pD3DCompile function = IMPORT(pD3DCompile, LoadLibraryA("d3dcompiler_47.dll"), "D3DCompile");
    const char *shaders =
        options.no_vertices
            ? SHADERS("uint id : SV_VertexID", "float4(id - 2 * floor(id * 0.5), floor(id * 0.5), 0, 1)")
            : SHADERS("float4 corner : POSITION", "corner");
    ID3DBlob *code;

    if (!function)
        die("there is no shader compiler");
    check(function(shaders, strlen(shaders), NULL, NULL, NULL, entry, profile, 0, 0, &code, NULL));
    return (struct code){ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code)};
}

static void bind_shaders(void)
{
    const D3D11_INPUT_ELEMENT_DESC element = {.SemanticName = "POSITION", .Format = DXGI_FORMAT_R32G32_FLOAT};
    const struct code vertex = compile("vs", "vs_4_0");
    const struct code pixel = compile("ps", "ps_4_0");
    ID3D11VertexShader *vertex_shader;
    ID3D11PixelShader *pixel_shader;
    ID3D11InputLayout *layout = NULL;

    check(ID3D11Device_CreateVertexShader(device, vertex.bytes, vertex.size, NULL, &vertex_shader));
    check(ID3D11Device_CreatePixelShader(device, pixel.bytes, pixel.size, NULL, &pixel_shader));
    if (!options.no_vertices)
        check(ID3D11Device_CreateInputLayout(device, &element, 1, vertex.bytes, vertex.size, &layout));
    ID3D11DeviceContext_VSSetShader(context, vertex_shader, NULL, 0);
    ID3D11DeviceContext_PSSetShader(context, pixel_shader, NULL, 0);
    ID3D11DeviceContext_IASetInputLayout(context, layout);
}

static void bind_buffers(void)
{
    static const float corners[][2] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
    const D3D11_BUFFER_DESC fixed = {.ByteWidth = sizeof(corners), .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    const D3D11_BUFFER_DESC dynamic = {.ByteWidth = sizeof(struct tile),
                                       .Usage = D3D11_USAGE_DYNAMIC,
                                       .BindFlags = D3D11_BIND_CONSTANT_BUFFER,
                                       .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE};
    const D3D11_SUBRESOURCE_DATA data = {.pSysMem = corners};
    ID3D11Buffer *vertices;

    check(ID3D11Device_CreateBuffer(device, &fixed, &data, &vertices));
    check(ID3D11Device_CreateBuffer(device, &dynamic, NULL, &constants));
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, &vertices, &(UINT){sizeof(corners[0])}, &(UINT){0});
    ID3D11DeviceContext_IASetPrimitiveTopology(context, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP);
    ID3D11DeviceContext_VSSetConstantBuffers(context, 0, 1, &constants);
}

static void open_device(HMODULE dll)
{
    const PFN_D3D11_CREATE_DEVICE create_device = IMPORT(PFN_D3D11_CREATE_DEVICE, dll, "D3D11CreateDevice");
    const D3D11_VIEWPORT viewport = {
        .Width = (float)options.width, .Height = (float)options.height, .MaxDepth = 1};

    check(create_device((IDXGIAdapter *)dxgi_open(), D3D_DRIVER_TYPE_UNKNOWN, NULL, 0, NULL, 0,
                        D3D11_SDK_VERSION, &device, NULL, &context));
    if (options.draws) {
        bind_shaders();
        bind_buffers();
        ID3D11DeviceContext_RSSetViewports(context, 1, &viewport);
    }
}

static void create_view(struct target *target)
{
    ID3D11Resource *buffer;

    check(IDXGISwapChain1_GetBuffer(target->chain, 0, &IID_ID3D11Resource, (void **)&buffer));
    check(
        ID3D11Device_CreateRenderTargetView(device, buffer, NULL, (ID3D11RenderTargetView **)&target->view));
    ID3D11Resource_Release(buffer);
}

static void release_view(struct target *target)
{
    ID3D11DeviceContext_OMSetRenderTargets(context, 0, NULL, NULL);
    IUnknown_Release((IUnknown *)target->view);
}

static void attach(struct target *target)
{
    dxgi_attach(target, device);
    create_view(target);
}

static void resize(struct target *target, UINT width, UINT height)
{
    release_view(target);
    check(IDXGISwapChain1_ResizeBuffers(target->chain, 0, width, height, DXGI_FORMAT_UNKNOWN, 0));
    create_view(target);
}

static void detach(struct target *target)
{
    release_view(target);
    IDXGISwapChain1_Release(target->chain);
    ID3D11DeviceContext_Flush(context);
}

static void draw(struct target *target, const float color[4])
{
    const int columns = CLAMP(options.draws, 1, COLUMNS);
    const int rows = MAX(options.draws / columns, 1);
    const float width = 2 / (float)columns;
    const float height = 1 / (float)rows;
    ID3D11RenderTargetView *view = target->view;
    D3D11_MAPPED_SUBRESOURCE mapped;

    ID3D11DeviceContext_ClearRenderTargetView(context, view, color);
    if (options.draws)
        ID3D11DeviceContext_OMSetRenderTargets(context, 1, &view, NULL);
    for (int i = 0; i < options.draws; i++) {
        const int row = i / columns % rows;

        check(ID3D11DeviceContext_Map(context, (ID3D11Resource *)constants, 0, D3D11_MAP_WRITE_DISCARD, 0,
                                      &mapped));
        *(struct tile *)mapped.pData =
            (struct tile){{width, -height, 0, 1},
                          {(float)(i % columns) * width - 1, 1 - (float)row * height, 0, 0},
                          {1 - color[0], 1 - color[1], 1 - color[2], 1}};
        ID3D11DeviceContext_Unmap(context, (ID3D11Resource *)constants, 0);
        ID3D11DeviceContext_Draw(context, 4, 0);
    }
}

const struct api d3d11_api = {"d3d11", "d3d11.dll", open_device, attach, draw, dxgi_present, resize, detach};
