/* Devices, swap chains and drawing, whatever the layer. */
#include "internal.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

static const struct {
    const char *name;
    const struct backend *backend;
} layers[] = {
    [RIG_DXVK] = {"dxvk", &d3d11_backend},         [RIG_DXVK_LAYER] = {"dxvk-layer", &d3d11_backend},
    [RIG_WINED3D] = {"wined3d", &d3d11_backend},   [RIG_VKD3D] = {"vkd3d", &d3d12_backend},
    [RIG_EXAMPLE] = {"example", &example_backend},
};

enum rig_layer rig_layer(void)
{
    const char *name = getenv("TEST_LAYER");

    if (!name || !*name)
        return RIG_DXVK;
    for (size_t i = RIG_DXVK; i < ARRAYSIZE(layers); i++) {
        if (!strcmp(layers[i].name, name))
            return (enum rig_layer)i;
    }
    rig_fail("TEST_LAYER is \"%s\"; it may be dxvk, dxvk-layer, wined3d, vkd3d or example", name);
}

int rig_wine_version(void)
{
    const char *(*version)(void) =
        IMPORT(const char *(*)(void), GetModuleHandleW(L"ntdll.dll"), "wine_get_version");

    return version ? (int)strtol(version(), NULL, 10) : INT_MAX;
}

int rig_dxvk_version(void)
{
    const char *version = getenv("TEST_DXVK");

    return version ? (int)strtol(version, NULL, 10) : 0;
}

bool rig_is_d3d11(void)
{
    return layers[rig_layer()].backend == &d3d11_backend;
}

bool rig_on_vulkan_presenter(void)
{
    return rig_layer() != RIG_DXVK_LAYER && rig_layer() != RIG_WINED3D;
}

const struct backend *backend_of(const struct rig_device *device)
{
    return layers[device->layer].backend;
}

/* Nothing is linked, so that a test loads only the DLLs that it uses, and when it chooses. */
void *find_function(const WCHAR *library, const char *name)
{
    HMODULE module = LoadLibraryW(library);

    return module ? (void *)GetProcAddress(module, name) : NULL;
}

static HRESULT create_factory(REFIID iid, void **out)
{
    HRESULT(WINAPI * create)(UINT, REFIID, void **) = find_function(L"dxgi.dll", "CreateDXGIFactory2");

    return create ? create(0, iid, out) : HRESULT_FROM_WIN32(ERROR_PROC_NOT_FOUND);
}

IDXGIFactory7 *rig_factory_create(void)
{
    IDXGIFactory7 *factory = NULL;

    assert_ok(create_factory(&IID_IDXGIFactory7, (void **)&factory));
    return factory;
}

static HRESULT choose_adapter(struct rig_device *device, IDXGIAdapter *adapter)
{
    HRESULT hr;

    if (adapter) {
        IDXGIAdapter_AddRef(adapter);
        device->adapter = adapter;
        return IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory2, (void **)&device->factory);
    }
    hr = create_factory(&IID_IDXGIFactory2, (void **)&device->factory);
    return FAILED(hr) ? hr : IDXGIFactory2_EnumAdapters(device->factory, 0, &device->adapter);
}

HRESULT rig_device_try(const struct rig_options *options, struct rig_device **out)
{
    struct rig_device *device = calloc(1, sizeof(*device));
    HRESULT hr;

    *out = NULL;
    if (!device)
        return E_OUTOFMEMORY;
    device->layer = options->layer == RIG_DEFAULT ? rig_layer() : options->layer;
    hr = choose_adapter(device, options->adapter);
    if (SUCCEEDED(hr))
        hr = backend_of(device)->create(device, options);
    if (FAILED(hr))
        rig_device_destroy(device);
    else
        *out = device;
    return hr;
}

struct rig_device *rig_device_create_from(const struct rig_options *options)
{
    struct rig_device *device;
    HRESULT hr = rig_device_try(options, &device);

    if (FAILED(hr))
        rig_fail("no %s device could be made: %s", layers[options->layer ? options->layer : rig_layer()].name,
                 rig_hr_name(hr));
    return device;
}

void rig_device_destroy(struct rig_device *device)
{
    if (!device)
        return;
    backend_of(device)->destroy(device);
    rig_release(device->object);
    rig_release(device->adapter);
    rig_release(device->factory);
    free(device);
}

void rig_device_finish(struct rig_device *device)
{
    backend_of(device)->finish(device);
}

DXGI_SWAP_CHAIN_DESC1 rig_desc(const struct rig_device *device, DXGI_SWAP_CHAIN_DESC1 desc)
{
    if (!desc.Format)
        desc.Format = DXGI_FORMAT_B8G8R8A8_UNORM;
    if (!desc.SampleDesc.Count)
        desc.SampleDesc.Count = 1;
    if (!desc.BufferUsage)
        desc.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT;
    if (!desc.BufferCount)
        desc.BufferCount = 2;
    if (desc.SwapEffect == DXGI_SWAP_EFFECT_DISCARD && device->indexed)
        desc.SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD;
    return desc;
}

HRESULT rig_chain_try(struct rig_device *device, HWND window, DXGI_SWAP_CHAIN_DESC1 desc,
                      IDXGISwapChain4 **out)
{
    IDXGISwapChain1 *chain;
    HRESULT hr;

    *out = NULL;
    desc = rig_desc(device, desc);
    hr = IDXGIFactory2_CreateSwapChainForHwnd(device->factory, device->object, window, &desc, NULL, NULL,
                                              &chain);
    if (SUCCEEDED(hr)) {
        *out = rig_query(chain, IDXGISwapChain4);
        rig_release(chain);
    }
    return hr;
}

IDXGISwapChain4 *rig_chain_from(struct rig_device *device, HWND window, DXGI_SWAP_CHAIN_DESC1 desc)
{
    IDXGISwapChain4 *chain;

    assert_ok(rig_chain_try(device, window, desc, &chain));
    return chain;
}

/* A proxy's wrapper may be a plain IDXGISwapChain, so only what that has is used where it is enough. */
static DXGI_MODE_DESC buffer_desc(IDXGISwapChain *chain)
{
    DXGI_SWAP_CHAIN_DESC desc;

    assert_ok(IDXGISwapChain_GetDesc(chain, &desc));
    return desc.BufferDesc;
}

static IUnknown *get_buffer(struct rig_device *device, IDXGISwapChain *chain, UINT index)
{
    IUnknown *buffer;

    assert_ok(IDXGISwapChain_GetBuffer(chain, index, device->buffer_iid, (void **)&buffer));
    return buffer;
}

IUnknown *rig_back_buffer(struct rig_device *device, void *chain)
{
    UINT index = 0;

    if (device->indexed) {
        IDXGISwapChain3 *chain3 = rig_query(chain, IDXGISwapChain3);

        index = IDXGISwapChain3_GetCurrentBackBufferIndex(chain3);
        rig_release(chain3);
    }
    return get_buffer(device, chain, index);
}

static void fill_buffer(struct rig_device *device, void *chain, IUnknown *buffer, const RECT *rect,
                        DXGI_RGBA values)
{
    DXGI_MODE_DESC desc = buffer_desc(chain);
    struct fill fill = {.format = desc.Format,
                        .rect = rect ? *rect : (RECT){0, 0, (LONG)desc.Width, (LONG)desc.Height},
                        .whole = !rect};

    encode_fill(&fill, values);
    backend_of(device)->fill(device, buffer, &fill);
}

void rig_fill_values(struct rig_device *device, void *chain, const RECT *rect, DXGI_RGBA values)
{
    IUnknown *buffer = rig_back_buffer(device, chain);

    fill_buffer(device, chain, buffer, rect, values);
    rig_release(buffer);
}

void rig_fill_buffer(struct rig_device *device, void *chain, IUnknown *buffer, uint32_t color)
{
    fill_buffer(device, chain, buffer, NULL, values_from_color(buffer_desc(chain).Format, color));
}

void rig_fill(struct rig_device *device, void *chain, uint32_t color)
{
    rig_fill_values(device, chain, NULL, values_from_color(buffer_desc(chain).Format, color));
}

void rig_fill_rect(struct rig_device *device, void *chain, RECT rect, uint32_t color)
{
    rig_fill_values(device, chain, &rect, values_from_color(buffer_desc(chain).Format, color));
}

void rig_show(struct rig_device *device, void *chain, uint32_t color)
{
    rig_fill(device, chain, color);
    assert_ok(IDXGISwapChain_Present((IDXGISwapChain *)chain, 0, 0));
}

uint32_t rig_read_buffer(struct rig_device *device, void *chain, UINT index, int x, int y)
{
    DXGI_FORMAT format = buffer_desc(chain).Format;
    IUnknown *buffer = get_buffer(device, chain, index);
    uint64_t texel = backend_of(device)->read(device, buffer, format, (POINT){x, y});

    rig_release(buffer);
    return color_from_texel(format, texel);
}
