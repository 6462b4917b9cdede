/* Tells when presents reach the screen on a device without VK_KHR_present_wait, such as Wine's Direct3D 12.
 *
 * The window system gives an image back when the next present has replaced it on the screen. So we acquire
 * each image as soon as it is free, note the time, and keep it as a spare for a later frame. Vulkan allows
 * holding more images than it promises, if no wait for one is infinite. All zeros is a new swap chain's. */
#pragma once

#include "present/device/context.h"

#define WSI_MAX_IMAGES 16

struct spares {
    VkFence fence; /* signalled once the image acquired last is really free */
    bool pending;  /* it is not yet */
    uint32_t count;
    uint32_t indices[WSI_MAX_IMAGES + 1]; /* oldest first; then the pending one */

    uint64_t present_ids[WSI_MAX_IMAGES]; /* of each image's last present */
    uint64_t last_id, shown_id;
    int64_t shown_at[WSI_MAX_IMAGES]; /* by present ID */
    uint32_t acquisitions;
    bool copies;  /* the window system gives an image back as soon as it has shown that one */
    bool refused; /* the driver keeps its free images to itself, so their return says nothing */
};

/* Before the swap chain is destroyed. */
void spares_destroy(struct spares *spares, const struct gpu_context *gpu);

/* Acquires all the images that are free, after waiting up to `timeout` if there is no spare. The result is
 * vkAcquireNextImageKHR's, and VK_TIMEOUT only if there is still no spare. */
VkResult spares_collect(struct spares *spares, const struct gpu_context *gpu, VkSwapchainKHR swapchain,
                        uint32_t image_count, uint64_t timeout);
/* The index of a spare, which needs no semaphore. There must be one. */
uint32_t spares_take(struct spares *spares);
void spares_note_present(struct spares *spares, uint32_t index, uint64_t id);

/* When that present was seen to be on the screen; 0 if it has not been yet. */
int64_t spares_shown_at(const struct spares *spares, uint64_t id);
