/* Makes and destroys the images of a wsi_swapchain, with the VkSwapchainKHR or the readback that they belong
 * to. It is private to this folder. */
#pragma once

#include "present/wsi/wsi_swapchain.h"

static inline bool wsi_has_maintenance1(const struct wsi_swapchain *wsi)
{
    return wsi->gpu->flags & VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1;
}

/* These two go by `client_size`, and the first by `format` and `mode` too. VK_NOT_READY: the surface has no
 * area. After any failure, images_destroy is still due. */
VkResult images_create_swapchain(struct wsi_swapchain *wsi);
VkResult images_create_readback(struct wsi_swapchain *wsi);
/* Waits until the queue is done with them. */
void images_destroy(struct wsi_swapchain *wsi, struct layer *layer);

/* Wine resizes a surface after its window, and a swap chain made in between may never be called out of date.
 * This tells whether the surface now has another size than such a swap chain. */
bool images_lag_behind_surface(const struct wsi_swapchain *wsi);
