/* A window's VkSurfaceKHR, and what it offers. */
#pragma once

#include "present/device/context.h"
#include "present/wsi/policy.h"

#define WSI_MAX_FORMATS 256 /* Mesa's Wayland surfaces list every format in every colour space */

struct wsi_surface {
    VkSurfaceKHR handle;
    bool presented; /* it has been given a frame */
    VkSurfaceFormatKHR formats[WSI_MAX_FORMATS];
    uint32_t format_count;
    uint32_t modes; /* a bit for each present mode */
};

/* False, with a log line, if the window can have no surface that this queue presents to. */
bool surface_open(struct wsi_surface *surface, struct gpu_context *gpu, HWND window);
void surface_close(struct wsi_surface *surface, struct gpu_context *gpu, HWND window);

/* Reads the formats and present modes. They may change: gamescope's frame limiter leaves only FIFO. */
VkResult surface_query(struct wsi_surface *surface, struct gpu_context *gpu);
/* With surface_maintenance1: the modes that a swap chain in `mode` can switch to. It also raises `min_images`
 * to what `mode` needs. */
VkResult surface_query_mode(const struct wsi_surface *surface, struct gpu_context *gpu, VkPresentModeKHR mode,
                            uint32_t *compatible, uint32_t *min_images);
VkResult surface_capabilities(const struct wsi_surface *surface, struct gpu_context *gpu,
                              VkSurfaceCapabilitiesKHR *caps);
/* A second surface on a window displaces the first. A present to that one shows nothing in Wine 8, and
 * crashes the process in Wine 10. Only its capabilities tell, at the price of a round trip to the X server.
 */
bool surface_is_lost(const struct wsi_surface *surface, struct gpu_context *gpu);
