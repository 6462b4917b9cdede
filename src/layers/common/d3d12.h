/* What our presenter does alike on vkd3d and vkd3d-proton: ordering its work on a Direct3D 12 queue.
 *
 * Such a queue may hold work back until the program signals a fence, so Present cannot wait for it. Each
 * frame is bracketed on that queue instead. It first tells our submitter thread that the rendering is on the
 * Vulkan queue, and then waits for the fence `released`, which that thread signals once its own work is
 * submitted. So the present is never queued behind the next frame's rendering.
 *
 * The submitter is told by a marker, or by a fence that the layer signals on the CPU. Failing those it waits
 * for the GPU to signal `ready`, and the GPU then idles until the next frame is let through. */
#pragma once

#include "present/device/layer.h"

#include <d3d12.h>

#include "layers/common/marker.h"

/* What outlives the layer for as long as a fence refers to it. It may be the start of a larger block. */
struct d3d12_progress {
    struct marker_pool markers;
    HANDLE event;          /* set when `ready` or `passed` moves */
    _Atomic UINT64 passed; /* the last frame whose marker was released */
};

struct d3d12_layer {
    struct layer base;
    /* The swap chain's reference keeps these two. */
    ID3D12CommandQueue *queue;
    ID3D12Device *device;
    /* Has `queue` signal `ready` for that frame, and perhaps sends a marker. */
    HRESULT (*announce)(struct d3d12_layer *layer, ID3D12CommandQueue *queue, UINT64 serial);

    struct d3d12_progress *progress;
    ID3D12Fence *ready, *released;
    volatile LONG cancelled;
    ID3D12CommandQueue *queues[DXGI_MAX_SWAP_CHAIN_BUFFERS]; /* ResizeBuffers1's; referenced */
    UINT queue_count;
    const ID3D12CommandQueue *last_queue;
};

/* The queue and its device, without references; false if `object` is not a Direct3D 12 queue. */
bool d3d12_find_device(IUnknown *object, ID3D12CommandQueue **queue, ID3D12Device **device);

/* The DLL with that code, and the one that implements the queue; or NULL. */
HMODULE d3d12_module_at(const void *code);
HMODULE d3d12_queue_module(ID3D12CommandQueue *queue);

/* The caller has filled in the members up to `announce`. `progress` gets `progress_size` bytes of zeros.
 * After a failure, call d3d12_layer_finish too. */
HRESULT d3d12_layer_init(struct d3d12_layer *layer, size_t progress_size);
void d3d12_layer_finish(struct d3d12_layer *layer);

/* Queues a marker on the swap chain's own queue, as a wait that is over at once. It returns the fence that
 * carries the marker, or NULL. The marker comes once the caller has released that fence too. */
ID3D12Fence *d3d12_send_marker(struct d3d12_layer *layer, UINT64 serial);
/* The two functions of `progress->markers`, for a layer that replaces them to call. */
void d3d12_progress_pass(struct marker_pool *markers, UINT64 serial);
void d3d12_progress_free(struct marker_pool *markers);

/* These are layer_ops. */
HRESULT d3d12_flush(struct layer *base, UINT64 serial, UINT index, enum layer_flush mode);
HRESULT d3d12_status(struct layer *base);
bool d3d12_await(struct layer *base, UINT64 serial);
void d3d12_release(struct layer *base, UINT64 serial);
void d3d12_cancel(struct layer *base);
void d3d12_set_queues(struct layer *base, IUnknown *const *queues, UINT count);
