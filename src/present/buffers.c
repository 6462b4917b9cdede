#include "present/buffers.h"

#include "base/clock.h"
#include "base/com.h"
#include "base/log.h"
#include "present/frame/buffer_count.h"

/* A steady stream is this many frames, with no longer gap. */
#define STREAM_FRAMES 8
#define STREAM_GAP (250 * NS_PER_MS)

static struct layer *layer_of(const struct buffers *buffers)
{
    return buffers->submission.layer;
}

static bool is_fixed(const struct buffers *buffers)
{
    return layer_of(buffers)->info.flags & VKDXGI_LAYER_FIXED_BUFFER;
}

static void ring_drop(struct layer *layer, struct ring *ring)
{
    for (struct slot *slot = ring->slots; slot < ring->slots + ring->count; slot++) {
        const bool wrapped = slot->texture && slot->image && !slot->image->keeper;

        if (wrapped && layer->ops->drop)
            layer->ops->drop(layer, slot->texture);
        else if (wrapped)
            com_release(slot->texture);
        image_release(slot->image);
    }
    *ring = (struct ring){0};
}

static HRESULT slot_create(struct buffers *buffers, const DXGI_SWAP_CHAIN_DESC1 *desc, struct slot *slot)
{
    struct layer *layer = layer_of(buffers);
    VkImageCreateInfo create_info;
    const VkResult result = image_create(buffers->submission.gpu, desc, &create_info, &slot->image);

    if (result == VK_ERROR_FORMAT_NOT_SUPPORTED)
        return refuse(DXGI_ERROR_INVALID_CALL,
                      "the device has no %ux%u image of format %u, usage %#x and %u samples", desc->Width,
                      desc->Height, desc->Format, desc->BufferUsage, desc->SampleDesc.Count);
    if (result)
        return vulkan_hresult(result, "making a buffer");

    VkDxgiImageInfo info = {.size = sizeof(info),
                            .image = slot->image->handle,
                            .create_info = &create_info,
                            .desc = desc,
                            .layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                            .owner = &slot->image->owner};
    const HRESULT hr = layer->ops->wrap(layer, &info, &slot->texture);
    slot->image->layout = info.layout;
    if (SUCCEEDED(hr))
        return S_OK;
    slot->texture = NULL;
    return refuse(hr, "the layer could not wrap a buffer");
}

static VkResult ring_start(struct submission *submission, const struct ring *ring, bool clear)
{
    const VkResult result = submission_begin(submission);

    for (UINT i = 0; !result && i < ring->count; i++) {
        const struct image *image = ring->slots[i].image;

        if (clear)
            submission_clear(submission, image->handle);
        submission_transition(submission, image->handle,
                              clear ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL : VK_IMAGE_LAYOUT_UNDEFINED,
                              image->layout);
    }
    return result ? result : submission_submit(submission);
}

/* `ring` is empty, and stays so after a failure. */
static HRESULT ring_create(struct buffers *buffers, const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count, bool clear,
                           struct ring *ring)
{
    HRESULT hr = S_OK;

    while (SUCCEEDED(hr) && ring->count < count)
        hr = slot_create(buffers, desc, &ring->slots[ring->count++]);
    if (SUCCEEDED(hr))
        hr = vulkan_hresult(ring_start(&buffers->submission, ring, clear), "clearing the buffers");
    if (FAILED(hr))
        ring_drop(layer_of(buffers), ring);
    return hr;
}

static HRESULT ask_layer(struct buffers *buffers, const DXGI_SWAP_CHAIN_DESC1 *desc, struct ring *ring)
{
    struct layer *layer = layer_of(buffers);
    struct layer_buffer made[DXGI_MAX_SWAP_CHAIN_BUFFERS] = {0};
    const UINT count = reachable_buffers(desc, !is_fixed(buffers));
    VkResult result = VK_SUCCESS;
    const HRESULT hr = layer->ops->create_buffers(layer, desc, count, made);

    if (FAILED(hr))
        return hr;
    ring->count = count;
    for (UINT i = 0; i < count; i++) {
        ring->slots[i].texture = made[i].texture;
        if (!result && made[i].image)
            result = image_borrow(buffers->submission.gpu, desc, &made[i], &ring->slots[i].image);
        com_release(made[i].keeper);
    }
    if (is_fixed(buffers)) {
        if (ring->slots[0].image) /* without it, buffer 0 is copied */
            ring->slots[0].image->is_buffer_0 = true;
        return S_OK;
    }
    if (!result)
        result = ring_start(&buffers->submission, ring, true);
    if (result) {
        gpu_wait_idle(buffers->submission.gpu, layer);
        ring_drop(layer, ring);
    }
    return vulkan_hresult(result, "preparing the layer's buffers");
}

/* The layer's own work on our images is not part of any queued frame, so this waits for all that is on the
 * queue. */
static void drop_all(struct buffers *buffers)
{
    struct submission *submission = &buffers->submission;
    struct layer *layer = submission->layer;

    if (is_fixed(buffers))
        frame_queue_wait_submitted(buffers->frames, UINT64_MAX);
    if (buffers->ring.count || buffers->fixed.slots[0].image) {
        if (submission_begin(submission) || submission_submit(submission) ||
            submission_wait(submission, UINT64_MAX))
            gpu_wait_idle(submission->gpu, layer);
    }
    ring_drop(layer, &buffers->fixed);
    ring_drop(layer, &buffers->ring);
    ring_drop(layer, &buffers->spare);
    buffers->next = 0;
    buffers->last = NULL;
    buffers->later_asked = false;
}

HRESULT buffers_resize(struct buffers *buffers, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    struct layer *layer = layer_of(buffers);
    const bool fixed = is_fixed(buffers);
    struct ring made = {0};
    const HRESULT hr = layer->ops->create_buffers
                           ? ask_layer(buffers, desc, &made)
                           : ring_create(buffers, desc, reachable_buffers(desc, !fixed), true, &made);

    if (FAILED(hr))
        return hr;
    drop_all(buffers);
    *(fixed ? &buffers->fixed : &buffers->ring) = made;
    buffers->desc = *desc;
    return S_OK;
}

HRESULT buffers_init(struct buffers *buffers, struct frame_queue *frames, const struct presenter_info *info)
{
    const VkResult result = submission_init(&buffers->submission, frames->placement->gpu, frames->layer);

    buffers->frames = frames;
    buffers->desc = info->desc;
    buffers->video = info->video;
    if (result || info->video)
        return vulkan_hresult(result, "making a command buffer");
    return buffers_resize(buffers, &info->desc);
}

void buffers_destroy(struct buffers *buffers)
{
    if (!buffers->frames)
        return;
    drop_all(buffers);
    submission_destroy(&buffers->submission);
}

/* Gives a sequential chain's buffer the contents that it has when `next` is the slot of the next frame. */
static HRESULT refill(struct buffers *buffers, UINT index, UINT next)
{
    struct layer *layer = layer_of(buffers);
    const struct slot *slot = &buffers->ring.slots[(next + index) % buffers->ring.count];

    /* A layer with `await` restores layouts at each submission, so it may read the image while we do. */
    frame_queue_wait_submitted(buffers->frames, layer->ops->await ? slot->written : slot->used);
    return layer->ops->copy(layer, buffers->fixed.slots[index].texture, slot->texture, 0);
}

static HRESULT refill_later(struct buffers *buffers, UINT next)
{
    HRESULT hr = S_OK;

    for (UINT i = 1; i < buffers->fixed.count && SUCCEEDED(hr); i++)
        hr = refill(buffers, i, next);
    return hr;
}

/* Between frames. No copy stays unflushed, because releasing a swap chain must not use the device context. */
static HRESULT refill_later_now(struct buffers *buffers)
{
    struct layer *layer = layer_of(buffers);

    layer_lock_context(layer, true);
    const HRESULT hr = refill_later(buffers, buffers->next);
    const HRESULT flushed = layer->ops->flush(layer, buffers->frames->pushed, 0, LAYER_FLUSH_WAIT);
    layer_lock_context(layer, false);
    return FAILED(hr) ? hr : flushed;
}

HRESULT buffers_get(struct buffers *buffers, UINT index, REFIID iid, void **out)
{
    const struct ring *ring = is_fixed(buffers) ? &buffers->fixed : &buffers->ring;

    if (is_fixed(buffers) && index && !buffers->later_asked && buffers->desc.SampleDesc.Count == 1) {
        const HRESULT hr = buffers->last ? refill_later_now(buffers) : S_OK;

        if (FAILED(hr))
            return refuse(hr, "buffer %u could not be given its contents", index);
        buffers->later_asked = true;
    }
    const HRESULT hr = IUnknown_QueryInterface(ring->slots[index].texture, iid, out);
    return SUCCEEDED(hr) ? hr : refuse(hr, "a buffer does not have that interface");
}

bool buffers_held(const struct buffers *buffers)
{
    const struct ring *ring = is_fixed(buffers) ? &buffers->fixed : &buffers->ring;
    const struct layer_ops *ops = layer_of(buffers)->ops;
    const ULONG own = !ops->drop && !ops->create_buffers;

    for (UINT i = 0; i < ring->count; i++) {
        if (com_references(ring->slots[i].texture) > own)
            return true;
    }
    return false;
}

/* The frame that must be submitted before the layer writes to the slot. A composed image stays in use until
 * the next replaces it. */
static UINT64 writable_after(const struct buffers *buffers, const struct slot *slot)
{
    return slot->used ? slot->used + buffers->frames->placement->plane.composed : 0;
}

static void wait_writable(struct buffers *buffers, const struct slot *slot)
{
    frame_queue_wait_submitted(buffers->frames, writable_after(buffers, slot));
}

bool buffers_would_wait(const struct buffers *buffers)
{
    if (!buffers->ring.count || layer_can_stall(layer_of(buffers)))
        return false;
    const UINT index = is_fixed(buffers) ? buffers->next : (buffers->next + 1) % buffers->ring.count;
    return MIN(writable_after(buffers, &buffers->ring.slots[index]), buffers->frames->pushed) >
           frame_queue_submitted(buffers->frames);
}

/* The ring has only resolved frames, so multisampled buffers pass their contents on themselves. */
static HRESULT rotate_samples(struct buffers *buffers)
{
    struct layer *layer = layer_of(buffers);
    const struct ring *fixed = &buffers->fixed;
    HRESULT hr = buffers->spare.count ? S_OK : ring_create(buffers, &buffers->desc, 1, true, &buffers->spare);
    IUnknown *spare = buffers->spare.slots[0].texture;

    for (UINT i = 0; SUCCEEDED(hr) && i <= fixed->count; i++)
        hr = layer->ops->copy(layer, i ? fixed->slots[i - 1].texture : spare,
                              i < fixed->count ? fixed->slots[i].texture : spare, 0);
    return hr;
}

/* A CPU driver sends each frame through the X socket, and meanwhile Wine's message pump blocks. A third frame
 * in hand keeps the driver busy. Elsewhere it would only add latency. */
static UINT ring_length(const struct buffers *buffers)
{
    if (buffers->fixed.count > 1)
        return buffers->fixed.count;
    return buffers->submission.gpu->is_cpu ? 3 : 2;
}

/* Makes the ring at the first frame, and waits until its next slot may be written. */
static HRESULT prepare_ring(struct buffers *buffers)
{
    DXGI_SWAP_CHAIN_DESC1 desc = buffers->desc;

    desc.SampleDesc = (DXGI_SAMPLE_DESC){1, 0};
    desc.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT | DXGI_USAGE_SHADER_INPUT;
    const HRESULT hr =
        buffers->ring.count ? S_OK : ring_create(buffers, &desc, ring_length(buffers), false, &buffers->ring);
    if (SUCCEEDED(hr))
        wait_writable(buffers, &buffers->ring.slots[buffers->next]);
    return hr;
}

/* Has the layer copy buffer 0 to the next slot, and the oldest frame back to buffer 0. */
static HRESULT rotate(struct buffers *buffers, const struct queued_frame *queued, bool dirty)
{
    struct layer *layer = layer_of(buffers);
    const struct ring *fixed = &buffers->fixed;
    HRESULT hr =
        layer->ops->copy(layer, buffers->ring.slots[buffers->next].texture,
                         buffers->video ? buffers->video : fixed->slots[0].texture, queued->frame.slice);

    if (FAILED(hr) || fixed->count <= 1)
        return hr;
    if (buffers->desc.SampleDesc.Count > 1)
        return rotate_samples(buffers);
    /* The layer fills the other slots, since DXVK 3 may discard what an image held before it was wrapped. */
    for (UINT i = 1; SUCCEEDED(hr) && !buffers->last && i < fixed->count; i++)
        hr = layer->ops->copy(layer, buffers->ring.slots[i].texture, fixed->slots[i].texture, 0);
    if (SUCCEEDED(hr))
        hr = refill(buffers, 0, buffers->next + 1);
    if (SUCCEEDED(hr) && buffers->later_asked && !dirty)
        hr = refill_later(buffers, buffers->next + 1);
    return hr;
}

/* Whether to read buffer 0 itself, and so save the copy. A frame that may have to be shown again is copied:
 * one that is composed, one in a window that Wine shows late, and one that is not part of a steady stream. */
static bool reads_in_place(struct buffers *buffers, int64_t now)
{
    struct layer *layer = layer_of(buffers);
    struct placement *placement = buffers->frames->placement;

    buffers->streak = now - buffers->presented_at < STREAM_GAP ? MIN(buffers->streak + 1, STREAM_FRAMES) : 0;
    buffers->presented_at = now;
    return buffers->streak == STREAM_FRAMES && layer->ops->can_hold && buffers->fixed.slots[0].image &&
           buffers->frames->submitter && !placement->plane.composed && layer->ops->can_hold(layer) &&
           !window_watch_is_lagging(&placement->shared->watch);
}

static struct image *use(struct slot *slot, UINT64 serial)
{
    slot->used = serial;
    return image_retain(slot->image);
}

/* The part of a present that uses the device context. It returns the layer's answer to the flush. */
static HRESULT send_frame(struct buffers *buffers, const struct queued_frame *queued, bool copies,
                          bool patched, enum layer_flush mode)
{
    struct layer *layer = layer_of(buffers);

    layer_lock_context(layer, true);
    HRESULT hr = copies ? rotate(buffers, queued, patched) : S_OK;
    if (SUCCEEDED(hr) && layer->ops->unbind && buffers->fixed.count &&
        buffers->desc.SwapEffect >= DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL &&
        !(queued->frame.flags & DXGI_PRESENT_DO_NOT_SEQUENCE))
        layer->ops->unbind(layer, buffers->fixed.slots[0].texture);
    if (SUCCEEDED(hr))
        hr = layer->ops->flush(layer, buffers->frames->pushed + 1, buffers->next, mode);
    layer_lock_context(layer, false);
    return hr;
}

HRESULT buffers_present(struct buffers *buffers, struct queued_frame *queued, bool dirty)
{
    struct layer *layer = layer_of(buffers);
    struct frame_queue *frames = buffers->frames;
    const UINT64 serial = frames->pushed + 1;
    const bool again = queued->frame.flags & DXGI_PRESENT_DO_NOT_SEQUENCE && buffers->last &&
                       !buffers->video && buffers->desc.SwapEffect != DXGI_SWAP_EFFECT_DISCARD;
    const bool patched = dirty && buffers->last && !again;
    const bool in_place =
        again ? buffers->last == buffers->fixed.slots : reads_in_place(buffers, clock_now());
    const bool copies = is_fixed(buffers) && !again && !in_place;
    const enum layer_flush mode = in_place            ? LAYER_FLUSH_HOLD
                                  : frames->submitter ? LAYER_FLUSH_ASYNC
                                                      : LAYER_FLUSH_WAIT;
    HRESULT hr = copies ? prepare_ring(buffers) : S_OK;

    if (SUCCEEDED(hr))
        hr = send_frame(buffers, queued, copies, patched, mode);
    if (FAILED(hr))
        return refuse(hr, "the layer could not hand the frame over");

    struct slot *slot = in_place ? buffers->fixed.slots
                        : again  ? buffers->last
                                 : &buffers->ring.slots[buffers->next];
    queued->image = use(slot, serial);
    if (patched) {
        queued->previous = use(buffers->last, serial);
        slot->written = serial;
    }
    frame_queue_push(frames);
    buffers->last = slot;
    if (in_place && hr == S_FALSE) /* the layer does not hold later rendering back, so the program waits */
        frame_queue_wait_submitted(frames, serial);
    if (again || in_place)
        return S_OK;
    buffers->next = (buffers->next + 1) % buffers->ring.count;

    if (patched && buffers->later_asked && FAILED(refill_later_now(buffers)))
        buffers->later_asked = false; /* GetBuffer tries again */
    if (!is_fixed(buffers) && !layer_can_stall(layer))
        wait_writable(buffers, &buffers->ring.slots[buffers->next]);
    return S_OK;
}
