#include "present/vulkan_presenter.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "present/buffers.h"
#include "settings/settings.h"

struct vulkan_presenter {
    struct presenter base;
    struct layer *layer;
    struct gpu_context *gpu;
    struct buffers buffers;
    struct frame_queue frames;
    struct placement placement;
    DXGI_HDR_METADATA_HDR10 metadata;
};

static struct vulkan_presenter *from_base(struct presenter *base)
{
    return CONTAINER_OF(base, struct vulkan_presenter, base);
}

static void destroy(struct presenter *base)
{
    struct vulkan_presenter *presenter = from_base(base);

    frame_queue_destroy(&presenter->frames);
    placement_destroy(&presenter->placement);
    buffers_destroy(&presenter->buffers);
    if (presenter->gpu)
        gpu_release(presenter->gpu);
    presenter->layer->ops->destroy(presenter->layer);
    free(presenter);
}

static HRESULT get_buffer(struct presenter *base, UINT index, REFIID iid, void **out)
{
    return buffers_get(&from_base(base)->buffers, index, iid, out);
}

static bool held(struct presenter *base)
{
    return buffers_held(&from_base(base)->buffers);
}

static HRESULT status(struct presenter *base)
{
    struct layer *layer = from_base(base)->layer;

    if (layer->ops->status && FAILED(layer->ops->status(layer)))
        presenter_lose(base);
    return base->lost ? refuse(DXGI_ERROR_DEVICE_REMOVED, "the device is lost") : S_OK;
}

static HRESULT resize(struct presenter *base, const DXGI_SWAP_CHAIN_DESC1 *desc, IUnknown *const *queues)
{
    struct layer *layer = from_base(base)->layer;
    HRESULT hr = status(base);

    if (SUCCEEDED(hr))
        hr = buffers_resize(&from_base(base)->buffers, desc);
    if (SUCCEEDED(hr) && layer->ops->set_queues)
        layer->ops->set_queues(layer, queues, desc->BufferCount);
    if (hr == DXGI_ERROR_DEVICE_REMOVED)
        presenter_lose(base);
    return hr;
}

static HRESULT present(struct presenter *base, const struct frame *frame)
{
    struct vulkan_presenter *presenter = from_base(base);
    const DXGI_SWAP_CHAIN_DESC1 *desc = &presenter->buffers.desc;
    struct queued_frame *queued = NULL;
    HRESULT hr = status(base);

    if (SUCCEEDED(hr) && frame->flags & DXGI_PRESENT_DO_NOT_WAIT && buffers_would_wait(&presenter->buffers))
        return DXGI_ERROR_WAS_STILL_DRAWING;
    if (SUCCEEDED(hr))
        hr = frame_queue_reserve(&presenter->frames, frame, &queued);
    if (SUCCEEDED(hr))
        hr = queued_frame_fill(queued, frame);
    if (FAILED(hr))
        return hr;

    queued->alpha = desc->AlphaMode;
    queued->metadata = presenter->metadata;
    queued->may_tear =
        frame->flags & DXGI_PRESENT_ALLOW_TEARING || desc->SwapEffect < DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL;
    hr = buffers_present(&presenter->buffers, queued, frame->dirty);
    if (SUCCEEDED(hr))
        frame_queue_throttle(&presenter->frames, frame, desc->BufferCount);
    return hr;
}

/* The shader converts any of them. HDR10 is offered only if the user wants HDR, for games choose by this. */
static bool supports_color_space(struct presenter *base, DXGI_COLOR_SPACE_TYPE color_space)
{
    return color_space != DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020 || settings()->enable_hdr;
}

static UINT buffer_index(struct presenter *base)
{
    return base->indexed ? from_base(base)->buffers.next : 0;
}

static void set_hdr_metadata(struct presenter *base, const DXGI_HDR_METADATA_HDR10 *metadata)
{
    from_base(base)->metadata = metadata ? *metadata : (DXGI_HDR_METADATA_HDR10){0};
}

static HRESULT place(struct presenter *base, const struct composition_place *places, UINT count)
{
    return vulkan_hresult(placement_move(&from_base(base)->placement, places, count), "placing a swap chain");
}

static HRESULT update(struct presenter *base)
{
    struct vulkan_presenter *presenter = from_base(base);
    const DXGI_SWAP_CHAIN_DESC1 *desc = &presenter->buffers.desc;
    const SIZE size = {(LONG)desc->Width, (LONG)desc->Height};
    const bool linear = desc->Format == DXGI_FORMAT_R16G16B16A16_FLOAT;
    const struct frame frame = {
        .picture = {.source = {0, 0, size.cx, size.cy},
                    .size = size,
                    .transform = {._11 = 1, ._22 = 1},
                    .color_space = linear ? DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709
                                          : DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709},
        .refresh_period = NS_PER_SECOND / 60,
        .max_latency = FRAME_QUEUE_LENGTH,
        .hidden = true,
    };
    const HRESULT hr = present(base, &frame);

    frame_queue_wait_submitted(&presenter->frames, presenter->frames.pushed);
    return hr;
}

static HRESULT repaint(struct presenter *base)
{
    return vulkan_hresult(placement_repaint(&from_base(base)->placement), "showing a composition chain");
}

static void poll(struct presenter *base)
{
    frame_queue_poll(&from_base(base)->frames);
}

static const struct presenter_ops ops = {
    .destroy = destroy,
    .get_buffer = get_buffer,
    .buffers_held = held,
    .resize = resize,
    .present = present,
    .supports_color_space = supports_color_space,
    .buffer_index = buffer_index,
    .status = status,
    .set_hdr_metadata = set_hdr_metadata,
    .place = place,
    .update = update,
    .repaint = repaint,
    .poll = poll,
};

static HRESULT build(struct vulkan_presenter *presenter, const struct presenter_info *info)
{
    struct layer *layer = presenter->layer;
    HRESULT hr = gpu_create(layer, &presenter->gpu);

    if (FAILED(hr))
        return hr;
    presenter->base.indexed = !(layer->info.flags & VKDXGI_LAYER_FIXED_BUFFER);
    presenter->base.no_threads = layer->info.flags & VKDXGI_LAYER_NO_THREADS;
    presenter->base.no_vblank = presenter->gpu->is_cpu;
    if (presenter->base.indexed && (info->video || info->desc.SwapEffect < DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL))
        return refuse(DXGI_ERROR_INVALID_CALL, "a layer without a fixed buffer has only flip chains");

    hr = vulkan_hresult(placement_init(&presenter->placement, presenter->gpu, layer, info),
                        "preparing the window");
    if (SUCCEEDED(hr))
        hr = frame_queue_init(&presenter->frames, &presenter->base, &presenter->placement);
    return FAILED(hr) ? hr : buffers_init(&presenter->buffers, &presenter->frames, info);
}

HRESULT vulkan_presenter_create(struct layer *layer, const struct presenter_info *info,
                                struct presenter **out)
{
    struct vulkan_presenter *presenter = calloc(1, sizeof(*presenter));

    if (!presenter) {
        layer->ops->destroy(layer);
        return refuse(E_OUTOFMEMORY, "no memory for the presenter");
    }
    presenter_init(&presenter->base, &ops, layer->name);
    presenter->layer = layer;

    const HRESULT hr = build(presenter, info);
    if (FAILED(hr))
        destroy(&presenter->base);
    else
        *out = &presenter->base;
    return hr;
}
