/* A trial present on each Direct3D: a small window is cleared, and looked for on the screen. */
#include <windows.h>

#include <initguid.h> /* mingw-w64's libraries lack the newer IIDs */

#include "info.h"

#include <d3d11.h>
#include <d3d12.h>

#define SIDE 96
#define PATIENCE_MS 5000

static const float magenta[4] = {1, 0, 1, 1};

struct layer {
    const char *name;
    const WCHAR *dll;
    const char *function;
    /* Gives what a swap chain is made on. */
    HRESULT (*create)(void (*function)(void), IDXGIAdapter *adapter, IUnknown **out);
    HRESULT (*clear)(IUnknown *device, IDXGISwapChain3 *chain);
    enum cause cause;
    const char *needs;
};

#define TRY(call)                       \
    do {                                \
        const HRESULT result_ = (call); \
        if (FAILED(result_))            \
            return result_;             \
    } while (0)

static HRESULT create_d3d10(void (*function)(void), IDXGIAdapter *adapter, IUnknown **out)
{
    return ((__typeof__(&D3D10CreateDevice))function)(adapter, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0,
                                                      D3D10_SDK_VERSION, (ID3D10Device **)out);
}

static HRESULT clear_d3d10(IUnknown *device, IDXGISwapChain3 *chain)
{
    ID3D10RenderTargetView *view;
    ID3D10Resource *buffer;

    TRY(IDXGISwapChain3_GetBuffer(chain, 0, &IID_ID3D10Resource, (void **)&buffer));
    TRY(ID3D10Device_CreateRenderTargetView((ID3D10Device *)device, buffer, NULL, &view));
    ID3D10Device_ClearRenderTargetView((ID3D10Device *)device, view, magenta);
    return S_OK;
}

static HRESULT create_d3d11(void (*function)(void), IDXGIAdapter *adapter, IUnknown **out)
{
    D3D_FEATURE_LEVEL level;

    TRY(((PFN_D3D11_CREATE_DEVICE)function)(adapter, D3D_DRIVER_TYPE_UNKNOWN, NULL, 0, NULL, 0,
                                            D3D11_SDK_VERSION, (ID3D11Device **)out, &level, NULL));
    report_text("feature_level", "%d_%d", level >> 12, level >> 8 & 15);
    return S_OK;
}

static HRESULT clear_d3d11(IUnknown *device, IDXGISwapChain3 *chain)
{
    ID3D11DeviceContext *context;
    ID3D11RenderTargetView *view;
    ID3D11Resource *buffer;

    TRY(IDXGISwapChain3_GetBuffer(chain, 0, &IID_ID3D11Resource, (void **)&buffer));
    TRY(ID3D11Device_CreateRenderTargetView((ID3D11Device *)device, buffer, NULL, &view));
    ID3D11Device_GetImmediateContext((ID3D11Device *)device, &context);
    ID3D11DeviceContext_ClearRenderTargetView(context, view, magenta);
    return S_OK;
}

static ID3D12Device *d3d12;

static HRESULT create_d3d12(void (*function)(void), IDXGIAdapter *adapter, IUnknown **out)
{
    const D3D12_COMMAND_QUEUE_DESC queue = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};

    TRY(((PFN_D3D12_CREATE_DEVICE)function)((IUnknown *)adapter, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device,
                                            (void **)&d3d12));
    return ID3D12Device_CreateCommandQueue(d3d12, &queue, &IID_ID3D12CommandQueue, (void **)out);
}

static HRESULT clear_d3d12(IUnknown *queue, IDXGISwapChain3 *chain)
{
    const D3D12_COMMAND_LIST_TYPE type = D3D12_COMMAND_LIST_TYPE_DIRECT;
    const D3D12_DESCRIPTOR_HEAP_DESC views = {.Type = D3D12_DESCRIPTOR_HEAP_TYPE_RTV, .NumDescriptors = 1};
    D3D12_RESOURCE_BARRIER barrier = {.Transition.StateAfter = D3D12_RESOURCE_STATE_RENDER_TARGET};
    D3D12_CPU_DESCRIPTOR_HANDLE view;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list;
    ID3D12DescriptorHeap *heap;

    TRY(IDXGISwapChain3_GetBuffer(chain, IDXGISwapChain3_GetCurrentBackBufferIndex(chain),
                                  &IID_ID3D12Resource, (void **)&barrier.Transition.pResource));
    TRY(ID3D12Device_CreateDescriptorHeap(d3d12, &views, &IID_ID3D12DescriptorHeap, (void **)&heap));
    TRY(ID3D12Device_CreateCommandAllocator(d3d12, type, &IID_ID3D12CommandAllocator, (void **)&allocator));
    TRY(ID3D12Device_CreateCommandList(d3d12, 0, type, allocator, NULL, &IID_ID3D12GraphicsCommandList,
                                       (void **)&list));
    heap->lpVtbl->GetCPUDescriptorHandleForHeapStart(heap, &view);
    ID3D12Device_CreateRenderTargetView(d3d12, barrier.Transition.pResource, NULL, view);
    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, view, magenta, 0, NULL);
    barrier.Transition.StateBefore = barrier.Transition.StateAfter;
    barrier.Transition.StateAfter = D3D12_RESOURCE_STATE_PRESENT;
    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
    TRY(ID3D12GraphicsCommandList_Close(list));
    ID3D12CommandQueue_ExecuteCommandLists((ID3D12CommandQueue *)queue, 1, (ID3D12CommandList **)&list);
    return S_OK;
}

static bool is_shown(HWND window)
{
    POINT middle = {SIDE / 2, SIDE / 2};
    MSG message;

    Sleep(50);
    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageW(&message);
    ClientToScreen(window, &middle);

    HDC screen = GetDC(NULL);
    const bool shown = GetPixel(screen, middle.x, middle.y) == RGB(255, 0, 255);
    ReleaseDC(NULL, screen);
    return shown;
}

/* S_FALSE if the frame was never seen. */
static HRESULT present(const struct layer *layer, IUnknown *device, IDXGISwapChain3 *chain, HWND window)
{
    ULONGLONG start = 0;

    do {
        TRY(layer->clear(device, chain));
        TRY(IDXGISwapChain3_Present(chain, 0, 0));
        start = start ? start : GetTickCount64();
        if (is_shown(window))
            return S_OK;
    } while (GetTickCount64() - start < PATIENCE_MS);
    return S_FALSE;
}

static HRESULT create_chain(IDXGIFactory2 *factory, IUnknown *device, HWND *window, IDXGISwapChain3 **out)
{
    const WNDCLASSW class = {.lpfnWndProc = DefWindowProcW, .lpszClassName = L"vkdxgi-info"};
    const DXGI_SWAP_CHAIN_DESC1 desc = {.Format = DXGI_FORMAT_R8G8B8A8_UNORM,
                                        .SampleDesc.Count = 1,
                                        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                        .BufferCount = 2,
                                        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    IDXGISwapChain1 *chain;

    RegisterClassW(&class);
    *window = CreateWindowExW(WS_EX_TOPMOST, class.lpszClassName, class.lpszClassName, WS_POPUP | WS_VISIBLE,
                              SIDE, SIDE, SIDE, SIDE, NULL, NULL, NULL, NULL);
    /* The last trial's frame must not be taken for this one's. */
    for (const ULONGLONG start = GetTickCount64();
         is_shown(*window) && GetTickCount64() - start < PATIENCE_MS;)
        PatBlt(GetDC(*window), 0, 0, SIDE, SIDE, BLACKNESS);
    TRY(IDXGIFactory2_CreateSwapChainForHwnd(factory, device, *window, &desc, NULL, NULL, &chain));
    return IDXGISwapChain1_QueryInterface(chain, &IID_IDXGISwapChain3, (void **)out);
}

static bool failed(const struct layer *layer, HRESULT hr, const char *result, const char *advice)
{
    if (FAILED(hr)) {
        report_text("result", "%s", result);
        report_text("error", "%#lx", hr);
        report_problem(layer->cause, "%s: %s (%#lx). %s", layer->name, result, hr, advice);
    }
    return FAILED(hr);
}

/* Nothing is released: the process ends here. */
static void try_layer(const struct layer *layer)
{
    IDXGIFactory2 *factory = factory_open();
    IDXGIAdapter *adapter = NULL;
    IDXGISwapChain3 *chain = NULL;
    IUnknown *device = NULL;
    HWND window;

    if (!factory || FAILED(IDXGIFactory2_EnumAdapters(factory, 0, &adapter))) {
        report_text("result", "no adapter");
        return;
    }
    report_step("making a device");
    HMODULE dll = LoadLibraryW(layer->dll);
    void (*function)(void) = dll ? IMPORT(void (*)(void), dll, layer->function) : NULL;
    if (failed(layer, function ? S_OK : HRESULT_FROM_WIN32(GetLastError()), "no DLL",
               "If the game uses it, see that no override disables its DLLs, and install them again.") ||
        !function || failed(layer, layer->create(function, adapter, &device), "no device", layer->needs))
        return;
    report_step("making a swap chain");
    if (failed(layer, create_chain(factory, device, &window, &chain), "no swap chain",
               "The log in its section below says why.") ||
        !chain)
        return;
    report_step("presenting");

    const HRESULT hr = present(layer, device, chain, window);
    if (failed(layer, hr, "no present", "Try the setting presenter = layer, or update the GPU's driver."))
        return;
    report_text("result", hr == S_OK ? "shown" : "not seen");
    if (hr != S_OK)
        report_note(
            "%s presented, but its frame could not be read from the screen; Wayland forbids that. If no "
            "magenta square appeared, try the setting presenter = layer.",
            layer->name);
}

void probe_d3d10(void)
{
    try_layer(&(struct layer){
        "Direct3D 10", L"d3d10.dll", "D3D10CreateDevice", create_d3d10, clear_d3d10, CAUSE_D3D10_TRIAL,
        "If the game uses it, take d3d10core.dll and d3d11.dll both from DXVK or both from Wine."});
}

void probe_d3d11(void)
{
    try_layer(&(struct layer){
        "Direct3D 11", L"d3d11.dll", "D3D11CreateDevice", create_d3d11, clear_d3d11, CAUSE_D3D11_TRIAL,
        "DXVK 2 needs a Vulkan 1.3 driver, DXVK 3 a recent one, and Wine's d3d11 an OpenGL one, of the "
        "game's bitness."});
}

void probe_d3d12(void)
{
    try_layer(&(struct layer){"Direct3D 12", L"d3d12.dll", "D3D12CreateDevice", create_d3d12, clear_d3d12,
                              CAUSE_D3D12_TRIAL,
                              "If the game uses it, it needs a Vulkan driver of the game's bitness; "
                              "vkd3d-proton needs both its d3d12.dll and its d3d12core.dll overridden."});
}
