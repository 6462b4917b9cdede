#include "present/swizzle.h"

#include "present/fault_in.h"

/* Below this, the extra submission costs more than the shader. */
#define MIN_PIXELS (512 * 384)

bool swizzle_suits(const struct gpu_context *gpu, const struct image *image, VkFormat target, SIZE size)
{
    return gpu->is_cpu && image->format->raw == VK_FORMAT_R8G8B8A8_UNORM &&
           target == VK_FORMAT_B8G8R8A8_UNORM && size.cx * size.cy >= MIN_PIXELS;
}

static void swap_red_and_blue(uint32_t *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t red_and_blue = pixels[i] & 0x00ff00ff;

        pixels[i] = (pixels[i] & 0xff00ff00) | red_and_blue << 16 | red_and_blue >> 16;
    }
}

static VkResult read_back(struct batch *batch, const struct gpu_buffer *buffer, const struct image *image,
                          const VkBufferImageCopy *region)
{
    const VkImageLayout reading = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;

    batch_barrier(batch);
    batch_transition(batch, image->handle, image->layout, reading);
    batch->gpu->vk.CmdCopyImageToBuffer(batch->commands, image->handle, reading, buffer->handle, 1, region);
    batch_transition(batch, image->handle, reading, image->layout);
    batch_barrier(batch);

    return batch_submit(batch);
}

VkResult swizzle_record(struct batch *batch, struct gpu_buffer *buffer, const struct image *image,
                        const RECT *source, VkImage target)
{
    VkBufferImageCopy region = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageOffset = {source->left, source->top, 0},
        .imageExtent = {source->right - source->left, source->bottom - source->top, 1},
    };
    const size_t pixels = (size_t)region.imageExtent.width * region.imageExtent.height;
    VkResult result = VK_SUCCESS;

    /* Another size means another swap chain, so the old buffer is no longer in use. */
    const bool fresh = buffer->size != pixels * sizeof(uint32_t);
    if (fresh) {
        gpu_buffer_destroy(batch->gpu, buffer);
        result = gpu_buffer_create(batch->gpu, pixels * sizeof(uint32_t), true, buffer);
    }
    /* The driver faults a new swap chain's image in, while this thread does the same for the buffer. */
    if (!result && fresh)
        batch_clear(batch, target);
    if (!result)
        result = read_back(batch, buffer, image, &region);
    if (!result && fresh)
        fault_in_mapped(buffer->mapped, buffer->size);
    if (!result)
        result = batch_begin(batch);
    if (result)
        return result;

    swap_red_and_blue(buffer->mapped, pixels);
    region.imageOffset = (VkOffset3D){0};
    batch_transition(batch, target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    batch->gpu->vk.CmdCopyBufferToImage(batch->commands, buffer->handle, target,
                                        VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    return VK_SUCCESS;
}
