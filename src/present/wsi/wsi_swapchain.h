/* A window's VkSurfaceKHR and VkSwapchainKHR. Both are made when they are first needed, and again whenever
 * they stop fitting. One thread at a time, but for wsi_wait_shown. */
#pragma once

#include "present/device/submission.h"

#define WSI_MAX_IMAGES 16
#define WSI_MAX_FORMATS 128
#define WSI_MODES 4 /* those of Vulkan's core, whose values are 0 to 3 */

/* What a frame needs of the swap chain. */
struct wsi_request {
    const struct format *format;
    enum encoding encoding;
    bool vsync;
    bool tearing; /* without vsync: tear, rather than replace a waiting frame */
    const DXGI_HDR_METADATA_HDR10 *metadata;
};

struct wsi_image {
    VkImage handle;
    VkSemaphore drawn;
    VkFence released; /* with swapchain_maintenance1 */
    bool releasing;
    VkImageView view; /* the painter makes these two, if it needs them */
    VkFramebuffer framebuffer;
};

struct wsi_swapchain {
    struct gpu_context *gpu;
    HWND window;

    VkSurfaceKHR surface;
    VkSurfaceFormatKHR formats[WSI_MAX_FORMATS];
    uint32_t format_count;
    uint32_t modes; /* a bit for each present mode */

    SRWLOCK swapchain_lock; /* shared by those who wait on the swap chain; exclusive to replace it */
    VkSwapchainKHR swapchain;
    uint64_t first_id, last_id; /* of its presents */
    VkSurfaceFormatKHR format;
    SIZE size, client_size;
    bool can_copy, stale, hopeless;
    VkPresentModeKHR mode;
    uint32_t switchable_modes;
    VkPresentModeKHR requested_mode;
    int64_t requested_at, unsettled_until;
    DXGI_HDR_METADATA_HDR10 metadata;
    struct wsi_image images[WSI_MAX_IMAGES];
    uint32_t image_count;
};

void wsi_close(struct wsi_swapchain *wsi, struct layer *layer);

/* Makes the swap chain fit. VK_NOT_READY: the window cannot show anything now. */
VkResult wsi_prepare(struct wsi_swapchain *wsi, struct layer *layer, const struct wsi_request *request);
/* An image that the batch will wait for. VK_NOT_READY: prepare again. VK_TIMEOUT: the window is hidden. */
VkResult wsi_acquire(struct wsi_swapchain *wsi, struct submission *submission, struct wsi_image **image);
/* Submits the batch, which leaves the image in PRESENT_SRC_KHR, and presents. VK_NOT_READY: prepare again. */
VkResult wsi_present(struct wsi_swapchain *wsi, struct submission *submission, struct wsi_image *image);
/* Gives up on an acquired image. */
void wsi_abandon(struct wsi_swapchain *wsi, struct layer *layer);

/* Where the driver can tell, waits until the present that left `last_id` at `id` is on the screen. */
void wsi_wait_shown(struct wsi_swapchain *wsi, uint64_t id);
