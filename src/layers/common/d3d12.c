#include "layers/common/d3d12.h"

#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"

#define STATUS_POLL_MS 500

static struct d3d12_layer *from_base(struct layer *base)
{
    return CONTAINER_OF(base, struct d3d12_layer, base);
}

bool d3d12_find_device(IUnknown *object, ID3D12CommandQueue **queue, ID3D12Device **device)
{
    *queue = com_peek(object, &IID_ID3D12CommandQueue);
    if (!*queue || FAILED(ID3D12CommandQueue_GetDevice(*queue, &IID_ID3D12Device, (void **)device)))
        return false;
    com_release(*device);
    return true;
}

HMODULE d3d12_module_at(const void *code)
{
    HMODULE module = NULL;

    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       code, &module);
    return module;
}

HMODULE d3d12_queue_module(ID3D12CommandQueue *queue)
{
    return d3d12_module_at((const void *)queue->lpVtbl->GetClockCalibration); /* no overlay hooks this one */
}

void d3d12_progress_pass(struct marker_pool *markers, UINT64 serial)
{
    struct d3d12_progress *progress = CONTAINER_OF(markers, struct d3d12_progress, markers);

    if (serial > progress->passed)
        progress->passed = serial;
    SetEvent(progress->event);
}

void d3d12_progress_free(struct marker_pool *markers)
{
    struct d3d12_progress *progress = CONTAINER_OF(markers, struct d3d12_progress, markers);

    if (progress->event)
        CloseHandle(progress->event);
    free(progress);
}

static HRESULT create_fence(struct d3d12_layer *layer, ID3D12Fence **fence)
{
    const HRESULT hr =
        ID3D12Device_CreateFence(layer->device, 0, D3D12_FENCE_FLAG_NONE, &IID_ID3D12Fence, (void **)fence);

    if (FAILED(hr))
        *fence = NULL;
    return hr;
}

HRESULT d3d12_layer_init(struct d3d12_layer *layer, size_t progress_size)
{
    struct d3d12_progress *progress = calloc(1, progress_size);

    layer->last_queue = layer->queue;
    layer->progress = progress;
    if (!progress)
        return refuse(E_OUTOFMEMORY, "no memory for the layer");
    progress->markers =
        (struct marker_pool){.refs = 1, .passed = d3d12_progress_pass, .destroy = d3d12_progress_free};
    progress->event = CreateEventW(NULL, FALSE, FALSE, NULL);

    HRESULT hr = progress->event ? create_fence(layer, &layer->ready) : E_OUTOFMEMORY;
    /* The fence may set the event for as long as it lives, so it keeps the event open. */
    if (SUCCEEDED(hr))
        hr = ID3D12Fence_SetPrivateDataInterface(layer->ready, &marker_guid,
                                                 marker_prepare(&progress->markers, 0));
    if (SUCCEEDED(hr))
        hr = create_fence(layer, &layer->released);
    return FAILED(hr) ? refuse(hr, "the layer made no fence") : S_OK;
}

void d3d12_layer_finish(struct d3d12_layer *layer)
{
    d3d12_set_queues(&layer->base, NULL, 0);
    if (layer->progress)
        marker_pool_release(&layer->progress->markers);
    com_release(layer->ready);
    com_release(layer->released);
}

ID3D12Fence *d3d12_send_marker(struct d3d12_layer *layer, UINT64 serial)
{
    IUnknown *marker = marker_prepare(&layer->progress->markers, serial);
    ID3D12Fence *fence;

    if (!marker || FAILED(create_fence(layer, &fence)))
        return NULL;
    /* The fence is signalled only afterwards, so that the layer cannot leave the wait out. */
    if (SUCCEEDED(ID3D12CommandQueue_Wait(layer->queue, fence, 1)))
        ID3D12Fence_SetPrivateDataInterface(fence, &marker_guid, marker);
    ID3D12Fence_Signal(fence, 1);
    return fence;
}

HRESULT d3d12_flush(struct layer *base, UINT64 serial, UINT index, enum layer_flush mode)
{
    struct d3d12_layer *layer = from_base(base);
    ID3D12CommandQueue *queue = index < layer->queue_count ? layer->queues[index] : layer->queue;
    /* The last frame may have been on another queue, and `ready` must only rise. */
    HRESULT hr =
        queue == layer->last_queue ? S_OK : ID3D12CommandQueue_Wait(queue, layer->released, serial - 1);

    if (SUCCEEDED(hr))
        hr = layer->announce(layer, queue, serial);
    if (FAILED(hr))
        return hr;
    layer->last_queue = queue;
    if (FAILED(ID3D12CommandQueue_Wait(queue, layer->released, serial)))
        log_warn("the queue cannot wait for frame %llu, which may show later drawing", serial);
    return S_OK;
}

HRESULT d3d12_status(struct layer *base)
{
    return ID3D12Device_GetDeviceRemovedReason(from_base(base)->device);
}

static bool is_submitted(struct d3d12_layer *layer, UINT64 serial)
{
    return layer->progress->passed >= serial || ID3D12Fence_GetCompletedValue(layer->ready) >= serial;
}

bool d3d12_await(struct layer *base, UINT64 serial)
{
    struct d3d12_layer *layer = from_base(base);
    HANDLE event = layer->progress->event;

    if (!layer->cancelled && !is_submitted(layer, serial))
        ID3D12Fence_SetEventOnCompletion(layer->ready, serial, event);
    while (!layer->cancelled && !is_submitted(layer, serial)) {
        if (WaitForSingleObject(event, STATUS_POLL_MS) != WAIT_OBJECT_0 && FAILED(d3d12_status(base)))
            return false;
    }
    return !layer->cancelled;
}

void d3d12_release(struct layer *base, UINT64 serial)
{
    ID3D12Fence_Signal(from_base(base)->released, serial);
}

void d3d12_cancel(struct layer *base)
{
    InterlockedExchange(&from_base(base)->cancelled, TRUE);
    SetEvent(from_base(base)->progress->event);
}

void d3d12_set_queues(struct layer *base, IUnknown *const *queues, UINT count)
{
    struct d3d12_layer *layer = from_base(base);

    while (layer->queue_count)
        com_release(layer->queues[--layer->queue_count]);
    for (UINT i = 0; queues && i < count; i++) {
        if (SUCCEEDED(IUnknown_QueryInterface(queues[i], &IID_ID3D12CommandQueue,
                                              (void **)&layer->queues[layer->queue_count])))
            layer->queue_count++;
    }
}
