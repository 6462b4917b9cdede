#include "layers/wine/vkd3d_markers.h"

#include "base/com.h"
#include "base/log.h"

static struct vkd3d_progress *from_pool(struct marker_pool *pool)
{
    return CONTAINER_OF(pool, struct vkd3d_progress, base.markers);
}

static void pass_and_wait(struct marker_pool *pool, UINT64 serial)
{
    struct vkd3d_progress *progress = from_pool(pool);
    const struct vulkan_device *vk = &progress->vk;

    if (!serial) /* the marker on `ready`, which is never queued */
        return;
    AcquireSRWLockExclusive(&progress->lock);
    VkQueue queue = progress->api.acquire_vk_queue(progress->queue);
    const bool fenced = !vk->ResetFences(vk->device, 1, &progress->fence) &&
                        !vk->QueueSubmit(queue, 0, NULL, progress->fence);
    progress->api.release_vk_queue(progress->queue);

    /* A fence that the program has released may have lost its semaphore in the same way. A CPU driver's
     * thread has yet to read that, and crashes if our frame has reused the memory. */
    const bool is_cpu = vk->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    if (!is_cpu)
        d3d12_progress_pass(pool, serial);
    if (!fenced || vk->WaitForFences(vk->device, 1, &progress->fence, VK_TRUE, UINT64_MAX)) {
        vk->QueueWaitIdle(progress->api.acquire_vk_queue(progress->queue));
        progress->api.release_vk_queue(progress->queue);
    }
    if (is_cpu)
        d3d12_progress_pass(pool, serial);
    ReleaseSRWLockExclusive(&progress->lock);
}

static void free_progress(struct marker_pool *pool)
{
    struct vkd3d_progress *progress = from_pool(pool);

    progress->vk.DestroyFence(progress->vk.device, progress->fence, NULL);
    d3d12_progress_free(pool);
}

static void replace_fence(struct vkd3d_markers *markers, UINT64 serial, ID3D12Fence *fence)
{
    com_release(InterlockedExchangePointer(&markers->fences[serial % COUNT_OF(markers->fences)], fence));
}

static void CALLBACK release_due_fence(PTP_CALLBACK_INSTANCE instance, void *context, PTP_WORK work)
{
    struct vkd3d_markers *markers = context;

    replace_fence(markers, markers->due, NULL);
}

HRESULT vkd3d_markers_init(struct vkd3d_markers *markers, struct d3d12_layer *layer,
                           const struct vkd3d_exports *api, const struct vulkan_device *vk)
{
    const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    struct vkd3d_progress *progress = from_pool(&layer->progress->markers);
    const VkResult result = VULKAN_CREATE(vk, Fence, &info, &progress->fence);

    if (result)
        return vulkan_hresult(result, "making a fence");
    progress->queue = layer->queue;
    progress->api = *api;
    progress->vk = *vk;
    progress->base.markers.passed = pass_and_wait;
    progress->base.markers.destroy = free_progress;
    markers->work = CreateThreadpoolWork(release_due_fence, markers, NULL);
    return markers->work ? S_OK : refuse(E_OUTOFMEMORY, "no memory for a work item");
}

void vkd3d_markers_finish(struct vkd3d_markers *markers)
{
    if (!markers->work)
        return;
    WaitForThreadpoolWorkCallbacks(markers->work, TRUE);
    CloseThreadpoolWork(markers->work);
    for (size_t i = 0; i < COUNT_OF(markers->fences); i++)
        replace_fence(markers, i, NULL);
}

void vkd3d_markers_send(struct vkd3d_markers *markers, struct d3d12_layer *layer, UINT64 serial)
{
    replace_fence(markers, serial, d3d12_send_marker(layer, serial));
}

void vkd3d_markers_expect(struct vkd3d_markers *markers, UINT64 serial)
{
    markers->due = serial;
    if (markers->work)
        SubmitThreadpoolWork(markers->work);
}
