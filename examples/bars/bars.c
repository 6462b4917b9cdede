/* vkdxgi-bars [SECONDS]: plays moving colour bars as a video player would, from an NV12 array through a
 * decode swap chain and DirectComposition. It needs vkdxgi's dcomp.dll beside it, and the override dcomp=n.
 */
#include <windows.h>

#include <initguid.h>

#include <d3d11.h>
#include <stdio.h>
#include <stdlib.h>

#include "dcomp/common/interfaces.h" /* dcomp.h, for C */

#define WIDTH 640
#define HEIGHT 360
#define SLICES 4

#define CHECK(object, method, ...) check((object)->lpVtbl->method(object, ##__VA_ARGS__), #method)

static void check(HRESULT hr, const char *what)
{
    if (FAILED(hr)) {
        (void)fprintf(stderr, "%s failed: 0x%08lx\n", what, (unsigned long)hr);
        exit(EXIT_FAILURE);
    }
}

/* Stands in for a decoder. The bars are those of 75%, as Y, Cb and Cr in BT.709's studio range. */
static void decode(ID3D11DeviceContext *context, ID3D11Texture2D *buffers, UINT frame)
{
    static const BYTE bars[8][3] = {{180, 128, 128}, {168, 44, 136}, {145, 147, 44}, {133, 63, 52},
                                    {63, 193, 204},  {51, 109, 212}, {28, 212, 120}, {16, 128, 128}};
    static BYTE planes[HEIGHT * 3 / 2][WIDTH];

    for (UINT y = 0; y < ARRAYSIZE(planes); y++) {
        for (UINT x = 0; x < WIDTH; x++)
            planes[y][x] = bars[(x + 2 * frame) / (WIDTH / 8) % 8][y < HEIGHT ? 0 : 1 + x % 2];
    }
    ID3D11DeviceContext_UpdateSubresource(context, (ID3D11Resource *)buffers, frame % SLICES, NULL, planes,
                                          WIDTH, 0);
}

/* Gives a surface handle that the window shows. What is made here lasts as long as the process. */
static HANDLE compose(HWND window)
{
    IDCompositionDevice *device;
    IDCompositionTarget *target;
    IDCompositionVisual *visual;
    IUnknown *surface;
    HANDLE handle;

    check(DCompositionCreateDevice(NULL, &IID_IDCompositionDevice, (void **)&device),
          "DCompositionCreateDevice");
    check(DCompositionCreateSurfaceHandle(COMPOSITIONOBJECT_ALL_ACCESS, NULL, &handle),
          "DCompositionCreateSurfaceHandle");
    CHECK(device, CreateTargetForHwnd, window, TRUE, &target);
    CHECK(device, CreateVisual, &visual);
    CHECK(device, CreateSurfaceFromHandle, handle, &surface);
    CHECK(visual, SetContent, surface);
    CHECK(target, SetRoot, visual);
    CHECK(device, Commit);
    return handle;
}

static HWND open_window(void)
{
    RECT frame = {0, 0, WIDTH, HEIGHT};

    RegisterClassW(&(WNDCLASSW){.lpfnWndProc = DefWindowProcW, .lpszClassName = L"bars"});
    AdjustWindowRect(&frame, WS_OVERLAPPEDWINDOW, FALSE);
    return CreateWindowW(L"bars", L"Colour bars", WS_OVERLAPPEDWINDOW | WS_VISIBLE, CW_USEDEFAULT,
                         CW_USEDEFAULT, frame.right - frame.left, frame.bottom - frame.top, NULL, NULL, NULL,
                         NULL);
}

int main(int argc, char **argv)
{
    const D3D11_TEXTURE2D_DESC desc = {
        WIDTH, HEIGHT, 1, SLICES, DXGI_FORMAT_NV12, {1, 0}, .BindFlags = D3D11_BIND_DECODER};
    const ULONGLONG duration = argc > 1 ? 1000ULL * strtoul(argv[1], NULL, 10) : ~0ULL;
    HWND window = open_window();
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    ID3D11Texture2D *buffers;
    IDXGIResource *resource;
    IDXGIFactoryMedia *factory;
    IDXGIDecodeSwapChain *chain;
    UINT frame = 0;

    check(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, D3D11_CREATE_DEVICE_VIDEO_SUPPORT, NULL, 0,
                            D3D11_SDK_VERSION, &device, NULL, &context),
          "D3D11CreateDevice");
    check(CreateDXGIFactory1(&IID_IDXGIFactoryMedia, (void **)&factory), "CreateDXGIFactory1");
    CHECK(device, CreateTexture2D, &desc, NULL, &buffers);
    CHECK(buffers, QueryInterface, &IID_IDXGIResource, (void **)&resource);
    CHECK(factory, CreateDecodeSwapChainForCompositionSurfaceHandle, (IUnknown *)device, compose(window),
          &(DXGI_DECODE_SWAP_CHAIN_DESC){0}, resource, NULL, &chain);
    CHECK(chain, SetColorSpace,
          DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_NOMINAL_RANGE | DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_BT709);

    for (const ULONGLONG start = GetTickCount64(); IsWindow(window) && GetTickCount64() - start < duration;
         frame++) {
        MSG message;
        RECT client;

        if (GetClientRect(window, &client) && !IsRectEmpty(&client))
            CHECK(chain, SetDestSize, client.right, client.bottom);
        decode(context, buffers, frame);
        CHECK(chain, PresentBuffer, frame % SLICES, 1, 0);
        while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
            DispatchMessageW(&message);
    }
    IDXGIDecodeSwapChain_Release(chain);
    printf("%u frames\n", frame);
    return EXIT_SUCCESS;
}
