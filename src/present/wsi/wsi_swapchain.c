#include "present/wsi/wsi_swapchain.h"

#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "present/wsi/images.h"

void wsi_close(struct wsi_swapchain *wsi, struct layer *layer)
{
    images_destroy(wsi, layer);
    surface_close(&wsi->surface, wsi->gpu, wsi->window);
    gdi_drop_orphans();
}

/* Wine does not flush the old surface's end to the compositor. A query about the new one does. */
void wsi_withdraw(struct wsi_swapchain *wsi, struct layer *layer)
{
    if (wsi->surface.handle && wsi->surface.presented) {
        wsi_close(wsi, layer);
        if (surface_open(&wsi->surface, wsi->gpu, wsi->window))
            surface_query(&wsi->surface, wsi->gpu);
    }
}

void wsi_abandon(struct wsi_swapchain *wsi, struct submission *submission)
{
    if (submission->recording) /* something has to wait for the semaphore of the acquired image */
        submission_submit(submission);
    images_destroy(wsi, submission->layer);
}

/* The one place that decides what a result means: what a new swap chain or surface cures is VK_NOT_READY. */
static VkResult handle_result(struct wsi_swapchain *wsi, struct layer *layer, VkResult result)
{
    wsi->retired |= result < VK_SUCCESS;
    switch (result) {
    case VK_SUCCESS:
        return VK_SUCCESS;
    case VK_SUBOPTIMAL_KHR:
        wsi->suboptimal.reported = true;
        return VK_SUCCESS;
    case VK_NOT_READY:
    case VK_ERROR_OUT_OF_DATE_KHR:
    case VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT:
        images_destroy(wsi, layer);
        return VK_NOT_READY;
    case VK_ERROR_SURFACE_LOST_KHR:
    case VK_ERROR_NATIVE_WINDOW_IN_USE_KHR:
    case VK_ERROR_INITIALIZATION_FAILED: /* Wine's answer for a window that has just gone */
        log_info("the surface of window %p is lost (%d)", (void *)wsi->window, result);
        wsi_close(wsi, layer);
        wsi->surface_lost = true;
        policy_note_surface_lost(&wsi->surface_history, clock_now());
        return VK_NOT_READY;
    default:
        images_destroy(wsi, layer);
        return result;
    }
}

static VkXYColorEXT chromaticity(const UINT16 xy[2])
{
    return (VkXYColorEXT){(float)xy[0] / 50000, (float)xy[1] / 50000};
}

static void set_metadata(struct wsi_swapchain *wsi, const DXGI_HDR_METADATA_HDR10 *metadata)
{
    if (!(wsi->gpu->flags & VKDXGI_LAYER_HDR_METADATA) ||
        !memcmp(metadata, &wsi->metadata, sizeof(*metadata)))
        return;

    const VkHdrMetadataEXT converted = {
        .sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
        .displayPrimaryRed = chromaticity(metadata->RedPrimary),
        .displayPrimaryGreen = chromaticity(metadata->GreenPrimary),
        .displayPrimaryBlue = chromaticity(metadata->BluePrimary),
        .whitePoint = chromaticity(metadata->WhitePoint),
        .maxLuminance = (float)metadata->MaxMasteringLuminance,
        .minLuminance = (float)metadata->MinMasteringLuminance / 10000,
        .maxContentLightLevel = metadata->MaxContentLightLevel,
        .maxFrameAverageLightLevel = metadata->MaxFrameAverageLightLevel,
    };
    wsi->metadata = *metadata;
    wsi->gpu->vk.SetHdrMetadataEXT(wsi->gpu->vk.device, 1, &wsi->swapchain, &converted);
}

static VkSurfaceFormatKHR best_format(const struct wsi_swapchain *wsi, const struct wsi_request *request)
{
    const bool hdr = settings()->enable_hdr && wsi->gpu->flags & VKDXGI_LAYER_COLOR_SPACES;

    return surface_format_choose(wsi->surface.formats, wsi->surface.format_count, request->format,
                                 request->encoding, hdr);
}

static VkPresentModeKHR best_mode(const struct wsi_swapchain *wsi, const struct wsi_request *request)
{
    return policy_present_mode(wsi->surface.modes, request->vsync, request->tearing, settings()->tear_free);
}

/* Switches the swap chain's mode if it can. False if the frame needs a new swap chain. */
static bool adapt_swapchain(struct wsi_swapchain *wsi, const struct wsi_request *request)
{
    const VkSurfaceFormatKHR format = best_format(wsi, request);
    const VkPresentModeKHR mode = best_mode(wsi, request);
    const bool unsettled = policy_mode_is_unsettled(&wsi->mode_history, mode, clock_now());

    /* A program that keeps changing its interval would stutter at each new swap chain. It keeps a mode that
     * never blocks, and placement.c keeps its intervals by the clock. */
    if (wsi->switchable_modes & 1U << mode)
        wsi->mode = mode;
    else if (!unsettled || policy_mode_is_synced(wsi->mode))
        return false;
    return format.format == wsi->format.format && format.colorSpace == wsi->format.colorSpace &&
           !images_lag_behind_surface(wsi) && !policy_replaces_suboptimal(&wsi->suboptimal);
}

static VkResult prepare_swapchain(struct wsi_swapchain *wsi, struct layer *layer,
                                  const struct wsi_request *request)
{
    VkResult result = VK_SUCCESS;

    if (!wsi->swapchain || !adapt_swapchain(wsi, request)) {
        images_destroy(wsi, layer);
        result = surface_query(&wsi->surface, wsi->gpu);
        if (result)
            return result;
        wsi->format = best_format(wsi, request);
        wsi->mode = wsi->mode_history.wanted = best_mode(wsi, request);
        result = images_create_swapchain(wsi);
    }
    if (!result)
        set_metadata(wsi, &request->metadata);
    return result;
}

/* Leaves the window with a surface, unless its frames have to go through GDI. */
static void choose_way(struct wsi_swapchain *wsi, struct layer *layer, const struct wsi_request *request)
{
    if (!wsi->transparent && ((request->has_alpha && gdi_can_blend(wsi->window)) ||
                              (!wsi->image_count && gdi_has_blended(wsi->window)))) {
        wsi_close(wsi, layer);
        wsi->transparent = true;
    }
    if (wsi->surface.handle || wsi->transparent || clock_now() < wsi->surface_history.retry_at)
        return;
    if (gdi_is_needed(wsi->window))
        wsi->surface_history.retry_at = INT64_MAX;
    else if (!surface_open(&wsi->surface, wsi->gpu, wsi->window))
        policy_note_surface_refused(&wsi->surface_history, clock_now());
}

static bool keeps_spares(const struct wsi_swapchain *wsi)
{
    return !(wsi->gpu->flags & (VKDXGI_LAYER_PRESENT_WAIT | VKDXGI_LAYER_NO_THREADS)) && !wsi->gpu->is_cpu &&
           wsi_is_synced(wsi) && !wsi->spares.refused;
}

static VkResult acquire_once(struct wsi_swapchain *wsi, struct submission *submission, uint32_t *index)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    struct spares *spares = &wsi->spares;
    VkResult result = VK_SUCCESS;

    if (!keeps_spares(wsi) && !spares->count && !spares->pending) {
        result = vk->AcquireNextImageKHR(vk->device, wsi->swapchain, SHOWN_TIMEOUT, submission->acquired,
                                         VK_NULL_HANDLE, index);
        submission->acquiring = result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR;
        spares->acquisitions += submission->acquiring;
        return result;
    }
    if (keeps_spares(wsi) || !spares->count)
        result = spares_collect(spares, wsi->gpu, wsi->swapchain, keeps_spares(wsi) ? wsi->image_count : 1,
                                SHOWN_TIMEOUT);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)
        *index = spares_take(spares);
    return result;
}

static VkResult acquire_from_surface(struct wsi_swapchain *wsi, struct submission *submission,
                                     uint32_t *index)
{
    VkResult result = VK_TIMEOUT;

    /* A long frame is waited out. If the GPU is idle and there is still no image, the window is hidden. */
    for (int tries = 0; tries < 2 && result == VK_TIMEOUT; tries++) {
        if (tries)
            gpu_wait_idle(wsi->gpu, submission->layer);
        result = acquire_once(wsi, submission, index);
    }
    return result;
}

VkResult wsi_acquire(struct wsi_swapchain *wsi, struct submission *submission,
                     const struct wsi_request *request, struct wsi_image **image)
{
    struct layer *layer = submission->layer;
    VkResult result = VK_SUCCESS;
    uint32_t index = 0;
    RECT client;

    wsi->surface_lost &= request->repeat;
    if (wsi->surface_lost || !GetClientRect(wsi->window, &client) || IsRectEmpty(&client))
        return VK_TIMEOUT;
    /* A driver may report a change of size only a frame late. */
    if (client.right != wsi->client_size.cx || client.bottom != wsi->client_size.cy)
        images_destroy(wsi, layer);
    wsi->client_size = (SIZE){client.right, client.bottom};

    /* Asking whether the surface is lost is a round trip to the X server, which would keep a backlog of
     * frames from overlapping with the server's work. */
    wsi->surface_vouched = request->called_at && request->called_at < wsi->presented_at;
    choose_way(wsi, layer, request);
    if (wsi->surface.handle) {
        result = prepare_swapchain(wsi, layer, request);
        if (!result)
            result = acquire_from_surface(wsi, submission, &index);
    } else if (!wsi->image_count) {
        result = images_create_readback(wsi);
    }
    *image = &wsi->images[index];
    return result == VK_TIMEOUT ? result : handle_result(wsi, layer, result);
}

static VkResult reset_released(const struct vulkan_device *vk, struct wsi_image *image)
{
    if (!image->releasing)
        return VK_SUCCESS;
    const VkResult result = vk->WaitForFences(vk->device, 1, &image->released, VK_TRUE, UINT64_MAX);
    if (result)
        return result;
    image->releasing = false;
    return vk->ResetFences(vk->device, 1, &image->released);
}

static VkResult present_to_surface(struct wsi_swapchain *wsi, struct submission *submission,
                                   struct wsi_image *image)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    const uint32_t index = (uint32_t)(image - wsi->images);
    const uint64_t id = wsi->last_id + 1;
    const VkSwapchainPresentModeInfoEXT mode = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT,
                                                .swapchainCount = 1,
                                                .pPresentModes = &wsi->mode};
    const VkSwapchainPresentFenceInfoEXT fence = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT,
                                                  .pNext = (void *)&mode,
                                                  .swapchainCount = 1,
                                                  .pFences = &image->released};
    const VkPresentIdKHR ids = {.sType = VK_STRUCTURE_TYPE_PRESENT_ID_KHR,
                                .pNext = wsi_has_maintenance1(wsi) ? &fence : NULL,
                                .swapchainCount = 1,
                                .pPresentIds = &id};
    const VkPresentInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   .pNext = wsi->gpu->flags & VKDXGI_LAYER_PRESENT_WAIT ? &ids : ids.pNext,
                                   .waitSemaphoreCount = 1,
                                   .pWaitSemaphores = &image->drawn,
                                   .swapchainCount = 1,
                                   .pSwapchains = &wsi->swapchain,
                                   .pImageIndices = &index};
    VkResult result = reset_released(vk, image);

    /* Under one lock, so that the present does not end up behind the program's next frame. */
    submission->layer->ops->lock(submission->layer);
    if (!result)
        result = submission_submit_locked(submission, image->drawn);
    submission->recording =
        false; /* after a failure too: its commands name a swap chain that is about to go */
    if (!result) {
        result = vk->QueuePresentKHR(wsi->gpu->queue, &info);
        /* A present that the window system refuses still counts as queued, and signals its fence. */
        image->releasing =
            wsi_has_maintenance1(wsi) && (result >= VK_SUCCESS || result == VK_ERROR_OUT_OF_DATE_KHR ||
                                          result == VK_ERROR_SURFACE_LOST_KHR);
        wsi->presented_at = result == VK_SUCCESS ? clock_now() : 0;
        wsi->last_id = id;
        wsi->surface.presented = true;
        spares_note_present(&wsi->spares, index, id);
        policy_note_present(&wsi->suboptimal);
    }
    submission->layer->ops->unlock(submission->layer);
    return result;
}

static VkResult present_through_gdi(struct wsi_swapchain *wsi, struct submission *submission)
{
    const VkResult result = readback_read(&wsi->readback, submission);

    if (!result && wsi->transparent)
        gdi_blend(wsi->window, wsi->readback.pixels, wsi->size);
    else if (!result)
        gdi_draw(wsi->window, wsi->readback.pixels, wsi->size);
    return result;
}

VkResult wsi_present(struct wsi_swapchain *wsi, struct submission *submission, struct wsi_image *image)
{
    VkResult result;

    if (!wsi->swapchain) {
        result = present_through_gdi(wsi, submission);
    } else if (wsi->surface_vouched || !surface_is_lost(&wsi->surface, wsi->gpu)) {
        result = present_to_surface(wsi, submission, image);
    } else {
        result = submission_submit(submission);
        result = result ? result : VK_ERROR_SURFACE_LOST_KHR;
    }
    return handle_result(wsi, submission->layer, result);
}

bool wsi_is_synced(const struct wsi_swapchain *wsi)
{
    return wsi->swapchain && policy_mode_is_synced(wsi->mode);
}

int64_t wsi_wait_shown(struct wsi_swapchain *wsi, uint64_t id)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    VkResult result = VK_TIMEOUT;

    AcquireSRWLockShared(&wsi->swapchain_lock);
    if (wsi->swapchain && id >= wsi->first_id)
        result = vk->WaitForPresentKHR(vk->device, wsi->swapchain, id, SHOWN_TIMEOUT);
    ReleaseSRWLockShared(&wsi->swapchain_lock);
    return result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR ? clock_now() : 0;
}

/* A failure is left for the next frame to meet. */
int64_t wsi_poll_shown(struct wsi_swapchain *wsi, uint64_t id)
{
    /* Nothing is given back for a swap chain's first present. */
    if (!keeps_spares(wsi) || id <= wsi->first_id)
        return 0;
    if (!spares_shown_at(&wsi->spares, id) &&
        spares_collect(&wsi->spares, wsi->gpu, wsi->swapchain, wsi->image_count, 0) < VK_SUCCESS)
        return 0;
    return id <= wsi->spares.shown_id ? spares_shown_at(&wsi->spares, id) : WSI_NOT_YET;
}
