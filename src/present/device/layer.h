/* The seam under our Vulkan presenter: what it needs from a Direct3D layer. It is include/vkdxgi/layer.h's
 * IVkDxgiLayer, with the additions that DXVK and vkd3d need. */
#pragma once

#include <vkdxgi/layer.h>

#include "present/frame/frame.h"
#include "vulkan/device.h"

/* Beside the public VkDxgiLayerFlags: the device accepts VkImageFormatListCreateInfo. */
#define LAYER_FORMAT_LISTS 0x80000000U
#define LAYER_4444_FORMATS 0x40000000U /* and Vulkan 1.3's formats of 4 bits a channel */

struct layer;

struct layer_ops {
    void (*destroy)(struct layer *layer);
    /* As WrapImage, but the layer may choose another `info->layout`. */
    HRESULT (*wrap)(struct layer *layer, VkDxgiImageInfo *info, IUnknown **texture);
    /* With VKDXGI_LAYER_FIXED_BUFFER: copies or resolves one slice of `source`, in order with the rendering.
     */
    HRESULT (*copy)(struct layer *layer, IUnknown *destination, IUnknown *source, UINT slice);
    /* Sends the rendering so far on its way to the queue. Unless the layer has `await`, or if `wait` is set,
     * it is there on return. `serial` counts up from 1; it repeats only with `wait`. `index` is the buffer's.
     */
    HRESULT (*flush)(struct layer *layer, UINT64 serial, UINT index, bool wait);
    void (*lock)(struct layer *layer);
    void (*unlock)(struct layer *layer);

    /* The rest are optional. */
    /* Drops what `wrap` gave. A layer has this if no reference of ours shows in its buffers' counts. */
    void (*drop)(struct layer *layer, IUnknown *texture);
    HRESULT (*status)(struct layer *layer);
    /* Returns once that flush has reached the queue; false if it never will. Called by our thread. */
    bool (*await)(struct layer *layer, UINT64 serial);
    /* Our work for that flush is on the queue, or never will be. `flush` may keep later rendering off the
     * queue until then. Called by our thread. */
    void (*release)(struct layer *layer, UINT64 serial);
    /* Makes the `count` buffers that the program sees, where wrapped images will not do. They stay
     * the layer's, and replace the ones before.  */
    HRESULT (*create_buffers)(struct layer *layer, const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count,
                              IUnknown **buffers);
    void (*unbind)(struct layer *layer, IUnknown *buffer);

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
