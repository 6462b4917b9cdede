#include "present/device/submission.h"

static VkResult create_semaphore(struct submission *submission)
{
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};

    return VULKAN_CREATE(&submission->gpu->vk, Semaphore, &info, &submission->acquired);
}

VkResult submission_init(struct submission *submission, struct gpu_context *gpu, struct layer *layer)
{
    const struct vulkan_device *vk = &gpu->vk;
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .queueFamilyIndex = gpu->queue_family};
    const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};

    *submission = (struct submission){.gpu = gpu, .layer = layer};
    VkResult result = VULKAN_CREATE(vk, CommandPool, &pool, &submission->pool);
    const VkCommandBufferAllocateInfo commands = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                                  .commandPool = submission->pool,
                                                  .commandBufferCount = 1};
    if (!result)
        result = vk->AllocateCommandBuffers(vk->device, &commands, &submission->commands);
    if (!result)
        result = VULKAN_CREATE(vk, Fence, &fence, &submission->fence);
    return result ? result : create_semaphore(submission);
}

void submission_destroy(struct submission *submission)
{
    if (!submission->gpu)
        return;
    const struct vulkan_device *vk = &submission->gpu->vk;

    submission_wait(submission, UINT64_MAX);
    vk->DestroySemaphore(vk->device, submission->acquired, NULL);
    vk->DestroyFence(vk->device, submission->fence, NULL);
    vk->DestroyCommandPool(vk->device, submission->pool, NULL);
    *submission = (struct submission){0};
}

VkResult submission_wait(struct submission *submission, uint64_t timeout)
{
    const struct vulkan_device *vk = &submission->gpu->vk;

    if (!submission->in_flight)
        return VK_SUCCESS;
    VkResult result = vk->WaitForFences(vk->device, 1, &submission->fence, VK_TRUE, timeout);
    /* The caller frees what the commands use, so a wait that ran out of memory is retried. */
    for (int tries = 0; result < VK_SUCCESS && result != VK_ERROR_DEVICE_LOST && tries < 100; tries++) {
        Sleep(1);
        result = vk->WaitForFences(vk->device, 1, &submission->fence, VK_TRUE, timeout);
    }
    submission->in_flight = result == VK_TIMEOUT;
    return result;
}

void submission_barrier(struct submission *submission)
{
    const VkMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};

    submission->gpu->vk.CmdPipelineBarrier(submission->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                           VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0,
                                           1, &barrier, 0, NULL, 0, NULL);
}

void submission_transition(struct submission *submission, VkImage image, VkImageLayout from, VkImageLayout to)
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

    submission->gpu->vk.CmdPipelineBarrier(submission->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                           VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1,
                                           &barrier);
}

void submission_clear(struct submission *submission, VkImage image)
{
    const VkImageLayout clearing = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

    submission_transition(submission, image, VK_IMAGE_LAYOUT_UNDEFINED, clearing);
    submission->gpu->vk.CmdClearColorImage(submission->commands, image, clearing, &(VkClearColorValue){0}, 1,
                                           &all);
}

void submission_copy(struct submission *submission, VkImage destination, const RECT *to, VkImage source,
                     POINT from)
{
    const VkImageCopy region = {
        .srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .srcOffset = {from.x, from.y, 0},
        .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .dstOffset = {to->left, to->top, 0},
        .extent = {to->right - to->left, to->bottom - to->top, 1},
    };

    submission->gpu->vk.CmdCopyImage(submission->commands, source, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                     destination, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
}

VkResult submission_begin(struct submission *submission)
{
    const struct vulkan_device *vk = &submission->gpu->vk;
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    VkResult result = submission_wait(submission, UINT64_MAX);

    /* A failure left the semaphore signalled. Its swap chain is gone by now, so it can be replaced. */
    if (!result && submission->acquiring) {
        vk->DestroySemaphore(vk->device, submission->acquired, NULL);
        result = create_semaphore(submission);
        submission->acquiring = result != VK_SUCCESS;
    }
    if (!result)
        result = vk->ResetCommandPool(vk->device, submission->pool, 0);
    if (!result)
        result = vk->BeginCommandBuffer(submission->commands, &begin);
    submission->recording = !result;
    return result;
}

VkResult submission_submit_locked(struct submission *submission, VkSemaphore signal)
{
    const struct vulkan_device *vk = &submission->gpu->vk;
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = submission->acquiring,
                                 .pWaitSemaphores = &submission->acquired,
                                 .pWaitDstStageMask = &stage,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &submission->commands,
                                 .signalSemaphoreCount = signal != VK_NULL_HANDLE,
                                 .pSignalSemaphores = &signal};
    VkResult result = vk->EndCommandBuffer(submission->commands);

    submission->recording = false;
    if (!result)
        result = vk->ResetFences(vk->device, 1, &submission->fence);
    if (result)
        return result;
    result = vk->QueueSubmit(submission->gpu->queue, 1, &submit, submission->fence);
    if (!result) {
        submission->in_flight = true;
        submission->acquiring = false;
    }
    return result;
}

VkResult submission_submit(struct submission *submission)
{
    submission->layer->ops->lock(submission->layer);
    const VkResult result = submission_submit_locked(submission, VK_NULL_HANDLE);
    submission->layer->ops->unlock(submission->layer);
    return result;
}
