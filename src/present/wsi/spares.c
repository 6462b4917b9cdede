#include "present/wsi/spares.h"

#include <string.h>

#include "base/clock.h"

#define PENDING_TIMEOUT (250 * NS_PER_MS) /* a hidden window's image may never come free */
/* Some drivers signal the fence of a free image from a thread, a moment after the acquire. */
#define SIGNAL_TIME (NS_PER_MS / 2)

void spares_destroy(struct spares *spares, const struct gpu_context *gpu)
{
    const struct vulkan_device *vk = &gpu->vk;

    if (spares->pending)
        vk->WaitForFences(vk->device, 1, &spares->fence, VK_TRUE, PENDING_TIMEOUT);
    if (spares->fence)
        vk->DestroyFence(vk->device, spares->fence, NULL);
    *spares = (struct spares){0};
}

static void note_free(struct spares *spares)
{
    const uint64_t id = spares->present_ids[spares->indices[spares->count++]];
    const int64_t now = clock_now();

    spares->pending = false;
    spares->copies |= id && id == spares->last_id;
    if (!id)
        return;
    spares->shown_id = MAX(spares->shown_id, id - 1);
    while (spares->shown_id < id + !spares->copies)
        spares->shown_at[++spares->shown_id % WSI_MAX_IMAGES] = now;
}

/* Some drivers block in the acquire, and others return at once and signal the fence later. */
static VkResult acquire_one(struct spares *spares, const struct vulkan_device *vk, VkSwapchainKHR swapchain,
                            uint64_t timeout)
{
    const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkResult acquired = VK_SUCCESS;

    if (!spares->pending) {
        acquired = spares->fence ? vk->ResetFences(vk->device, 1, &spares->fence)
                                 : VULKAN_CREATE(vk, Fence, &info, &spares->fence);
        if (!acquired)
            acquired = vk->AcquireNextImageKHR(vk->device, swapchain, timeout, VK_NULL_HANDLE, spares->fence,
                                               &spares->indices[spares->count]);
        if (acquired && acquired != VK_SUBOPTIMAL_KHR)
            return acquired == VK_NOT_READY ? VK_TIMEOUT : acquired;
        spares->pending = true;
        spares->acquisitions++;
        timeout = MAX(timeout, SIGNAL_TIME);
    }

    const VkResult waited = vk->WaitForFences(vk->device, 1, &spares->fence, VK_TRUE, timeout);
    if (waited)
        return waited;
    note_free(spares);
    return acquired;
}

VkResult spares_collect(struct spares *spares, const struct gpu_context *gpu, VkSwapchainKHR swapchain,
                        uint32_t image_count, uint64_t timeout)
{
    VkResult best = VK_SUCCESS;

    while (spares->count < image_count && !(spares->refused && spares->count)) {
        const VkResult result = acquire_one(spares, &gpu->vk, swapchain, spares->count ? 0 : timeout);

        if (result == VK_TIMEOUT)
            break;
        if (result < VK_SUCCESS)
            return result;
        best = MAX(best, result);
    }
    /* All but one of a new swap chain's images are free at once. */
    spares->refused |= spares->last_id && !spares->pending && spares->acquisitions < image_count;
    return spares->count ? best : VK_TIMEOUT;
}

uint32_t spares_take(struct spares *spares)
{
    const uint32_t index = spares->indices[0];

    memmove(spares->indices, spares->indices + 1, spares->count-- * sizeof(*spares->indices));
    return index;
}

void spares_note_present(struct spares *spares, uint32_t index, uint64_t id)
{
    spares->present_ids[index] = spares->last_id = id;
}

int64_t spares_shown_at(const struct spares *spares, uint64_t id)
{
    return id <= spares->shown_id ? spares->shown_at[id % WSI_MAX_IMAGES] : 0;
}
