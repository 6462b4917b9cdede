#include "present/wsi/images.h"

#include <string.h>

#include "base/clock.h"
#include "base/log.h"

/* How long a swap chain's present fences are waited for, all together, once the GPU is idle. A compositor may
 * never give back the images of a hidden window. Older gamescope never signals the fence of a present to a
 * retired swap chain, which other drivers signal as soon as the queue reaches it. */
#define RELEASED_TIMEOUT (250 * NS_PER_MS)
#define RETIRED_TIMEOUT (2 * NS_PER_MS)

/* Lists the modes that one swap chain can switch between, and raises `min_images` to suit them all. */
static VkResult list_switchable_modes(struct wsi_swapchain *wsi, VkPresentModeKHR modes[WSI_MODES],
                                      uint32_t *count, uint32_t *min_images)
{
    uint32_t compatible = 0;
    VkResult result = wsi_has_maintenance1(wsi)
                          ? surface_query_mode(&wsi->surface, wsi->gpu, wsi->mode, &compatible, min_images)
                          : VK_SUCCESS;

    if (settings()->tear_free != TRISTATE_OFF)
        compatible &= ~(1U << VK_PRESENT_MODE_FIFO_RELAXED_KHR);
    wsi->switchable_modes = compatible | 1U << wsi->mode;
    for (uint32_t mode = 0; !result && mode < WSI_MODES; mode++) {
        if (!(wsi->switchable_modes & 1U << mode))
            continue;
        modes[(*count)++] = (VkPresentModeKHR)mode;
        if ((VkPresentModeKHR)mode != wsi->mode)
            result =
                surface_query_mode(&wsi->surface, wsi->gpu, (VkPresentModeKHR)mode, &compatible, min_images);
    }
    return result;
}

static VkResult get_images(struct wsi_swapchain *wsi)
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
        if (!result && wsi_has_maintenance1(wsi))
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

bool images_lag_behind_surface(const struct wsi_swapchain *wsi)
{
    const SIZE size = wsi->size;
    VkSurfaceCapabilitiesKHR caps;

    if ((size.cx == wsi->client_size.cx && size.cy == wsi->client_size.cy) ||
        surface_capabilities(&wsi->surface, wsi->gpu, &caps))
        return false;
    const VkExtent2D extent = choose_extent(&caps, wsi->client_size);
    return (LONG)extent.width != size.cx || (LONG)extent.height != size.cy;
}

static uint32_t lowest_bit(uint32_t bits)
{
    return bits & (~bits + 1);
}

VkResult images_create_swapchain(struct wsi_swapchain *wsi)
{
    VkPresentModeKHR modes[WSI_MODES];
    VkSwapchainPresentModesCreateInfoEXT mode_list = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, .pPresentModes = modes};
    VkSurfaceCapabilitiesKHR caps;
    VkResult result = surface_capabilities(&wsi->surface, wsi->gpu, &caps);

    if (!result)
        result = list_switchable_modes(wsi, modes, &mode_list.presentModeCount, &caps.minImageCount);
    if (result)
        return result;

    /* One image on the screen, one waiting, one to draw: fewer would halve the rate of a GPU that is just
     * late. */
    const uint32_t images = MAX(caps.minImageCount, 3);
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .pNext = wsi_has_maintenance1(wsi) ? &mode_list : NULL,
        .surface = wsi->surface.handle,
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
    wsi->final_layout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    /* A copy would pass the program's alpha to a compositor that blends by it. */
    wsi->can_copy = info.imageUsage & VK_IMAGE_USAGE_TRANSFER_DST_BIT &&
                    info.compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
    wsi->retired = false;
    policy_note_new_swapchain(&wsi->suboptimal);
    memset(&wsi->metadata, 0, sizeof(wsi->metadata));
    log_info("window %p: %ldx%ld, format %d, colour space %d, present mode %d", (void *)wsi->window,
             wsi->size.cx, wsi->size.cy, info.imageFormat, info.imageColorSpace, info.presentMode);
    AcquireSRWLockExclusive(&wsi->swapchain_lock);
    wsi->first_id = wsi->last_id + 1;
    result = VULKAN_CREATE(&wsi->gpu->vk, SwapchainKHR, &info, &wsi->swapchain);
    ReleaseSRWLockExclusive(&wsi->swapchain_lock);
    return result ? result : get_images(wsi);
}

VkResult images_create_readback(struct wsi_swapchain *wsi)
{
    const VkResult result = readback_create(&wsi->readback, wsi->gpu, wsi->client_size);

    wsi->images[0].handle = wsi->readback.image;
    wsi->image_count = 1;
    wsi->format = (VkSurfaceFormatKHR){READBACK_FORMAT, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
    wsi->size = wsi->readback.size;
    wsi->final_layout = READBACK_LAYOUT;
    wsi->mode = VK_PRESENT_MODE_IMMEDIATE_KHR; /* as which GDI behaves */
    wsi->can_copy = !wsi->transparent;
    log_info("window %p: %ldx%ld, read back and %s through GDI", (void *)wsi->window, wsi->size.cx,
             wsi->size.cy, wsi->transparent ? "blended" : "drawn");
    return result;
}

static void wait_released(const struct wsi_swapchain *wsi)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    VkFence fences[WSI_MAX_IMAGES];
    uint32_t count = 0;

    for (uint32_t i = 0; i < wsi->image_count; i++) {
        if (wsi->images[i].releasing)
            fences[count++] = wsi->images[i].released;
    }
    if (count)
        vk->WaitForFences(vk->device, count, fences, VK_TRUE,
                          wsi->retired ? RETIRED_TIMEOUT : RELEASED_TIMEOUT);
}

void images_destroy(struct wsi_swapchain *wsi, struct layer *layer)
{
    const struct vulkan_device *vk = &wsi->gpu->vk;
    struct wsi_image *const end = wsi->images + wsi->image_count;

    if (!wsi->swapchain && !wsi->image_count)
        return;
    gpu_wait_idle(wsi->gpu, layer);
    wait_released(wsi);
    spares_destroy(&wsi->spares, wsi->gpu);

    for (struct wsi_image *image = wsi->images; image < end; image++) {
        vk->DestroyFramebuffer(vk->device, image->framebuffer, NULL);
        vk->DestroyImageView(vk->device, image->view, NULL);
    }
    if (wsi->swapchain) {
        AcquireSRWLockExclusive(&wsi->swapchain_lock);
        vk->DestroySwapchainKHR(vk->device, wsi->swapchain, NULL);
        wsi->swapchain = VK_NULL_HANDLE;
        ReleaseSRWLockExclusive(&wsi->swapchain_lock);
    } else {
        readback_destroy(&wsi->readback, wsi->gpu);
    }

    /* Without present fences, only the end of the swap chain proves that a present is done with its
     * semaphore. */
    for (struct wsi_image *image = wsi->images; image < end; image++) {
        vk->DestroySemaphore(vk->device, image->drawn, NULL);
        vk->DestroyFence(vk->device, image->released, NULL);
        *image = (struct wsi_image){0};
    }
    wsi->image_count = 0;
}
