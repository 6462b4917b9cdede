/* The layer presenter: the layer's own IDXGIVkSwapChain. DXVK and vkd3d-proton have one. */
#include <stdlib.h>

#include <d3d12.h>

#include "base/clock.h"
#include "base/com.h"
#include "base/log.h"
#include "base/process.h"
#include "layers/common/delegated.h"
#include "layers/common/surface_factory.h"
#include "layers/layers.h"
#include "settings/settings.h"

#define CALL(presenter, method, ...) (presenter)->chain->lpVtbl->method((presenter)->chain, __VA_ARGS__)

struct layer_presenter {
    struct delegated delegated;
    IDXGIVkSwapChain *chain;
    UINT version;    /* of IDXGIVkSwapChain: 0 to 2 */
    IUnknown *owner; /* the device or queue; not referenced */
    bool owner_kept; /* the chain references it, and we have taken that off its count */
    UINT first;      /* the layer's index of our buffer 0 */
    HWND window;
    HANDLE semaphore; /* the layer's latency object, if the chain is waitable */

    /* What the layer was last told */
    DXGI_COLOR_SPACE_TYPE color_space;
    UINT gamma_serial;
    RECT source;
    double target_rate;
    bool crops, has_gamma; /* it has not refused these */

    SRWLOCK lock;
    UINT64 shown;         /* frames that the layer took */
    UINT64 skipped;       /* and those that it did not, which end when the frames before them have */
    UINT64 shown_at_skip; /* `shown` at the last of those */
    int64_t counted_at;
    struct present_statistics reported;
};

static struct layer_presenter *from_base(struct presenter *base)
{
    return CONTAINER_OF(base, struct layer_presenter, delegated.base);
}

static void destroy(struct presenter *base)
{
    struct layer_presenter *presenter = from_base(base);

    if (process_is_exiting()) /* the chain would wait for threads that are gone */
        return;
    delegated_abandon_buffers(&presenter->delegated);
    if (presenter->owner_kept)
        IUnknown_AddRef(presenter->owner);
    com_release(presenter->chain);
    if (presenter->semaphore)
        CloseHandle(presenter->semaphore);
    free(presenter);
}

static HRESULT get_buffer(struct presenter *base, UINT index, REFIID iid, void **out)
{
    const struct layer_presenter *presenter = from_base(base);
    const UINT theirs = (presenter->first + index) % presenter->delegated.desc.BufferCount;
    const HRESULT hr = CALL(presenter, GetImage, theirs, iid, out);

    return FAILED(hr) ? refuse(hr, "buffer %u cannot be had with that interface", index) : hr;
}

static UINT buffer_index(struct presenter *base)
{
    const struct layer_presenter *presenter = from_base(base);
    const UINT count = presenter->delegated.desc.BufferCount;

    return (presenter->chain->lpVtbl->GetImageIndex(presenter->chain) + count - presenter->first) % count;
}

static HRESULT resize(struct presenter *base, const DXGI_SWAP_CHAIN_DESC1 *desc, IUnknown *const *queues)
{
    static const UINT node_masks[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    struct layer_presenter *presenter = from_base(base);

    delegated_abandon_buffers(&presenter->delegated);
    const HRESULT hr = CALL(presenter, ChangeProperties, desc, queues ? node_masks : NULL, queues);
    if (FAILED(hr))
        return refuse(hr, "the layer cannot resize the buffers to %ux%u", desc->Width, desc->Height);
    presenter->delegated.desc = *desc;
    /* On Windows a resize starts again at buffer 0. vkd3d-proton goes on from where it was. */
    presenter->first = presenter->chain->lpVtbl->GetImageIndex(presenter->chain);
    return S_OK;
}

/* A test present would tell too, but DXVK makes Vulkan objects for one. */
static HRESULT status(struct presenter *base)
{
    struct layer_presenter *presenter = from_base(base);
    ID3D12Device *d3d12 = NULL;
    HRESULT hr = S_OK;

    if (presenter->delegated.device)
        hr = ID3D11Device_GetDeviceRemovedReason(presenter->delegated.device);
    else if (SUCCEEDED(CALL(presenter, GetDevice, &IID_ID3D12Device, (void **)&d3d12)))
        hr = ID3D12Device_GetDeviceRemovedReason(d3d12);
    com_release(d3d12);
    return FAILED(hr) ? refuse(DXGI_ERROR_DEVICE_REMOVED, "the layer's device is lost: %#lx", hr) : S_OK;
}

static bool layer_has(const struct layer_presenter *presenter, DXGI_COLOR_SPACE_TYPE color_space)
{
    /* DXVK takes any that it does not know for sRGB. */
    const bool known = color_space == DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709 ||
                       color_space == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020;

    return known && CALL(presenter, CheckColorSpaceSupport, color_space) &
                        DXGI_SWAP_CHAIN_COLOR_SPACE_SUPPORT_FLAG_PRESENT;
}

static bool supports_color_space(struct presenter *base, DXGI_COLOR_SPACE_TYPE color_space)
{
    if (color_space == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020 && !settings()->enable_hdr)
        return false;
    return color_space == DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709 || layer_has(from_base(base), color_space);
}

static void set_hdr_metadata(struct presenter *base, const DXGI_HDR_METADATA_HDR10 *metadata)
{
    struct dxvk_hdr_metadata theirs = {.type = DXGI_HDR_METADATA_TYPE_NONE};

    if (metadata)
        theirs = (struct dxvk_hdr_metadata){DXGI_HDR_METADATA_TYPE_HDR10, *metadata};
    CALL(from_base(base), SetHDRMetaData, &theirs);
}

/* Each of these may cost the layer its Vulkan swap chain, so it hears only of changes. */
static void pass_picture(struct layer_presenter *presenter, const struct frame *frame)
{
    const struct picture *picture = &frame->picture;
    const struct gamma_curve *gamma = frame->gamma;

    if (picture->color_space != presenter->color_space) {
        presenter->color_space = picture->color_space;
        CALL(presenter, SetColorSpace,
             layer_has(presenter, picture->color_space) ? picture->color_space
                                                        : DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709);
    }
    if (presenter->has_gamma && (gamma ? gamma->serial : 0) != presenter->gamma_serial) {
        presenter->gamma_serial = gamma ? gamma->serial : 0;
        presenter->has_gamma = SUCCEEDED(
            CALL(presenter, SetGammaControl, gamma ? GAMMA_POINTS : 0, gamma ? gamma->points : NULL));
    }
    if (presenter->crops && !EqualRect(&picture->source, &presenter->source)) {
        presenter->source = picture->source;
        presenter->crops = SUCCEEDED(CALL(presenter, SetPresentRegion, &picture->source));
    }
}

/* From version 2 a layer does not repeat a frame for an interval above 1; it is told the rate instead.
 * A negative rate is kept only if the display does not keep it. */
static void pass_rate(struct layer_presenter *presenter, const struct frame *frame)
{
    const UINT interval = frame->interval;
    const double rate =
        interval > 1 ? -(double)NS_PER_SECOND / (double)(frame->refresh_period * interval) : 0;

    if (presenter->version >= 2 && rate != presenter->target_rate) {
        presenter->target_rate = rate;
        CALL(presenter, SetTargetFrameRate, rate);
    }
}

static void count_frame(struct layer_presenter *presenter, bool shown)
{
    AcquireSRWLockExclusive(&presenter->lock);
    if (shown) {
        presenter->shown++;
    } else {
        presenter->skipped++;
        presenter->shown_at_skip = presenter->shown;
    }
    if (!shown || presenter->version < 1)
        presenter->counted_at = clock_now();
    ReleaseSRWLockExclusive(&presenter->lock);
}

static HRESULT present(struct presenter *base, const struct frame *frame)
{
    struct layer_presenter *presenter = from_base(base);
    HRESULT hr = DXGI_STATUS_OCCLUDED;

    pass_picture(presenter, frame);
    pass_rate(presenter, frame);
    const bool offered =
        delegated_begin_frame(&presenter->delegated, frame, presenter->crops, presenter->has_gamma);
    if (offered)
        hr = CALL(presenter, Present, frame->interval, frame->flags & DXGI_PRESENT_ALLOW_TEARING, NULL);
    /* A frame that the layer drops must not starve the waiter. DXVK sees to that; vkd3d-proton does not. */
    if (presenter->semaphore && hr != S_OK && (!offered || base->indexed))
        ReleaseSemaphore(presenter->semaphore, 1, NULL);
    if (hr != S_OK && FAILED(status(base)))
        return DXGI_ERROR_DEVICE_REMOVED;
    if (FAILED(hr) && IsWindow(presenter->window))
        return refuse(hr, "the layer cannot present");

    delegated_end_frame(&presenter->delegated, frame);
    count_frame(presenter, hr == S_OK);
    return S_OK;
}

static int64_t time_of(UINT64 qpc)
{
    const int64_t now = clock_now();
    const double age = (double)(clock_to_qpc(now) - (int64_t)qpc) / (double)clock_to_qpc(NS_PER_SECOND);

    return qpc ? now - (int64_t)(age * (double)NS_PER_SECOND) : 0;
}

/* Version 0 has no statistics, so there a frame counts once the layer has taken it. */
static void statistics(struct presenter *base, struct present_statistics *out)
{
    struct layer_presenter *presenter = from_base(base);
    struct dxvk_frame_statistics theirs = {UINT64_MAX, 0};

    if (presenter->version >= 1)
        CALL(presenter, GetFrameStatistics, &theirs);

    AcquireSRWLockExclusive(&presenter->lock);
    UINT64 count = MIN(theirs.present_count, presenter->shown);
    if (count >= presenter->shown_at_skip)
        count += presenter->skipped;
    if (count > presenter->reported.count) {
        const int64_t time = time_of(theirs.present_qpc_time);

        presenter->reported = (struct present_statistics){count, MAX(time, presenter->counted_at)};
    }
    *out = presenter->reported;
    ReleaseSRWLockExclusive(&presenter->lock);
}

static HANDLE duplicate(HANDLE semaphore)
{
    HANDLE process = GetCurrentProcess();
    HANDLE copy = NULL;

    if (!DuplicateHandle(process, semaphore, process, &copy, SYNCHRONIZE | SEMAPHORE_MODIFY_STATE, FALSE, 0))
        log_warn("the layer's latency object cannot be duplicated: error %lu", GetLastError());
    return copy;
}

static HANDLE latency_handle(struct presenter *base)
{
    return duplicate(from_base(base)->semaphore);
}

/* Layers of today give a new handle each time, and early ones their own, which is not ours to close. */
static HANDLE take_semaphore(IDXGIVkSwapChain *chain)
{
    HANDLE first = chain->lpVtbl->GetFrameLatencyEvent(chain);
    HANDLE second = chain->lpVtbl->GetFrameLatencyEvent(chain);
    HANDLE ours = first ? duplicate(first) : NULL;

    if (first && first != second)
        CloseHandle(first);
    if (second && first != second)
        CloseHandle(second);
    return ours;
}

static void set_latency(struct presenter *base, UINT latency)
{
    CALL(from_base(base), SetFrameLatency, latency);
}

static const struct presenter_ops ops = {
    .destroy = destroy,
    .get_buffer = get_buffer,
    .buffers_held = delegated_buffers_held,
    .resize = resize,
    .present = present,
    .supports_color_space = supports_color_space,
    .buffer_index = buffer_index,
    .status = status,
    .set_hdr_metadata = set_hdr_metadata,
    .statistics = statistics,
    .latency_handle = latency_handle,
    .set_latency = set_latency,
};

/* A later version only adds methods, so the pointer that answers for it serves for all. */
static void find_version(struct layer_presenter *presenter)
{
    static const IID *const later[] = {&IID_IDXGIVkSwapChain1, &IID_IDXGIVkSwapChain2};
    void *chain;

    while (presenter->version < COUNT_OF(later) &&
           SUCCEEDED(CALL(presenter, QueryInterface, later[presenter->version], &chain))) {
        com_release(presenter->chain);
        presenter->chain = chain;
        presenter->version++;
    }
    log_debug("the layer has version %u of IDXGIVkSwapChain", presenter->version);
}

static HRESULT create_chain(struct layer_presenter *presenter, IDXGIVkSwapChainFactory *factory)
{
    IDXGIVkSurfaceFactory *surfaces = surface_factory_create(presenter->window);
    const ULONG references = com_references(presenter->owner);

    if (!surfaces)
        return E_OUTOFMEMORY;

    const HRESULT hr =
        factory->lpVtbl->CreateSwapChain(factory, surfaces, &presenter->delegated.desc, &presenter->chain);
    com_release(surfaces);
    if (FAILED(hr))
        return hr;
    /* vkd3d-proton's chain references its queue, which must not show. The swap chain's reference covers it.
     */
    presenter->owner_kept =
        presenter->delegated.base.indexed && com_references(presenter->owner) > references;
    if (presenter->owner_kept)
        IUnknown_Release(presenter->owner);
    find_version(presenter);
    return S_OK;
}

HRESULT layer_presenter_create(const struct presenter_info *info, struct presenter **out)
{
    IDXGIVkSwapChainFactory *factory;

    if (FAILED(IUnknown_QueryInterface(info->device, &IID_IDXGIVkSwapChainFactory, (void **)&factory)))
        return E_NOINTERFACE;

    struct layer_presenter *presenter = malloc(sizeof(*presenter));
    HRESULT hr = E_OUTOFMEMORY;
    if (presenter) {
        *presenter = (struct layer_presenter){
            .owner = info->device,
            .window = info->window,
            .source = {0, 0, (LONG)info->desc.Width, (LONG)info->desc.Height},
            .crops = true,
            .has_gamma = true,
        };
        delegated_init(&presenter->delegated, &ops, "layer presenter", info);
        presenter->delegated.base.indexed = !presenter->delegated.device;
        hr = create_chain(presenter, factory);
    }
    com_release(factory);
    if (FAILED(hr)) {
        free(presenter);
        return refuse(hr, "the layer made no swap chain");
    }
    if (info->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT) {
        presenter->semaphore = take_semaphore(presenter->chain);
        if (!presenter->semaphore) {
            destroy(&presenter->delegated.base);
            return refuse(E_OUTOFMEMORY, "the layer gave no latency object");
        }
    }
    *out = &presenter->delegated.base;
    return S_OK;
}
