#include "present/paint/swizzle.h"

/* Below this, the extra submission costs more than the shader. */
#define MIN_PIXELS (512 * 384)

bool swizzle_suits(const struct gpu_context *gpu, const struct image *image, VkFormat destination, SIZE size)
{
    return gpu->is_cpu && image->format->raw == VK_FORMAT_R8G8B8A8_UNORM &&
           destination == VK_FORMAT_B8G8R8A8_UNORM && size.cx * size.cy >= MIN_PIXELS;
}

static void swap_red_and_blue(uint32_t *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t red_and_blue = pixels[i] & 0x00ff00ff;

        pixels[i] = (pixels[i] & 0xff00ff00) | red_and_blue << 16 | red_and_blue >> 16;
    }
}

static VkResult read_back(struct submission *submission, const struct gpu_buffer *buffer,
                          const struct image *image, const VkBufferImageCopy *region)
{
    const VkImageLayout reading = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;

    submission_barrier(submission);
    submission_transition(submission, image->handle, image->layout, reading);
    submission->gpu->vk.CmdCopyImageToBuffer(submission->commands, image->handle, reading, buffer->handle, 1,
                                             region);
    submission_transition(submission, image->handle, reading, image->layout);
    submission_barrier(submission);

    return submission_submit(submission);
}

VkResult swizzle_record(struct submission *submission, struct gpu_buffer *buffer, const struct image *image,
                        const RECT *source, VkImage destination)
{
    VkBufferImageCopy region = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageOffset = {source->left, source->top, 0},
        .imageExtent = {source->right - source->left, source->bottom - source->top, 1},
    };
    const size_t pixels = (size_t)region.imageExtent.width * region.imageExtent.height;
    VkResult result = VK_SUCCESS;

    /* The size changes only with a new VkSwapchainKHR, so no frame in flight uses the old buffer. */
    if (buffer->size != pixels * sizeof(uint32_t)) {
        gpu_buffer_destroy(submission->gpu, buffer);
        result = gpu_buffer_create(submission->gpu, pixels * sizeof(uint32_t), true, buffer);
    }
    if (!result)
        result = read_back(submission, buffer, image, &region);
    if (!result)
        result = submission_begin(submission);
    if (result)
        return result;

    swap_red_and_blue(buffer->mapped, pixels);
    region.imageOffset = (VkOffset3D){0};
    submission_transition(submission, destination, VK_IMAGE_LAYOUT_UNDEFINED,
                          VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    submission->gpu->vk.CmdCopyBufferToImage(submission->commands, buffer->handle, destination,
                                             VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    return VK_SUCCESS;
}
