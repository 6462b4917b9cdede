/* The images that a window's frames are painted on, and their way to the screen: a VkSwapchainKHR where the
 * window can have one, and otherwise one image that is read back and drawn through GDI. They are made when
 * first needed, and again whenever they stop fitting. One thread at a time, but for wsi_wait_shown. */
#pragma once

#include "present/wsi/gdi.h"
#include "present/wsi/readback.h"
#include "present/wsi/spares.h"
#include "present/wsi/surface.h"

/* What a frame needs of the swap chain. */
struct wsi_request {
    const struct format *format;
    enum encoding encoding;
    bool vsync;
    bool tearing;   /* without vsync: tear, rather than replace a waiting frame */
    bool has_alpha; /* composed content, which what is behind the window may show through */
    bool repeat;    /* an old frame, which is no reason to take the window back from someone else */
    DXGI_HDR_METADATA_HDR10 metadata;
    int64_t called_at; /* when the program presented this frame; 0 if it is being shown again */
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

    /* What the painter draws on */
    struct wsi_image images[WSI_MAX_IMAGES];
    uint32_t image_count;
    VkSurfaceFormatKHR format;
    SIZE size, client_size;
    VkImageLayout final_layout; /* that it must leave an image in */
    bool can_copy;              /* a transfer may write to the images, and their alpha is ignored */
    bool transparent;           /* their alpha is premultiplied, and blends them with the desktop */

    struct wsi_surface surface;
    struct surface_history surface_history;
    bool surface_lost; /* since the last new frame */

    SRWLOCK swapchain_lock; /* shared by those who wait on the swap chain; exclusive to replace it */
    VkSwapchainKHR swapchain;
    uint64_t first_id, last_id; /* of its presents */
    struct spares spares;
    bool retired; /* the window system has refused it */
    VkPresentModeKHR mode;
    uint32_t switchable_modes;
    struct mode_history mode_history;
    struct suboptimal_history suboptimal;
    DXGI_HDR_METADATA_HDR10 metadata;

    /* Without a surface */
    struct readback readback;
    int64_t presented_at; /* when the last present returned */
    bool surface_vouched; /* it has taken a present since the program presented the acquired frame */
};

void wsi_close(struct wsi_swapchain *wsi, struct layer *layer);
/* Takes the last frame off the screen, by replacing the surface with an empty one. */
void wsi_withdraw(struct wsi_swapchain *wsi, struct layer *layer);

/* A compositor may never show the frames of a hidden window. The GPU's work is over by the time that this
 * limit runs. */
#define SHOWN_TIMEOUT (200 * NS_PER_MS)

/* Makes the images fit, and gives one that the submission will wait for. VK_NOT_READY: the window has
 * changed, and another try may succeed. VK_TIMEOUT: the window can show nothing now. */
VkResult wsi_acquire(struct wsi_swapchain *wsi, struct submission *submission,
                     const struct wsi_request *request, struct wsi_image **image);
/* Submits the commands, which leave the image in `final_layout`, and presents it. VK_NOT_READY: as above. */
VkResult wsi_present(struct wsi_swapchain *wsi, struct submission *submission, struct wsi_image *image);
/* Gives up on an acquired image. */
void wsi_abandon(struct wsi_swapchain *wsi, struct submission *submission);

/* Whether the display takes one present in each refresh. */
bool wsi_is_synced(const struct wsi_swapchain *wsi);

/* These two tell when the present that left `last_id` at `id` reached the screen, on base/clock.h's clock; or
 * give 0 if no one will ever know. */
#define WSI_NOT_YET (-1)
/* With VKDXGI_LAYER_PRESENT_WAIT. It blocks, and any thread may call it. */
int64_t wsi_wait_shown(struct wsi_swapchain *wsi, uint64_t id);
/* Without that. It may give WSI_NOT_YET. */
int64_t wsi_poll_shown(struct wsi_swapchain *wsi, uint64_t id);
