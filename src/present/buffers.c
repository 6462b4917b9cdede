#include "present/buffers.h"

#include "base/com.h"
#include "base/log.h"
#include "present/frame/buffer_count.h"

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
        if (slot->image && slot->texture && layer->ops->drop)
            layer->ops->drop(layer, slot->texture);
        else if (slot->image)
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

static HRESULT ask_layer(struct layer *layer, const DXGI_SWAP_CHAIN_DESC1 *desc, struct ring *ring)
{
    IUnknown *textures[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    const HRESULT hr = layer->ops->create_buffers(layer, desc, reachable_buffers(desc, false), textures);

    for (; SUCCEEDED(hr) && ring->count < reachable_buffers(desc, false); ring->count++)
        ring->slots[ring->count].texture = textures[ring->count];
    return hr;
}

/* The layer's own work on our images is not in any job, so this waits for all that is on the queue. */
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
    const HRESULT hr =
        layer->ops->create_buffers
            ? ask_layer(layer, desc, &made)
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

    /* A layer that submits in its own time keeps its layouts at each submission, so our reading is no matter.
     */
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

/* Between frames. No copy stays unflushed, because a swap chain's end may not use the program's context. */
static HRESULT refill_later_now(struct buffers *buffers)
{
    struct layer *layer = layer_of(buffers);
    const HRESULT hr = refill_later(buffers, buffers->next);
    const HRESULT flushed = layer->ops->flush(layer, buffers->frames->pushed, 0, true);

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
    const ULONG own = !layer_of(buffers)->ops->drop;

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

/* Has the layer copy buffer 0 to the next slot, and the oldest frame back to buffer 0. */
static HRESULT rotate(struct buffers *buffers, const struct queued_frame *queued, bool dirty)
{
    struct layer *layer = layer_of(buffers);
    DXGI_SWAP_CHAIN_DESC1 desc = buffers->desc;
    HRESULT hr = S_OK;

    desc.SampleDesc = (DXGI_SAMPLE_DESC){1, 0};
    desc.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT | DXGI_USAGE_SHADER_INPUT;
    /* Only a chain with later buffers reads a slot before it has written it. */
    if (!buffers->ring.count)
        hr = ring_create(buffers, &desc, ring_length(buffers), buffers->fixed.count > 1, &buffers->ring);
    if (FAILED(hr))
        return hr;

    const struct slot *slot = &buffers->ring.slots[buffers->next];
    wait_writable(buffers, slot);
    hr = layer->ops->copy(layer, slot->texture,
                          buffers->video ? buffers->video : buffers->fixed.slots[0].texture,
                          queued->frame.slice);
    if (SUCCEEDED(hr) && buffers->fixed.count > 1 && buffers->desc.SampleDesc.Count > 1)
        return rotate_samples(buffers);
    if (SUCCEEDED(hr) && buffers->fixed.count > 1)
        hr = refill(buffers, 0, buffers->next + 1);
    if (SUCCEEDED(hr) && buffers->later_asked && !dirty)
        hr = refill_later(buffers, buffers->next + 1);
    return hr;
}

static struct image *use(struct slot *slot, UINT64 serial)
{
    slot->used = serial;
    return image_retain(slot->image);
}

HRESULT buffers_present(struct buffers *buffers, struct queued_frame *queued, bool dirty)
{
    struct layer *layer = layer_of(buffers);
    struct frame_queue *frames = buffers->frames;
    const UINT64 serial = frames->pushed + 1;
    const DXGI_SWAP_EFFECT effect = buffers->desc.SwapEffect;
    const bool again = queued->frame.flags & DXGI_PRESENT_DO_NOT_SEQUENCE && buffers->last &&
                       !buffers->video && effect != DXGI_SWAP_EFFECT_DISCARD;
    const bool patched = dirty && buffers->last && !again;
    HRESULT hr = is_fixed(buffers) && !again ? rotate(buffers, queued, patched) : S_OK;

    if (SUCCEEDED(hr))
        hr = layer->ops->flush(layer, serial, buffers->next, !frames->submitter);
    if (FAILED(hr))
        return refuse(hr, "the layer could not hand the frame over");

    struct slot *slot = again ? buffers->last : &buffers->ring.slots[buffers->next];
    queued->image = use(slot, serial);
    if (patched) {
        queued->previous = use(buffers->last, serial);
        slot->written = serial;
    }
    frame_queue_push(frames);
    if (again)
        return S_OK;
    buffers->last = slot;
    buffers->next = (buffers->next + 1) % buffers->ring.count;

    if (patched && buffers->later_asked && FAILED(refill_later_now(buffers)))
        buffers->later_asked = false; /* GetBuffer tries again */
    if (!is_fixed(buffers) && !layer_can_stall(layer))
        wait_writable(buffers, &buffers->ring.slots[buffers->next]);
    if (layer->ops->unbind && buffers->fixed.count && effect >= DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL)
        layer->ops->unbind(layer, buffers->fixed.slots[0].texture);
    return S_OK;
}
