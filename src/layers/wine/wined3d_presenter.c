/* The system presenter: a swap chain of Wine's own dxgi.dll, for a wined3d device. That chain stays windowed
 * and never meets the program, so fullscreen, outputs and parents are ours as on any other presenter. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/com.h"
#include "base/log.h"
#include "layers/common/delegated.h"
#include "layers/common/detach.h"
#include "layers/wine/frame_copy.h"
#include "layers/wine/wine_device.h"
#include "layers/wine/wined3d_presenter.h"

#define MAX_UNFINISHED DXGI_MAX_SWAP_CHAIN_BUFFERS
#define POLL_PERIOD (NS_PER_MS / 4)

struct wined3d_presenter {
    struct delegated delegated;
    IDXGIDevice *device; /* Wine's own object, whatever wraps it; not referenced */
    IDXGISwapChain1 *chain;
    struct frame_copy copy;

    /* wined3d spins while a query is pending, so frames are followed to their end only for a program that can
     * tell: one that waits on the latency object, or has asked for statistics. */
    _Atomic bool follows;
    SRWLOCK lock;
    ID3D11Asynchronous *queries[MAX_UNFINISHED];
    UINT64 presented;
    struct present_statistics finished;
    DWORD thread; /* that presented last, and so may use the device */
};

static struct wined3d_presenter *from_base(struct presenter *base)
{
    return CONTAINER_OF(base, struct wined3d_presenter, delegated.base);
}

/* Wine's swap chain and queries each hold a device reference that Windows' swap chain does not. Drop it, so
 * that the program sees Windows' count. Our swap chain's own reference keeps the device alive. */
static void keep(const struct wined3d_presenter *presenter)
{
    IDXGIDevice_Release(presenter->device);
}

static void drop(const struct wined3d_presenter *presenter, void *kept)
{
    if (kept)
        IDXGIDevice_AddRef(presenter->device);
    com_release(kept);
}

static HRESULT create_chain(struct wined3d_presenter *presenter, const DXGI_SWAP_CHAIN_DESC1 *ours,
                            IDXGISwapChain1 **out)
{
    DXGI_SWAP_CHAIN_DESC1 desc = *ours;
    IDXGIFactory2 *factory;

    if (!frame_copy_can_serve(presenter->delegated.window, desc.Format))
        return refuse(DXGI_ERROR_UNSUPPORTED, "format %u cannot be drawn in another process's window",
                      desc.Format);
    desc.Scaling = DXGI_SCALING_STRETCH;
    desc.AlphaMode = DXGI_ALPHA_MODE_IGNORE;
    desc.Flags &= DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE;

    HRESULT hr = wine_device_get_factory(presenter->device, &factory);
    if (FAILED(hr))
        return refuse(hr, "the device has no factory of Wine's");
    /* Or Wine would act on Alt+Enter too. */
    IDXGIFactory2_MakeWindowAssociation(factory, presenter->delegated.window,
                                        DXGI_MWA_NO_WINDOW_CHANGES | DXGI_MWA_NO_ALT_ENTER);
    hr = IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)presenter->device,
                                              presenter->delegated.window, &desc, NULL, NULL, out);
    com_release(factory);
    if (FAILED(hr))
        return refuse(hr, "Wine made no swap chain of %ux%u, format %u", desc.Width, desc.Height,
                      desc.Format);
    keep(presenter);
    return S_OK;
}

static void destroy(struct presenter *base)
{
    struct wined3d_presenter *presenter = from_base(base);

    frame_copy_destroy(&presenter->copy);
    for (size_t i = 0; i < MAX_UNFINISHED; i++)
        drop(presenter, presenter->queries[i]);
    drop(presenter, presenter->chain);
    free(presenter);
}

static HRESULT get_buffer(struct presenter *base, UINT index, REFIID iid, void **out)
{
    const HRESULT hr = IDXGISwapChain1_GetBuffer(from_base(base)->chain, index, iid, out);

    return FAILED(hr) ? refuse(hr, "buffer %u cannot be had with that interface", index) : hr;
}

static HRESULT resize(struct presenter *base, const DXGI_SWAP_CHAIN_DESC1 *desc, IUnknown *const *queues)
{
    struct wined3d_presenter *presenter = from_base(base);
    const DXGI_SWAP_CHAIN_DESC1 *old = &presenter->delegated.desc;
    IDXGISwapChain1 *chain;
    HRESULT hr = S_OK;

    /* Wine's ResizeBuffers changes only the size, safely: it ignores the count and the flags, and does not
     * survive a format that it cannot make. */
    if (desc->BufferCount == old->BufferCount && desc->Format == old->Format &&
        !((desc->Flags ^ old->Flags) & DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE)) {
        if (desc->Width != old->Width || desc->Height != old->Height)
            hr = IDXGISwapChain1_ResizeBuffers(presenter->chain, 0, desc->Width, desc->Height, desc->Format,
                                               0);
    } else if (SUCCEEDED(hr = create_chain(presenter, desc, &chain))) {
        drop(presenter, presenter->chain);
        presenter->chain = chain;
    }
    if (FAILED(hr))
        return refuse(hr, "Wine cannot resize the buffers to %ux%u", desc->Width, desc->Height);
    presenter->delegated.desc = *desc;
    delegated_detach_buffers(&presenter->delegated, detach_from_wine, presenter->chain);
    return S_OK;
}

/* Counts the frames that have ended, and says how many have not. */
static UINT64 collect(struct wined3d_presenter *presenter)
{
    struct present_statistics *finished = &presenter->finished;

    AcquireSRWLockExclusive(&presenter->lock);
    while (finished->count < presenter->presented && presenter->thread == GetCurrentThreadId()) {
        ID3D11Asynchronous *query = presenter->queries[finished->count % MAX_UNFINISHED];

        if (query && ID3D11DeviceContext_GetData(presenter->delegated.context, query, NULL, 0, 0) == S_FALSE)
            break;
        *finished = (struct present_statistics){finished->count + 1, clock_now()};
    }
    const UINT64 unfinished = presenter->presented - finished->count;
    ReleaseSRWLockExclusive(&presenter->lock);
    return unfinished;
}

/* A frame without a query counts as finished at once. */
static void mark_frame(struct wined3d_presenter *presenter)
{
    static const D3D11_QUERY_DESC event = {.Query = D3D11_QUERY_EVENT};

    AcquireSRWLockExclusive(&presenter->lock);
    ID3D11Asynchronous **query = &presenter->queries[presenter->presented++ % MAX_UNFINISHED];
    if (presenter->follows && !*query &&
        SUCCEEDED(ID3D11Device_CreateQuery(presenter->delegated.device, &event, (ID3D11Query **)query)))
        keep(presenter);
    if (*query)
        ID3D11DeviceContext_End(presenter->delegated.context, *query);
    presenter->thread = GetCurrentThreadId();
    ReleaseSRWLockExclusive(&presenter->lock);
}

static HRESULT show(struct wined3d_presenter *presenter, const struct frame *frame)
{
    struct frame for_wine = *frame;

    for_wine.hidden |= presenter->copy.only_way;
    const bool presents = delegated_begin_frame(&presenter->delegated, &for_wine);
    const bool is_new = !(frame->flags & DXGI_PRESENT_DO_NOT_SEQUENCE) ||
                        presenter->delegated.desc.SwapEffect == DXGI_SWAP_EFFECT_DISCARD;
    HRESULT hr = is_new ? frame_copy_update(&presenter->copy, &presenter->delegated) : S_OK;

    if (SUCCEEDED(hr) && presents &&
        FAILED(hr = IDXGISwapChain1_Present(presenter->chain, frame->interval, 0)))
        return refuse(hr, "Wine cannot present");
    return hr;
}

static HRESULT present(struct presenter *base, const struct frame *frame)
{
    struct wined3d_presenter *presenter = from_base(base);
    const HRESULT hr = show(presenter, frame);

    if (FAILED(hr))
        return hr;
    delegated_end_frame(&presenter->delegated, frame);
    mark_frame(presenter);

    /* No thread of ours may use the device, so Present keeps the latency itself, and then signals the waiter.
     */
    while (collect(presenter) >= MIN(frame->max_latency, MAX_UNFINISHED))
        clock_sleep_until(clock_now() + POLL_PERIOD);
    presenter_complete(base);
    return S_OK;
}

static void statistics(struct presenter *base, struct present_statistics *out)
{
    struct wined3d_presenter *presenter = from_base(base);

    presenter->follows = true;
    collect(presenter);
    AcquireSRWLockShared(&presenter->lock);
    *out = presenter->finished;
    ReleaseSRWLockShared(&presenter->lock);
}

static bool supports_color_space(struct presenter *base, DXGI_COLOR_SPACE_TYPE color_space)
{
    return color_space == DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709;
}

static const struct presenter_ops ops = {
    .destroy = destroy,
    .get_buffer = get_buffer,
    .buffers_held = delegated_buffers_held,
    .resize = resize,
    .present = present,
    .supports_color_space = supports_color_space,
    .statistics = statistics,
};

HRESULT wined3d_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    IDXGIDevice *device = wine_device_unwrap(info->device);

    if (!device)
        return E_NOINTERFACE;

    struct wined3d_presenter *presenter = calloc(1, sizeof(*presenter));
    if (!presenter)
        return refuse(E_OUTOFMEMORY, "no memory for a presenter");
    delegated_init(
        &presenter->delegated, &ops, "system presenter",
        &(struct presenter_info){.device = (IUnknown *)device, .window = info->window, .desc = info->desc});
    presenter->delegated.base.no_threads =
        wine_device_flags(device) & D3D11_CREATE_DEVICE_PREVENT_INTERNAL_THREADING_OPTIMIZATIONS;
    presenter->device = device;
    presenter->follows = info->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT;

    const HRESULT hr = create_chain(presenter, &info->desc, &presenter->chain);
    if (FAILED(hr)) {
        free(presenter);
        return hr;
    }
    delegated_detach_buffers(&presenter->delegated, detach_from_wine, presenter->chain);
    frame_copy_init(&presenter->copy, &presenter->delegated, info->window);
    *out = &presenter->delegated.base;
    return S_OK;
}
