/* Creating and destroying a swap chain. */
#include "dxgi/swapchain/state.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/debug/debug.h"
#include "dxgi/output/output.h"
#include "dxgi/swapchain/device_query.h"
#include "layers/layers.h"
#include "settings/watch.h"

/* Several games call a swap chain after its last Release, and survive on Windows. So the structs of the
 * last few stay allocated, as shells with no presenter or device. */
#define KEPT_SHELLS 32

/* On Windows a Direct3D 12 swap chain holds four references to its factory and five to its queue. We need two
 * and one, and take the rest only so that a program sees Windows' counts. */
#define EXTRA_FACTORY_REFS 2
#define EXTRA_QUEUE_REFS 4

static void *volatile shells[KEPT_SHELLS];
static LONG shell_count;

static void free_shell(struct swapchain *chain)
{
    if (!chain)
        return;
    private_data_clear(&chain->object.data);
    DeleteCriticalSection(&chain->presenting);
    free(chain);
}

void swapchain_shut_down(void)
{
    window_thread_shut_down();
    for (size_t i = 0; i < KEPT_SHELLS; i++)
        free_shell(InterlockedExchangePointer(&shells[i], NULL));
}

static void change_extra_references(struct swapchain *chain, bool add)
{
    for (int i = 0; i < EXTRA_FACTORY_REFS; i++)
        (add ? object_add_ref : object_release)(chain->object.parent);
    for (int i = 0; i < EXTRA_QUEUE_REFS; i++)
        (add ? chain->device->lpVtbl->AddRef : chain->device->lpVtbl->Release)(chain->device);
}

/* It accepts a swap chain whose creation failed half way. */
static void swapchain_destroy(struct object *object)
{
    struct swapchain *chain = CONTAINER_OF(object, struct swapchain, object);

    buffer_refs_clear(&chain->buffer_refs, object);
    fullscreen_end(chain);

    EnterCriticalSection(&chain->presenting);
    AcquireSRWLockExclusive(&chain->lock);
    struct presenter *presenter = chain->presenter;
    IDXGIOutput *restrict_to = chain->restrict_to;
    chain->presenter = NULL;
    chain->restrict_to = NULL;
    ReleaseSRWLockExclusive(&chain->lock);
    LeaveCriticalSection(&chain->presenting);

    if (presenter)
        composition_destroy_presenter(&chain->composition);
    if (presenter && !chain->no_threads)
        settings_watch_end();
    com_release(restrict_to);
    if (presenter && chain->traits.indexed)
        change_extra_references(chain, false);
    com_release(chain->device);
    if (chain->adapter)
        object_release(chain->adapter);

    const ULONG slot = (ULONG)InterlockedIncrement(&shell_count) % KEPT_SHELLS;
    free_shell(InterlockedExchangePointer(&shells[slot], chain));
}

static bool swapchain_hides(const struct object *object, REFIID iid)
{
    const struct swapchain *chain = CONTAINER_OF(object, struct swapchain, object);

    return IsEqualIID(iid, &IID_ICompositionContent) && !(chain->traits.composition && chain->presenter);
}

static LONG swapchain_count(struct object *object, LONG change)
{
    return buffer_refs_count(&CONTAINER_OF(object, struct swapchain, object)->buffer_refs, object, change);
}

static const struct interface_entry swapchain_interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGISwapChain4, struct swapchain, iface),
    INTERFACE_ENTRY(IID_IDXGISwapChain3, struct swapchain, iface),
    INTERFACE_ENTRY(IID_IDXGISwapChain2, struct swapchain, iface),
    INTERFACE_ENTRY(IID_IDXGISwapChain1, struct swapchain, iface),
    INTERFACE_ENTRY(IID_IDXGISwapChain, struct swapchain, iface),
    INTERFACE_ENTRY(IID_IDXGIDeviceSubObject, struct swapchain, iface),
    INTERFACE_ENTRY(IID_IDXGIObject, struct swapchain, iface),
    INTERFACE_ENTRY(IID_ICompositionContent, struct swapchain, composition.content),
    INTERFACE_ENTRY(IID_IDXGISwapChainMedia, struct swapchain, composition.media),
    {0},
};

const struct object_class swapchain_class = {"IDXGISwapChain", swapchain_interfaces, swapchain_hides,
                                             swapchain_destroy, swapchain_count};

static HRESULT check_request(const struct swapchain_request *request)
{
    if (!request->device)
        return refuse(DXGI_ERROR_INVALID_CALL, "the device is NULL");
    if (!request->desc)
        return refuse(DXGI_ERROR_INVALID_CALL, "the descriptor is NULL");
    if (!request->composition && !IsWindow(request->window))
        return refuse(DXGI_ERROR_INVALID_CALL, "%p is not a window", (void *)request->window);
    return S_OK;
}

static HRESULT describe(struct swapchain *chain, const struct swapchain_request *request)
{
    DXGI_SWAP_CHAIN_DESC1 *desc = &chain->desc;
    struct device_facts facts;

    HRESULT hr = device_describe(request->device, &facts);
    if (SUCCEEDED(hr))
        hr = adapter_find(request->factory, request->snapshot, &facts.luid, &chain->adapter);
    if (FAILED(hr))
        return hr;

    const struct gpu *gpu = adapter_get_info(chain->adapter)->gpu;
    chain->traits = (struct chain_traits){facts.d3d12,
                                          request->composition,
                                          request->restrict_to,
                                          facts.feature_level,
                                          gpu ? gpu->local_memory + gpu->system_memory : 0,
                                          request->surface_handle};
    chain->device_has_latency = facts.has_latency;
    chain->window = request->composition ? NULL : request->window;

    *desc = *request->desc;
    if (request->fullscreen)
        chain->mode = *request->fullscreen;
    if (request->fullscreen && !request->fullscreen->Windowed)
        fullscreen_infer_size(chain->window, &chain->mode, desc);
    swapchain_infer_size(chain->window, desc);
    chain->mode.Windowed = TRUE;
    hr = rules_check_desc(&chain->traits, desc);
    if (FAILED(hr))
        return hr;

    chain->picture = (struct picture){
        .source = {0, 0, (LONG)desc->Width, (LONG)desc->Height},
        .rotation = DXGI_MODE_ROTATION_IDENTITY,
        .scaling = desc->Scaling,
        .size = {(LONG)desc->Width, (LONG)desc->Height},
        .transform = {._11 = 1, ._22 = 1},
        .background = {.a = 1},
        .color_space = rules_default_color_space(desc->Format),
    };
    return S_OK;
}

static HRESULT restrict_output(struct swapchain *chain, IDXGIOutput *output)
{
    struct monitor monitor;

    if (!output_get_monitor(output, &monitor))
        return refuse(DXGI_ERROR_INVALID_CALL, "the output to restrict it to has no monitor");
    memcpy(chain->restrict_name, monitor.name, sizeof(chain->restrict_name));
    chain->restrict_to = output;
    IDXGIOutput_AddRef(output);
    return S_OK;
}

static HRESULT make_presenter(struct swapchain *chain)
{
    const struct presenter_info info = {chain->device, chain->window, chain->desc, NULL};
    struct presenter *presenter = NULL;

    HRESULT hr = composition_create_presenter(&chain->composition, &chain->object, &info, &presenter);
    if (FAILED(hr))
        return swapchain_result(chain, hr);
    chain->presenter = presenter;
    chain->no_threads = presenter->no_threads;
    if (!chain->no_threads)
        settings_watch_begin();

    /* The Vulkan presenter, which alone has `place`, has found this out from the layer's own device. */
    const struct gpu *gpu = adapter_get_info(chain->adapter)->gpu;
    presenter->no_vblank |= !presenter->ops->place && gpu && gpu->kind == GPU_CPU;

    /* Only now is it known whether a custom layer indexes its buffers, and so has Direct3D 12's rules. */
    chain->traits.indexed = presenter->indexed;
    if (presenter->indexed)
        change_extra_references(chain, true);
    hr = rules_check_desc(&chain->traits, &chain->desc);
    if (SUCCEEDED(hr) && chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT)
        hr = presenter_make_waitable(presenter);
    return hr;
}

static HRESULT build(struct swapchain *chain, const struct swapchain_request *request)
{
    HRESULT hr = describe(chain, request);

    if (SUCCEEDED(hr) && request->restrict_to)
        hr = restrict_output(chain, request->restrict_to);
    if (SUCCEEDED(hr) && chain->window)
        hr = window_thread_create(chain->window, rules_is_flip(chain->desc.SwapEffect), &fullscreen_listener,
                                  chain, &chain->window_thread);
    return SUCCEEDED(hr) ? make_presenter(chain) : hr;
}

static HRESULT create(const struct swapchain_request *request, IDXGISwapChain1 **out)
{
    HRESULT hr = check_request(request);
    if (FAILED(hr))
        return hr;

    struct swapchain *chain = calloc(1, sizeof(*chain));
    if (!chain)
        return refuse(E_OUTOFMEMORY, "no memory for a swap chain");
    chain->iface.lpVtbl = &swapchain_vtable;
    object_init(&chain->object, &swapchain_class, request->factory);
    InitializeCriticalSection(&chain->presenting);
    chain->device = request->device;
    IUnknown_AddRef(chain->device);
    chain->latency = 1;
    chain->disjoint = true;

    hr = build(chain, request);
    if (FAILED(hr)) {
        object_release(&chain->object);
        return hr;
    }
    log_info("format %u, swap effect %u, %u buffers, flags %#x", chain->desc.Format, chain->desc.SwapEffect,
             chain->desc.BufferCount, chain->desc.Flags);

    hr = fullscreen_begin(chain, request->fullscreen && !request->fullscreen->Windowed);
    *out = (IDXGISwapChain1 *)&chain->iface;
    return hr;
}

HRESULT swapchain_create(const struct swapchain_request *request, IDXGISwapChain1 **out)
{
    debug_enable_for_device(request->device);
    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = NULL;
    return create(request, out);
}

HRESULT swapchain_create_legacy(struct object *factory, const struct snapshot *snapshot, IUnknown *device,
                                const DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **out)
{
    struct swapchain_request request = {.factory = factory, .snapshot = snapshot, .device = device};

    if (!desc)
        return swapchain_create(&request, (IDXGISwapChain1 **)out);

    const DXGI_MODE_DESC *mode = &desc->BufferDesc;
    const DXGI_SWAP_CHAIN_DESC1 desc1 = {
        .Width = mode->Width,
        .Height = mode->Height,
        .Format = mode->Format,
        .SampleDesc = desc->SampleDesc,
        .BufferUsage = desc->BufferUsage,
        .BufferCount = desc->BufferCount,
        .Scaling = DXGI_SCALING_STRETCH,
        .SwapEffect = desc->SwapEffect,
        .AlphaMode = DXGI_ALPHA_MODE_IGNORE,
        .Flags = desc->Flags,
    };
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC fullscreen = {mode->RefreshRate, mode->ScanlineOrdering,
                                                        mode->Scaling, desc->Windowed};
    request.window = desc->OutputWindow;
    request.desc = &desc1;
    request.fullscreen = &fullscreen;
    return swapchain_create(&request, (IDXGISwapChain1 **)out);
}
