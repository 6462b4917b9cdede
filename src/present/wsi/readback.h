/* What stands in for a Vulkan swap chain where a window has none: an image to paint, and memory that the CPU
 * reads it from. */
#pragma once

#include "present/device/submission.h"

#define READBACK_FORMAT VK_FORMAT_B8G8R8A8_UNORM /* as GDI's bitmaps */
#define READBACK_LAYOUT VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL

struct readback {
    SIZE size;
    VkImage image;
    VkDeviceMemory image_memory;
    VkBuffer buffer;
    VkDeviceMemory buffer_memory;
    void *pixels;
};

/* After a failure, readback_destroy is still due. It also accepts all zeros. */
VkResult readback_create(struct readback *readback, struct gpu_context *gpu, SIZE size);
void readback_destroy(struct readback *readback, struct gpu_context *gpu);

/* Submits the commands, which leave the image in READBACK_LAYOUT, and waits until `pixels` has it. */
VkResult readback_read(struct readback *readback, struct submission *submission);
