/* The seam under our Vulkan presenter: what it needs from a Direct3D layer. It is include/vkdxgi/layer.h's
 * IVkDxgiLayer, with the additions that DXVK, vkd3d and vkd3d-proton need. */
#pragma once

#include <vkdxgi/layer.h>

#include "present/frame/frame.h"
#include "vulkan/device.h"

/* Beside the public VkDxgiLayerFlags: the device accepts VkImageFormatListCreateInfo. */
#define LAYER_FORMAT_LISTS 0x80000000U
#define LAYER_4444_FORMATS 0x40000000U /* and Vulkan 1.3's formats of 4 bits a channel */

struct layer;

enum layer_flush {
    LAYER_FLUSH_ASYNC, /* a layer with `await` may return before the rendering is on the Vulkan queue */
    LAYER_FLUSH_HOLD,  /* the same, and later rendering stays off the queue until `release` */
    LAYER_FLUSH_WAIT,  /* the rendering is on the queue on return */
};

/* A back buffer that the layer made. */
struct layer_buffer {
    IUnknown *texture; /* not referenced: it lives until the layer makes others, or is destroyed */
    /* Its image, if we may read that directly. It is in `layout` between submissions, and lives as long as
     * `keeper`, whose reference passes to the caller. */
    VkImage image;
    VkImageLayout layout;
    IUnknown *keeper;
};

struct layer_ops {
    void (*destroy)(struct layer *layer);
    /* As WrapImage, but the layer may choose another `info->layout`. */
    HRESULT (*wrap)(struct layer *layer, VkDxgiImageInfo *info, IUnknown **texture);
    /* With VKDXGI_LAYER_FIXED_BUFFER: copies or resolves a slice of `source`, in order with the rendering. */
    HRESULT (*copy)(struct layer *layer, IUnknown *destination, IUnknown *source, UINT slice);
    /* Sends the rendering so far to the Vulkan queue. `serial` counts up from 1, and repeats only with
     * LAYER_FLUSH_WAIT. `index` is the back buffer's. S_FALSE: it could not hold later rendering back. */
    HRESULT (*flush)(struct layer *layer, UINT64 serial, UINT index, enum layer_flush mode);
    /* These two guard the Vulkan queue. */
    void (*lock)(struct layer *layer);
    void (*unlock)(struct layer *layer);

    /* The rest are optional. */
    /* Comes first, once the device's functions are loaded. It may add to `info.flags`. */
    HRESULT (*configure)(struct layer *layer, const struct vulkan_device *vk);
    /* Drops what `wrap` gave. A layer has this if no reference of ours shows in its buffers' counts. */
    void (*drop)(struct layer *layer, IUnknown *texture);
    HRESULT (*status)(struct layer *layer);
    /* Returns once that flush has reached the queue; false if it never will. Called by our thread. */
    bool (*await)(struct layer *layer, UINT64 serial);
    /* Our work for that flush is on the queue, or never will be. `flush` may keep later rendering off the
     * queue until then. Called by our thread. */
    void (*release)(struct layer *layer, UINT64 serial);
    /* Makes the `count` buffers that the program sees, where wrapped images will not do. They replace the
     * ones before, unless it fails. Without VKDXGI_LAYER_FIXED_BUFFER, each must have an image. */
    HRESULT (*create_buffers)(struct layer *layer, const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count,
                              struct layer_buffer *buffers);
    /* Whether LAYER_FLUSH_HOLD suits the next frame. A layer that gives buffer 0's image has this. */
    bool (*can_hold)(struct layer *layer);
    void (*unbind)(struct layer *layer, IUnknown *buffer);
    /* Locks the program's device context around `copy`, `flush` and `unbind`, or unlocks it. */
    void (*lock_context)(struct layer *layer, bool locked);

    /* These two are for a layer whose queue the program can stall, so that Present must not wait for it. Its
     * `flush` always keeps later rendering off the queue until `release`. */
    void (*cancel)(struct layer *layer); /* ends every `await`, now and later */
    /* The queue that each buffer is presented from. NULL: all from the swap chain's own. */
    void (*set_queues)(struct layer *layer, IUnknown *const *queues, UINT count);
};

struct layer {
    const struct layer_ops *ops;
    const char *name; /* the presenter's */
    VkDxgiLayerInfo info;
};

static inline bool layer_can_stall(const struct layer *layer)
{
    return layer->ops->cancel;
}

static inline void layer_lock_context(struct layer *layer, bool locked)
{
    if (layer->ops->lock_context)
        layer->ops->lock_context(layer, locked);
}
