/* show.exe WIDTH HEIGHT: presents the RGBA pixels of source.raw in a window that covers the primary monitor,
 * prints the milliseconds that a frame takes, and saves what the screen shows as BGRX pixels in screen.raw.
 */
#include <windows.h>

#include <d3d11.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define WARM_UP_MS 1000 /* for the window manager, and the shader compiler */
#define TIMED_FRAMES 20

struct viewer {
    ID3D11DeviceContext *context;
    IDXGISwapChain *chain;
    ID3D11Resource *back_buffer;
    void *pixels;
    UINT width, height;
};

static void check(bool ok, const char *what)
{
    if (!ok) {
        (void)fprintf(stderr, "%s failed\n", what);
        exit(EXIT_FAILURE);
    }
}

static void load_source(struct viewer *viewer)
{
    const size_t count = (size_t)viewer->width * viewer->height;
    FILE *file = fopen("source.raw", "rb");

    viewer->pixels = malloc(4 * count);
    check(file && viewer->pixels && fread(viewer->pixels, 4, count, file) == count, "reading source.raw");
    (void)fclose(file);
}

static void open_chain(struct viewer *viewer, SIZE screen)
{
    const WNDCLASSW kind = {.lpfnWndProc = DefWindowProcW, .lpszClassName = L"show"};
    ID3D11Device *device;

    RegisterClassW(&kind);
    DXGI_SWAP_CHAIN_DESC desc = {.BufferDesc = {.Width = viewer->width,
                                                .Height = viewer->height,
                                                .Format = DXGI_FORMAT_R8G8B8A8_UNORM},
                                 .SampleDesc.Count = 1,
                                 .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                 .BufferCount = 2,
                                 .OutputWindow =
                                     CreateWindowW(kind.lpszClassName, L"show", WS_POPUP | WS_VISIBLE, 0, 0,
                                                   screen.cx, screen.cy, NULL, NULL, NULL, NULL),
                                 .Windowed = TRUE,
                                 .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    check(SUCCEEDED(D3D11CreateDeviceAndSwapChain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                                  D3D11_SDK_VERSION, &desc, &viewer->chain, &device, NULL,
                                                  &viewer->context)),
          "D3D11CreateDeviceAndSwapChain");
    check(SUCCEEDED(
              IDXGISwapChain_GetBuffer(viewer->chain, 0, &IID_ID3D11Resource, (void **)&viewer->back_buffer)),
          "GetBuffer");
    ID3D11Device_Release(device);
}

static void present(const struct viewer *viewer)
{
    MSG message;

    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageW(&message);
    ID3D11DeviceContext_UpdateSubresource(viewer->context, viewer->back_buffer, 0, NULL, viewer->pixels,
                                          4 * viewer->width, 0);
    check(SUCCEEDED(IDXGISwapChain_Present(viewer->chain, 0, 0)), "Present");
}

static void save_screen(SIZE size)
{
    const BITMAPINFO info = {.bmiHeader = {sizeof(info.bmiHeader), size.cx, -size.cy, 1, 32}};
    const size_t count = (size_t)size.cx * size.cy;
    HDC screen = GetDC(NULL);
    HDC memory = CreateCompatibleDC(screen);
    FILE *file = fopen("screen.raw", "wb");
    void *bits = NULL;

    SelectObject(memory, CreateDIBSection(screen, &info, DIB_RGB_COLORS, &bits, NULL, 0));
    check(bits && BitBlt(memory, 0, 0, size.cx, size.cy, screen, 0, 0, SRCCOPY), "reading the screen");
    check(file && fwrite(bits, 4, count, file) == count && !fclose(file), "writing screen.raw");
}

int main(int count, char **arguments)
{
    const SIZE screen = {GetSystemMetrics(SM_CXSCREEN), GetSystemMetrics(SM_CYSCREEN)};

    check(count == 3, "finding WIDTH and HEIGHT");
    struct viewer viewer = {.width = strtoul(arguments[1], NULL, 10),
                            .height = strtoul(arguments[2], NULL, 10)};
    load_source(&viewer);
    open_chain(&viewer, screen);

    const ULONGLONG opened = GetTickCount64();
    for (int frame = 0; frame < TIMED_FRAMES / 2 || GetTickCount64() - opened < WARM_UP_MS; frame++)
        present(&viewer);
    const ULONGLONG start = GetTickCount64();
    for (int frame = 0; frame < TIMED_FRAMES; frame++)
        present(&viewer);
    const double frame_ms = (double)(GetTickCount64() - start) / TIMED_FRAMES;

    save_screen(screen);
    ID3D11Resource_Release(viewer.back_buffer);
    IDXGISwapChain_Release(viewer.chain);
    ID3D11DeviceContext_Release(viewer.context);
    free(viewer.pixels);
    printf("frame %.1f\n", frame_ms);
    return EXIT_SUCCESS;
}
