/* One window as one Vulkan queue draws to it. A window has room for only one VkSwapchainKHR, so all the swap
 * chains that show there share this. */
#pragma once

#include "present/paint/painter.h"

struct shared_window {
    struct shared_window *next;
    UINT users;

    SRWLOCK lock; /* for all below */
    struct wsi_swapchain wsi;
    struct painter painter;
    struct plane *planes; /* those of composition chains, back to front */
    bool stale;           /* those have changed since the window was painted */
};

/* NULL if memory runs out. */
struct shared_window *shared_window_open(struct gpu_context *gpu, HWND window);
void shared_window_close(struct shared_window *shared, struct layer *layer);

/* The rest need the lock. */
void shared_window_add_plane(struct shared_window *shared, struct plane *plane);
void shared_window_remove_plane(struct shared_window *shared, struct plane *plane);

/* Adds the painting to the batch, submits and presents it. If the window can show nothing, the result is
 * VK_NOT_READY or VK_TIMEOUT; then, and after an error, the batch may still be recording. */
VkResult shared_window_show(struct shared_window *shared, struct submission *submission,
                            const struct painting *painting, const struct wsi_request *request);
