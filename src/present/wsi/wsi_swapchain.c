#include "present/wsi/wsi_swapchain.h"

#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "settings/settings.h"

/* A compositor may never show, or give back, the frames of a hidden window. The GPU's work is over by the
 * time that these limits run. */
#define SHOWN_TIMEOUT (200 * NS_PER_MS)
#define RELEASED_TIMEOUT NS_PER_SECOND
/* A program that changes its interval twice within this time is likely to go on. */
#define UNSETTLED_TIME (2 * NS_PER_SECOND)

static bool has_maintenance1(const struct wsi_swapchain *wsi)
{
    return wsi->gpu->flags & VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1;
}

static uint32_t mode_bits(const VkPresentModeKHR *modes, uint32_t count)
{
    uint32_t bits = 0;

    for (uint32_t i = 0; i < count; i++)
        bits |= (uint32_t)modes[i] < WSI_MODES ? 1U << modes[i] : 0;
    return bits;
}

static VkResult query_surface(struct wsi_swapchain *wsi)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    VkPresentModeKHR modes[16];
    uint32_t mode_count = COUNT_OF(modes);
    VkBool32 supported = VK_FALSE;
    VkResult result = vk->GetPhysicalDeviceSurfaceSupportKHR(vk->physical, wsi->gpu->queue_family,
                                                             wsi->surface, &supported);

    wsi->format_count = WSI_MAX_FORMATS;
    if (result >= VK_SUCCESS && supported)
        result = vk->GetPhysicalDeviceSurfaceFormatsKHR(vk->physical, wsi->surface, &wsi->format_count,
                                                        wsi->formats);
    if (result >= VK_SUCCESS && supported)
        result = vk->GetPhysicalDeviceSurfacePresentModesKHR(vk->physical, wsi->surface, &mode_count, modes);
    if (result < VK_SUCCESS)
        return result;
    if (!supported || !wsi->format_count) {
        log_error("%s cannot present to this display", vk->properties.deviceName);
        return VK_ERROR_SURFACE_LOST_KHR;
    }
    wsi->modes = mode_bits(modes, mode_count);
    return VK_SUCCESS;
}

static void destroy_surface(struct wsi_swapchain *wsi)
{
    if (wsi->surface)
        wsi->gpu->vk.DestroySurfaceKHR(wsi->gpu->vk.instance, wsi->surface, NULL);
    wsi->surface = VK_NULL_HANDLE;
    wsi->format_count = 0;
}

static VkResult open_surface(struct wsi_swapchain *wsi)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    const VkWin32SurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
                                              .hinstance = GetModuleHandleW(NULL),
                                              .hwnd = wsi->window};

    if (wsi->surface)
        return VK_SUCCESS;
    VkResult result =
        vulkan_created(vk->CreateWin32SurfaceKHR(vk->instance, &info, NULL, &wsi->surface), &wsi->surface);
    if (result) { /* Wine reports a window that it cannot draw to as a lack of memory. */
        log_warn("no Vulkan surface for window %p: error %d", (void *)wsi->window, result);
        return VK_ERROR_SURFACE_LOST_KHR;
    }
    result = query_surface(wsi);
    if (result)
        destroy_surface(wsi);
    return result;
}

static void destroy_swapchain(struct wsi_swapchain *wsi, struct layer *layer)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;

    if (!wsi->swapchain)
        return;
    gpu_wait_idle(wsi->gpu, layer);

    for (struct wsi_image *image = wsi->images; image < wsi->images + wsi->image_count; image++) {
        if (image->releasing)
            vk->WaitForFences(vk->device, 1, &image->released, VK_TRUE, RELEASED_TIMEOUT);
        vk->DestroyFramebuffer(vk->device, image->framebuffer, NULL);
        vk->DestroyImageView(vk->device, image->view, NULL);
    }
    AcquireSRWLockExclusive(&wsi->swapchain_lock);
    vk->DestroySwapchainKHR(vk->device, wsi->swapchain, NULL);
    wsi->swapchain = VK_NULL_HANDLE;
    ReleaseSRWLockExclusive(&wsi->swapchain_lock);

    /* Without present fences, only the end of the swap chain proves that a present is done with its
     * semaphore. */
    for (struct wsi_image *image = wsi->images; image < wsi->images + wsi->image_count; image++) {
        vk->DestroySemaphore(vk->device, image->drawn, NULL);
        vk->DestroyFence(vk->device, image->released, NULL);
        *image = (struct wsi_image){0};
    }
    wsi->image_count = 0;
}

void wsi_close(struct wsi_swapchain *wsi, struct layer *layer)
{
    destroy_swapchain(wsi, layer);
    destroy_surface(wsi);
}

void wsi_abandon(struct wsi_swapchain *wsi, struct layer *layer)
{
    destroy_swapchain(wsi, layer);
}

/* The one place that decides what a result means: what a new swap chain or surface cures is VK_NOT_READY. */
static VkResult judge(struct wsi_swapchain *wsi, struct layer *layer, VkResult result)
{
    switch (result) {
    case VK_SUCCESS:
        return VK_SUCCESS;
    case VK_SUBOPTIMAL_KHR:
        /* Some drivers call every swap chain suboptimal. If a new one is, another would not help. */
        wsi->hopeless |= wsi->last_id <= wsi->first_id;
        wsi->stale = !wsi->hopeless;
        return VK_SUCCESS;
    case VK_NOT_READY:
    case VK_ERROR_OUT_OF_DATE_KHR:
    case VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT:
        destroy_swapchain(wsi, layer);
        return VK_NOT_READY;
    case VK_ERROR_SURFACE_LOST_KHR:
    case VK_ERROR_NATIVE_WINDOW_IN_USE_KHR:
    case VK_ERROR_INITIALIZATION_FAILED: /* Wine's answer for a window that has just gone */
        log_info("the surface of window %p is lost (%d)", (void *)wsi->window, result);
        wsi_close(wsi, layer);
        return VK_NOT_READY;
    default:
        destroy_swapchain(wsi, layer);
        return result;
    }
}

static VkPresentModeKHR unsynced_mode(const struct wsi_swapchain *wsi, bool tearing)
{
    const VkPresentModeKHR first = tearing ? VK_PRESENT_MODE_IMMEDIATE_KHR : VK_PRESENT_MODE_MAILBOX_KHR;
    const VkPresentModeKHR second = tearing ? VK_PRESENT_MODE_MAILBOX_KHR : VK_PRESENT_MODE_IMMEDIATE_KHR;

    if (wsi->modes & 1U << first)
        return first;
    return wsi->modes & 1U << second ? second : VK_PRESENT_MODE_FIFO_KHR;
}

/* Where a new mode needs a new swap chain, a program that keeps changing its interval would stutter each
 * time. Such a one gets a single mode that never blocks, and the screen keeps its intervals by the clock. */
static VkPresentModeKHR choose_mode(struct wsi_swapchain *wsi, const struct wsi_request *request)
{
    const VkPresentModeKHR mode =
        request->vsync ? VK_PRESENT_MODE_FIFO_KHR : unsynced_mode(wsi, request->tearing);
    const int64_t now = clock_now();

    if (wsi->swapchain && mode != wsi->requested_mode) {
        if (wsi->requested_at && now - wsi->requested_at < UNSETTLED_TIME)
            wsi->unsettled_until = now + UNSETTLED_TIME;
        wsi->requested_at = now;
    }
    wsi->requested_mode = mode;
    if (!wsi->swapchain || wsi->switchable_modes & 1U << mode || now >= wsi->unsettled_until)
        return mode;
    return wsi->mode == VK_PRESENT_MODE_FIFO_KHR ? mode : wsi->mode;
}

static VkResult query_mode(const struct wsi_swapchain *wsi, VkPresentModeKHR mode, uint32_t *compatible,
                           uint32_t *min_images)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    VkPresentModeKHR modes[16];
    VkSurfacePresentModeEXT asked = {.sType = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT,
                                     .presentMode = mode};
    const VkPhysicalDeviceSurfaceInfo2KHR info = {.sType =
                                                      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR,
                                                  .pNext = &asked,
                                                  .surface = wsi->surface};
    VkSurfacePresentModeCompatibilityEXT list = {.sType =
                                                     VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT,
                                                 .presentModeCount = COUNT_OF(modes),
                                                 .pPresentModes = modes};
    VkSurfaceCapabilities2KHR caps = {.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, .pNext = &list};

    memset(modes, 0x7f, sizeof(modes)); /* no mode, in case a driver leaves the list alone */
    const VkResult result = vk->GetPhysicalDeviceSurfaceCapabilities2KHR(vk->physical, &info, &caps);
    if (!result) {
        *compatible = mode_bits(modes, MIN(list.presentModeCount, COUNT_OF(modes))) & wsi->modes;
        *min_images = MAX(*min_images, caps.surfaceCapabilities.minImageCount);
    }
    return result;
}

/* Lists the modes that one swap chain can switch between, and raises `min_images` to suit them all. */
static VkResult list_switchable_modes(struct wsi_swapchain *wsi, VkPresentModeKHR modes[WSI_MODES],
                                      uint32_t *count, uint32_t *min_images)
{
    uint32_t compatible = 0;
    VkResult result =
        has_maintenance1(wsi) ? query_mode(wsi, wsi->mode, &compatible, min_images) : VK_SUCCESS;

    wsi->switchable_modes = (compatible & ~(1U << VK_PRESENT_MODE_FIFO_RELAXED_KHR)) | 1U << wsi->mode;
    for (uint32_t mode = 0; !result && mode < WSI_MODES; mode++) {
        if (!(wsi->switchable_modes & 1U << mode))
            continue;
        modes[(*count)++] = (VkPresentModeKHR)mode;
        if ((VkPresentModeKHR)mode != wsi->mode)
            result = query_mode(wsi, (VkPresentModeKHR)mode, &compatible, min_images);
    }
    return result;
}

static VkResult create_images(struct wsi_swapchain *wsi)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    const VkSemaphoreCreateInfo semaphore = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkImage handles[WSI_MAX_IMAGES];
    uint32_t count = 0;
    VkResult result = vk->GetSwapchainImagesKHR(vk->device, wsi->swapchain, &count, NULL);

    if (!result && count > WSI_MAX_IMAGES)
        result = VK_ERROR_TOO_MANY_OBJECTS;
    if (!result)
        result = vk->GetSwapchainImagesKHR(vk->device, wsi->swapchain, &count, handles);
    while (!result && wsi->image_count < count) {
        struct wsi_image *image = &wsi->images[wsi->image_count];

        image->handle = handles[wsi->image_count++];
        result = VULKAN_CREATE(vk, Semaphore, &semaphore, &image->drawn);
        if (!result && has_maintenance1(wsi))
            result = VULKAN_CREATE(vk, Fence, &fence, &image->released);
    }
    return result;
}

static VkExtent2D choose_extent(const VkSurfaceCapabilitiesKHR *caps, SIZE client)
{
    if (caps->currentExtent.width != UINT32_MAX)
        return caps->currentExtent;
    return (VkExtent2D){CLAMP((uint32_t)client.cx, caps->minImageExtent.width, caps->maxImageExtent.width),
                        CLAMP((uint32_t)client.cy, caps->minImageExtent.height, caps->maxImageExtent.height)};
}

static uint32_t lowest_bit(uint32_t bits)
{
    return bits & (~bits + 1);
}

static VkResult create_swapchain(struct wsi_swapchain *wsi)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    VkPresentModeKHR modes[WSI_MODES];
    VkSwapchainPresentModesCreateInfoEXT mode_list = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, .pPresentModes = modes};
    VkSurfaceCapabilitiesKHR caps;
    VkResult result = vk->GetPhysicalDeviceSurfaceCapabilitiesKHR(vk->physical, wsi->surface, &caps);

    if (!result)
        result = list_switchable_modes(wsi, modes, &mode_list.presentModeCount, &caps.minImageCount);
    if (result)
        return result;

    /* One image on the screen, one waiting, one to draw: fewer would halve the rate of a GPU that is just
     * late. */
    const uint32_t images = MAX(caps.minImageCount, 3);
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .pNext = has_maintenance1(wsi) ? &mode_list : NULL,
        .surface = wsi->surface,
        .minImageCount = caps.maxImageCount ? MIN(images, caps.maxImageCount) : images,
        .imageFormat = wsi->format.format,
        .imageColorSpace = wsi->format.colorSpace,
        .imageExtent = choose_extent(&caps, wsi->client_size),
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                      (caps.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT),
        .preTransform = (VkSurfaceTransformFlagBitsKHR)lowest_bit(caps.supportedTransforms), /* identity */
        .compositeAlpha = (VkCompositeAlphaFlagBitsKHR)lowest_bit(caps.supportedCompositeAlpha), /* opaque */
        .presentMode = wsi->mode,
        .clipped = VK_TRUE,
    };
    if (!info.imageExtent.width || !info.imageExtent.height)
        return VK_NOT_READY;

    wsi->size = (SIZE){(LONG)info.imageExtent.width, (LONG)info.imageExtent.height};
    /* A copy would pass the program's alpha to a compositor that heeds it. */
    wsi->can_copy = info.imageUsage & VK_IMAGE_USAGE_TRANSFER_DST_BIT &&
                    info.compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
    wsi->stale = wsi->hopeless = false;
    memset(&wsi->metadata, 0, sizeof(wsi->metadata));
    log_info("window %p: %ldx%ld, format %d, colour space %d, present mode %d", (void *)wsi->window,
             wsi->size.cx, wsi->size.cy, info.imageFormat, info.imageColorSpace, info.presentMode);
    AcquireSRWLockExclusive(&wsi->swapchain_lock);
    wsi->first_id = wsi->last_id + 1;
    result = VULKAN_CREATE(vk, SwapchainKHR, &info, &wsi->swapchain);
    ReleaseSRWLockExclusive(&wsi->swapchain_lock);
    return result ? result : create_images(wsi);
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

/* Wine resizes a surface after its window, and a swap chain made in between may never be called out of date.
 */
static bool surface_has_caught_up(const struct wsi_swapchain *wsi)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    const SIZE size = wsi->size;
    VkSurfaceCapabilitiesKHR caps;

    if (!wsi->swapchain || (size.cx == wsi->client_size.cx && size.cy == wsi->client_size.cy) ||
        vk->GetPhysicalDeviceSurfaceCapabilitiesKHR(vk->physical, wsi->surface, &caps))
        return false;
    const VkExtent2D extent = choose_extent(&caps, wsi->client_size);
    return (LONG)extent.width != size.cx || (LONG)extent.height != size.cy;
}

VkResult wsi_prepare(struct wsi_swapchain *wsi, struct layer *layer, const struct wsi_request *request)
{
    RECT client;

    if (!GetClientRect(wsi->window, &client) || IsRectEmpty(&client))
        return VK_NOT_READY;
    const VkResult opened = open_surface(wsi);
    if (opened)
        return judge(wsi, layer, opened);

    const bool hdr = settings()->enable_hdr && wsi->gpu->flags & VKDXGI_LAYER_COLOR_SPACES;
    const VkSurfaceFormatKHR format =
        surface_format_choose(wsi->formats, wsi->format_count, request->format, request->encoding, hdr);
    const VkPresentModeKHR mode = choose_mode(wsi, request);

    /* The window's size is compared too, because a driver may report a change only a frame late. */
    if (wsi->stale || client.right != wsi->client_size.cx || client.bottom != wsi->client_size.cy ||
        format.format != wsi->format.format || format.colorSpace != wsi->format.colorSpace ||
        !(wsi->switchable_modes & 1U << mode) || surface_has_caught_up(wsi))
        destroy_swapchain(wsi, layer);
    wsi->client_size = (SIZE){client.right, client.bottom};
    wsi->format = format;
    wsi->mode = mode;

    const VkResult result = wsi->swapchain ? VK_SUCCESS : judge(wsi, layer, create_swapchain(wsi));
    if (!result)
        set_metadata(wsi, request->metadata);
    return result;
}

VkResult wsi_acquire(struct wsi_swapchain *wsi, struct submission *submission, struct wsi_image **image)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    uint32_t index = 0;
    VkResult result = VK_TIMEOUT;

    /* A long frame is waited out. If the GPU is idle and there is still no image, the window is hidden. */
    for (int tries = 0; tries < 2 && result == VK_TIMEOUT; tries++) {
        if (tries)
            gpu_wait_idle(wsi->gpu, submission->layer);
        result = vk->AcquireNextImageKHR(vk->device, wsi->swapchain, SHOWN_TIMEOUT, submission->acquired,
                                         VK_NULL_HANDLE, &index);
    }
    if (result == VK_TIMEOUT)
        return result;
    result = judge(wsi, submission->layer, result);
    if (!result) {
        submission->acquiring = true;
        *image = &wsi->images[index];
    }
    return result;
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

VkResult wsi_present(struct wsi_swapchain *wsi, struct submission *submission, struct wsi_image *image)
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
                                .pNext = has_maintenance1(wsi) ? &fence : NULL,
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
            has_maintenance1(wsi) && (result >= VK_SUCCESS || result == VK_ERROR_OUT_OF_DATE_KHR ||
                                      result == VK_ERROR_SURFACE_LOST_KHR);
        wsi->last_id = id;
    }
    submission->layer->ops->unlock(submission->layer);
    return judge(wsi, submission->layer, result);
}

void wsi_wait_shown(struct wsi_swapchain *wsi, uint64_t id)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;

    if (!(wsi->gpu->flags & VKDXGI_LAYER_PRESENT_WAIT))
        return;
    AcquireSRWLockShared(&wsi->swapchain_lock);
    if (wsi->swapchain && id >= wsi->first_id)
        vk->WaitForPresentKHR(vk->device, wsi->swapchain, id, SHOWN_TIMEOUT);
    ReleaseSRWLockShared(&wsi->swapchain_lock);
}
