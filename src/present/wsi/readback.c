#include "present/wsi/readback.h"

static VkResult create_image(struct readback *readback, const struct vulkan_device *vk)
{
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = READBACK_FORMAT,
        .extent = {readback->size.cx, readback->size.cy, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                 VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    VkMemoryRequirements requirements;
    VkResult result = VULKAN_CREATE(vk, Image, &info, &readback->image);

    if (result)
        return result;
    vk->GetImageMemoryRequirements(vk->device, readback->image, &requirements);
    result = vulkan_allocate(vk, &requirements, 0, &readback->image_memory);
    return result ? result : vk->BindImageMemory(vk->device, readback->image, readback->image_memory, 0);
}

/* The CPU reads uncached memory, and above all the card's own, tens of times more slowly. */
static VkMemoryPropertyFlags readable_memory(const struct vulkan_device *vk, uint32_t allowed_types)
{
    const VkMemoryPropertyFlags host =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkMemoryPropertyFlags cached = host | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;

    for (uint32_t i = 0; i < vk->memory.memoryTypeCount; i++) {
        if (allowed_types & 1U << i && (vk->memory.memoryTypes[i].propertyFlags & cached) == cached)
            return cached;
    }
    return host;
}

static VkResult create_buffer(struct readback *readback, const struct vulkan_device *vk)
{
    const VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = 4ULL * readback->size.cx * readback->size.cy,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkMemoryRequirements requirements;
    VkResult result = VULKAN_CREATE(vk, Buffer, &info, &readback->buffer);

    if (result)
        return result;
    vk->GetBufferMemoryRequirements(vk->device, readback->buffer, &requirements);
    result = vulkan_allocate(vk, &requirements, readable_memory(vk, requirements.memoryTypeBits),
                             &readback->buffer_memory);
    if (!result)
        result = vk->BindBufferMemory(vk->device, readback->buffer, readback->buffer_memory, 0);
    if (!result)
        result = vk->MapMemory(vk->device, readback->buffer_memory, 0, VK_WHOLE_SIZE, 0, &readback->pixels);
    return result;
}

VkResult readback_create(struct readback *readback, struct gpu_context *gpu, SIZE size)
{
    const VkPhysicalDeviceLimits *limits = &gpu->vk.properties.limits;

    *readback = (struct readback){.size = {(LONG)MIN((uint32_t)size.cx, limits->maxFramebufferWidth),
                                           (LONG)MIN((uint32_t)size.cy, limits->maxFramebufferHeight)}};
    const VkResult result = create_image(readback, &gpu->vk);
    return result ? result : create_buffer(readback, &gpu->vk);
}

void readback_destroy(struct readback *readback, struct gpu_context *gpu)
{
    const struct vulkan_device *vk = &gpu->vk;

    vk->DestroyImage(vk->device, readback->image, NULL);
    vk->FreeMemory(vk->device, readback->image_memory, NULL);
    vk->DestroyBuffer(vk->device, readback->buffer, NULL);
    vk->FreeMemory(vk->device, readback->buffer_memory, NULL);
    *readback = (struct readback){0};
}

VkResult readback_read(struct readback *readback, struct submission *submission)
{
    const VkBufferImageCopy whole = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                     .imageExtent = {readback->size.cx, readback->size.cy, 1}};

    submission->gpu->vk.CmdCopyImageToBuffer(submission->commands, readback->image, READBACK_LAYOUT,
                                             readback->buffer, 1, &whole);
    submission_barrier(submission);
    const VkResult result = submission_submit(submission);
    return result ? result : submission_wait(submission, UINT64_MAX);
}
