/* The layer presenter: the layer's own IDXGIVkSwapChain. DXVK and vkd3d-proton have one. */
#include <stdlib.h>

#include <d3d12.h>

#include "base/clock.h"
#include "base/com.h"
#include "base/log.h"
#include "layers/common/delegated.h"
#include "layers/common/feedback.h"
#include "layers/common/detach.h"
#include "layers/common/low_latency.h"
#include "layers/common/surface_factory.h"
#include "layers/layers.h"
#include "settings/settings.h"

#define CALL(presenter, method, ...) (presenter)->chain->lpVtbl->method((presenter)->chain, __VA_ARGS__)

/* For maxFrameLatency. A hidden window's frames may never be shown, and a Direct3D 12 queue may be stalled.
 */
#define LATENCY_POLL_PERIOD (NS_PER_MS / 2)
#define LATENCY_PATIENCE (200 * NS_PER_MS)
#define LAST_FRAME_PATIENCE (2 * NS_PER_SECOND)

struct layer_presenter {
    struct delegated delegated;
    IDXGIVkSwapChain *chain;
    UINT version;    /* of IDXGIVkSwapChain: 0 to 3 */
    IUnknown *owner; /* the device or queue; not referenced */
    bool owner_kept; /* the layer's chain references it, and we have dropped that reference */
    UINT first;      /* the layer's index of our buffer 0 */
    UINT index;      /* our current buffer, in Direct3D 12 */
    struct low_latency low_latency;
    struct feedback *feedback; /* made at the first frame on a GPU, if it can be */
    UINT surplus_signals;      /* that the latency object has had, or will have, for replayed frames */
    HANDLE semaphore;          /* the layer's latency object, if the chain is waitable */

    /* What the layer was last told */
    DXGI_COLOR_SPACE_TYPE color_space;
    UINT gamma_serial;
    RECT source;
    double target_rate;
    DXGI_RGBA background;
    DXGI_MODE_ROTATION rotation;

    SRWLOCK lock;
    UINT64 shown;         /* frames that the layer took */
    UINT64 skipped;       /* and those that it did not, which finish when the frames before them have */
    UINT64 shown_at_skip; /* `shown` at the last skipped one */
    UINT64 replayed;      /* skipped frames that the layer was given later, and counts too */
    int64_t counted_at;
    struct present_statistics reported;
};

static struct layer_presenter *from_base(struct presenter *base)
{
    return CONTAINER_OF(base, struct layer_presenter, delegated.base);
}

/* From 2.6 DXVK does not wait for a swap chain's frames before it frees it. Each then writes its statistics
 * to freed memory as it finishes. */
static void await_last_frame(struct layer_presenter *presenter)
{
    const int64_t deadline = clock_now() + LAST_FRAME_PATIENCE;
    struct dxvk_frame_statistics theirs = {0};

    while (presenter->shown && presenter->delegated.device && presenter->version >= 1) {
        CALL(presenter, GetFrameStatistics, &theirs);
        if (theirs.present_count >= presenter->shown || clock_now() > deadline ||
            FAILED(ID3D11Device_GetDeviceRemovedReason(presenter->delegated.device)))
            return;
        clock_sleep_until(clock_now() + LATENCY_POLL_PERIOD);
    }
}

static void destroy(struct presenter *base)
{
    struct layer_presenter *presenter = from_base(base);

    feedback_destroy(presenter->feedback);
    await_last_frame(presenter);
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

    if (hr == DXGI_ERROR_UNSUPPORTED && index) /* DXVK up to 2.4.1 */
        return refuse(hr, "the layer's presenter has no buffer %u; presenter = vulkan has them all", index);
    return FAILED(hr) ? refuse(hr, "buffer %u cannot be had with that interface", index) : hr;
}

static UINT buffer_index(struct presenter *base)
{
    return from_base(base)->index;
}

static HRESULT resize(struct presenter *base, const DXGI_SWAP_CHAIN_DESC1 *desc, IUnknown *const *queues)
{
    static const UINT node_masks[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    struct layer_presenter *presenter = from_base(base);

    const HRESULT hr = CALL(presenter, ChangeProperties, desc, queues ? node_masks : NULL, queues);
    if (SUCCEEDED(hr))
        presenter->delegated.desc = *desc;
    delegated_detach_buffers(&presenter->delegated, detach_from_dxvk, presenter->chain);
    if (FAILED(hr))
        return refuse(hr, "the layer cannot resize the buffers to %ux%u", desc->Width, desc->Height);
    presenter->index = 0;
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

static bool same_color(const DXGI_RGBA *a, const DXGI_RGBA *b)
{
    return a->r == b->r && a->g == b->g && a->b == b->b && a->a == b->a;
}

static void note_answer(struct layer_presenter *presenter, enum feature feature, HRESULT hr)
{
    if (FAILED(hr))
        presenter->delegated.features &= ~feature;
}

/* The layer may recreate its Vulkan swap chain for any of these calls, so only changes are passed on. */
static void pass_picture(struct layer_presenter *presenter, const struct frame *frame)
{
    const struct picture *picture = &frame->picture;
    const struct gamma_curve *gamma = frame->gamma;
    const UINT features = presenter->delegated.features;

    if (picture->color_space != presenter->color_space) {
        presenter->color_space = picture->color_space;
        CALL(presenter, SetColorSpace,
             layer_has(presenter, picture->color_space) ? picture->color_space
                                                        : DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709);
    }
    if (features & FEATURE_GAMMA && (gamma ? gamma->serial : 0) != presenter->gamma_serial) {
        presenter->gamma_serial = gamma ? gamma->serial : 0;
        note_answer(presenter, FEATURE_GAMMA,
                    CALL(presenter, SetGammaControl, gamma ? GAMMA_POINTS : 0, gamma ? gamma->points : NULL));
    }
    if (features & FEATURE_SOURCE_SIZE && !EqualRect(&picture->source, &presenter->source)) {
        presenter->source = picture->source;
        note_answer(presenter, FEATURE_SOURCE_SIZE, CALL(presenter, SetPresentRegion, &picture->source));
    }
    if (features & FEATURE_ROTATION && picture->rotation != presenter->rotation) {
        presenter->rotation = picture->rotation;
        note_answer(presenter, FEATURE_ROTATION, CALL(presenter, SetRotation, picture->rotation));
    }
    if (presenter->version >= 3 && !same_color(&picture->background, &presenter->background)) {
        presenter->background = picture->background;
        CALL(presenter, SetBackgroundColor, &picture->background);
    }
}

/* From version 2 a layer does not repeat a frame for an interval above 1; it is told the rate instead.
 * A negative rate is kept only if the display does not keep it. */
static void pass_rate(struct layer_presenter *presenter, const struct frame *frame)
{
    const UINT interval = frame->interval;
    const double rate = interval > 1 && settings()->max_frame_rate != FRAME_RATE_NEVER_LIMITED
                            ? -(double)NS_PER_SECOND / (double)(frame->refresh_period * interval)
                            : 0;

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

/* vkd3d-proton does not move its buffer index for a frame that it calls occluded, but Windows does. So that
 * it shows the buffer that the program has drawn, it is first given the frames that it skipped, in order. */
static HRESULT replay_skipped(struct layer_presenter *presenter)
{
    IDXGIVkSwapChain *chain = presenter->chain;
    const UINT count = presenter->delegated.desc.BufferCount;
    const UINT current = (presenter->first + presenter->index) % count;

    for (UINT i = 0; i < count && chain->lpVtbl->GetImageIndex(chain) != current; i++) {
        const HRESULT hr = CALL(presenter, Present, 0, 0, NULL);

        if (hr != S_OK)
            return hr;
        presenter->surplus_signals += presenter->semaphore != NULL;
        AcquireSRWLockExclusive(&presenter->lock);
        presenter->replayed++;
        ReleaseSRWLockExclusive(&presenter->lock);
    }
    while (presenter->surplus_signals && WaitForSingleObject(presenter->semaphore, 0) == WAIT_OBJECT_0)
        presenter->surplus_signals--;
    return S_OK;
}

static HRESULT offer_frame(struct layer_presenter *presenter, const struct frame *frame)
{
    const HRESULT hr = presenter->delegated.base.indexed ? replay_skipped(presenter) : S_OK;

    return hr == S_OK
               ? CALL(presenter, Present, frame->interval, frame->flags & DXGI_PRESENT_ALLOW_TEARING, NULL)
               : hr;
}

/* Version 2 came after DXVK learnt to set an event for Flush1. */
static void follow_frame(struct layer_presenter *presenter, const struct frame *frame)
{
    struct presenter *base = &presenter->delegated.base;
    const UINT64 number = presenter->shown + presenter->skipped + 1;

    if (number == 1 && !presenter->feedback && presenter->version >= 2 && !base->no_vblank &&
        !base->no_threads)
        presenter->feedback = feedback_create(&presenter->delegated, base->indexed ? presenter->owner : NULL);
    base->hidden_work = base->indexed;
    base->reports =
        presenter->feedback && !base->layer_paces && feedback_follow(presenter->feedback, number, frame);
}

/* The layer keeps the program's latency, but knows nothing of the user's. */
static void keep_user_latency(struct layer_presenter *presenter, const struct frame *frame)
{
    struct presenter *base = &presenter->delegated.base;
    const int64_t deadline = clock_now() + LATENCY_PATIENCE;
    struct present_statistics completed;

    while (settings()->max_frame_latency > 0 && !(frame->flags & DXGI_PRESENT_DO_NOT_WAIT) &&
           clock_now() < deadline) {
        base->ops->statistics(base, &completed);
        if (completed.count + frame->max_latency >= presenter->shown + presenter->skipped)
            return;
        clock_sleep_until(clock_now() + LATENCY_POLL_PERIOD);
    }
}

static HRESULT present(struct presenter *base, const struct frame *frame)
{
    struct layer_presenter *presenter = from_base(base);
    HRESULT hr = DXGI_STATUS_OCCLUDED;

    pass_picture(presenter, frame);
    pass_rate(presenter, frame);
    base->layer_paces = low_latency_is_active(&presenter->low_latency);
    const bool offered = delegated_begin_frame(&presenter->delegated, frame);
    follow_frame(presenter, frame);
    if (offered)
        hr = offer_frame(presenter, frame);
    /* The latency object is signalled for a dropped frame too. DXVK does that; vkd3d-proton does not. */
    if (presenter->semaphore && hr != S_OK && (!offered || base->indexed))
        ReleaseSemaphore(presenter->semaphore, 1, NULL);
    if (hr != S_OK && FAILED(status(base)))
        return DXGI_ERROR_DEVICE_REMOVED;
    if (FAILED(hr) && IsWindow(presenter->delegated.window))
        return refuse(hr, "the layer cannot present");

    if (offered && base->indexed)
        presenter->index = (presenter->index + 1) % presenter->delegated.desc.BufferCount;
    delegated_end_frame(&presenter->delegated, frame);
    count_frame(presenter, hr == S_OK);
    keep_user_latency(presenter, frame);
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
    UINT64 count =
        MIN(theirs.present_count - MIN(theirs.present_count, presenter->replayed), presenter->shown);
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

/* Current layers return a new handle each time. Early ones return their own, which we must not close. */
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
    static const IID *const later[] = {&IID_IDXGIVkSwapChain1, &IID_IDXGIVkSwapChain2,
                                       &IID_IDXGIVkSwapChain3};
    void *chain;

    while (presenter->version < COUNT_OF(later) &&
           SUCCEEDED(CALL(presenter, QueryInterface, later[presenter->version], &chain))) {
        com_release(presenter->chain);
        presenter->chain = chain;
        presenter->version++;
    }
    if (presenter->version >= 3) /* with it came the scaling that the description names */
        presenter->delegated.features |= FEATURE_CHAIN_SCALING | FEATURE_ROTATION;
    log_debug("the layer has version %u of IDXGIVkSwapChain", presenter->version);
}

static HRESULT create_chain(struct layer_presenter *presenter, IDXGIVkSwapChainFactory *factory)
{
    IDXGIVkSurfaceFactory *surfaces = surface_factory_create(presenter->delegated.window);
    const ULONG references = com_references(presenter->owner);

    if (!surfaces)
        return E_OUTOFMEMORY;

    const HRESULT hr =
        factory->lpVtbl->CreateSwapChain(factory, surfaces, &presenter->delegated.desc, &presenter->chain);
    com_release(surfaces);
    if (FAILED(hr))
        return hr;
    /* vkd3d-proton's chain holds a queue reference that Windows' does not. Drop it: ours keeps the queue. */
    presenter->owner_kept =
        presenter->delegated.base.indexed && com_references(presenter->owner) > references;
    if (presenter->owner_kept)
        IUnknown_Release(presenter->owner);
    delegated_detach_buffers(&presenter->delegated, detach_from_dxvk, presenter->chain);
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
            .source = {0, 0, (LONG)info->desc.Width, (LONG)info->desc.Height},
            .low_latency = low_latency_find(info->device),
            .rotation = DXGI_MODE_ROTATION_IDENTITY,
        };
        delegated_init(&presenter->delegated, &ops, "layer presenter", info);
        presenter->delegated.base.indexed = !presenter->delegated.device;
        presenter->delegated.draws_dxvk_hud = presenter->delegated.device;
        presenter->delegated.features = FEATURE_SOURCE_SIZE | FEATURE_GAMMA; /* until it refuses them */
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
