#include "present/batch.h"

static VkResult create_semaphore(struct batch *batch)
{
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};

    return VULKAN_CREATE(&batch->gpu->vk, Semaphore, &info, &batch->acquired);
}

VkResult batch_init(struct batch *batch, struct gpu_context *gpu, struct layer *layer)
{
    const struct vulkan_device *vk = &gpu->vk;
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .queueFamilyIndex = gpu->queue_family};
    const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};

    *batch = (struct batch){.gpu = gpu, .layer = layer};
    VkResult result = VULKAN_CREATE(vk, CommandPool, &pool, &batch->pool);
    const VkCommandBufferAllocateInfo commands = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                                  .commandPool = batch->pool,
                                                  .commandBufferCount = 1};
    if (!result)
        result = vk->AllocateCommandBuffers(vk->device, &commands, &batch->commands);
    if (!result)
        result = VULKAN_CREATE(vk, Fence, &fence, &batch->fence);
    return result ? result : create_semaphore(batch);
}

void batch_destroy(struct batch *batch)
{
    if (!batch->gpu)
        return;
    const struct vulkan_device *vk = &batch->gpu->vk;

    batch_wait(batch, UINT64_MAX);
    vk->DestroySemaphore(vk->device, batch->acquired, NULL);
    vk->DestroyFence(vk->device, batch->fence, NULL);
    vk->DestroyCommandPool(vk->device, batch->pool, NULL);
    *batch = (struct batch){0};
}

VkResult batch_wait(struct batch *batch, uint64_t timeout)
{
    const struct vulkan_device *vk = &batch->gpu->vk;

    if (!batch->in_flight)
        return VK_SUCCESS;
    VkResult result = vk->WaitForFences(vk->device, 1, &batch->fence, VK_TRUE, timeout);
    /* What the commands use is freed next, so a wait that failed for want of memory is worth another try. */
    for (int tries = 0; result < VK_SUCCESS && result != VK_ERROR_DEVICE_LOST && tries < 100; tries++) {
        Sleep(1);
        result = vk->WaitForFences(vk->device, 1, &batch->fence, VK_TRUE, timeout);
    }
    batch->in_flight = result == VK_TIMEOUT;
    return result;
}

void batch_barrier(struct batch *batch)
{
    const VkMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};

    batch->gpu->vk.CmdPipelineBarrier(batch->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                      VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                                      &barrier, 0, NULL, 0, NULL);
}

void batch_transition(struct batch *batch, VkImage image, VkImageLayout from, VkImageLayout to)
{
    const VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };

    batch->gpu->vk.CmdPipelineBarrier(batch->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                      VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
}

void batch_clear(struct batch *batch, VkImage image)
{
    const VkImageLayout clearing = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

    batch_transition(batch, image, VK_IMAGE_LAYOUT_UNDEFINED, clearing);
    batch->gpu->vk.CmdClearColorImage(batch->commands, image, clearing, &(VkClearColorValue){0}, 1, &all);
}

void batch_copy(struct batch *batch, VkImage destination, const RECT *to, VkImage source, POINT from)
{
    const VkImageCopy region = {
        .srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .srcOffset = {from.x, from.y, 0},
        .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .dstOffset = {to->left, to->top, 0},
        .extent = {to->right - to->left, to->bottom - to->top, 1},
    };

    batch->gpu->vk.CmdCopyImage(batch->commands, source, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, destination,
                                VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
}

VkResult batch_begin(struct batch *batch)
{
    const struct vulkan_device *vk = &batch->gpu->vk;
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    VkResult result = batch_wait(batch, UINT64_MAX);

    /* A failure left the semaphore signalled. Its swap chain is gone by now, so it can be replaced. */
    if (!result && batch->acquiring) {
        vk->DestroySemaphore(vk->device, batch->acquired, NULL);
        result = create_semaphore(batch);
        batch->acquiring = result != VK_SUCCESS;
    }
    if (!result)
        result = vk->ResetCommandPool(vk->device, batch->pool, 0);
    if (!result)
        result = vk->BeginCommandBuffer(batch->commands, &begin);
    batch->recording = !result;
    return result;
}

VkResult batch_submit_locked(struct batch *batch, VkSemaphore signal)
{
    const struct vulkan_device *vk = &batch->gpu->vk;
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = batch->acquiring,
                                 .pWaitSemaphores = &batch->acquired,
                                 .pWaitDstStageMask = &stage,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &batch->commands,
                                 .signalSemaphoreCount = signal != VK_NULL_HANDLE,
                                 .pSignalSemaphores = &signal};
    VkResult result = vk->EndCommandBuffer(batch->commands);

    batch->recording = false;
    if (!result)
        result = vk->ResetFences(vk->device, 1, &batch->fence);
    if (result)
        return result;
    result = vk->QueueSubmit(batch->gpu->queue, 1, &submit, batch->fence);
    if (!result) {
        batch->in_flight = true;
        batch->acquiring = false;
    }
    return result;
}

VkResult batch_submit(struct batch *batch)
{
    batch->layer->ops->lock(batch->layer);
    const VkResult result = batch_submit_locked(batch, VK_NULL_HANDLE);
    batch->layer->ops->unlock(batch->layer);
    return result;
}
