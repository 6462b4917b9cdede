/* Markers on a vkd3d that lacks vkd3d_queue_signal_on_cpu: that of Wine 10.0 and earlier.
 *
 * There the fence that carries a marker has a VkSemaphore, which vkd3d destroys straight after releasing the
 * marker, although the submission that waits on it is still pending. So the marker's release blocks until the
 * GPU has passed that submission. To keep this off the threads that matter, we hold the fence until the frame
 * is due and then release it on a thread of the pool. Only if the program has stalled its queue does the
 * release fall to the thread that ends the stall. */
#pragma once

#include "layers/wine/vkd3d_exports.h"

/* The layer's `progress`. */
struct vkd3d_progress {
    struct d3d12_progress base;
    ID3D12CommandQueue *queue; /* not referenced: it holds the markers */
    struct vkd3d_exports api;
    struct vulkan_device vk;
    SRWLOCK lock; /* for the fence */
    VkFence fence;
};

/* All zeros sends none. */
struct vkd3d_markers {
    PTP_WORK work;
    void *volatile fences[DXGI_MAX_SWAP_CHAIN_BUFFERS]; /* ID3D12Fence, by serial; referenced */
    _Atomic UINT64 due;
};

HRESULT vkd3d_markers_init(struct vkd3d_markers *markers, struct d3d12_layer *layer,
                           const struct vkd3d_exports *api, const struct vulkan_device *vk);
void vkd3d_markers_finish(struct vkd3d_markers *markers);

void vkd3d_markers_send(struct vkd3d_markers *markers, struct d3d12_layer *layer, UINT64 serial);
/* Call it when the frames before that one have been released. */
void vkd3d_markers_expect(struct vkd3d_markers *markers, UINT64 serial);
