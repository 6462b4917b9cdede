/* The emulated parts of surfaces and swap chains. A present names one swap chain. */
#include <stdlib.h>

#include "standin/internal.h"

#define MAX_FORMATS 64

static struct chain {
    volatile VkSwapchainKHR handle;
    VkPresentModeKHR mode;
    uint32_t switchable_modes;
    volatile uint64_t last_id;
    volatile LONG waiters;
    struct hdr_images hdr;
} chains[32];
static SRWLOCK chains_lock;

static struct chain *find_chain(VkSwapchainKHR handle)
{
    for (size_t i = 0; i < COUNT_OF(chains); i++) {
        if (chains[i].handle == handle)
            return &chains[i];
    }
    abort();
}

/* The caller's structure of that type, which belongs to an emulated extension. */
static const void *find_emulated(const void *head, VkStructureType type, unsigned emulation)
{
    const void *found = find_next(head, type);

    if (found && !(enabled_emulation & emulation))
        standin.misuse = "a structure of an extension that the device has not enabled";
    return found;
}

static VkResult VKAPI_CALL create_surface(VkInstance instance, const VkWin32SurfaceCreateInfoKHR *info,
                                          const VkAllocationCallbacks *allocator, VkSurfaceKHR *out)
{
    return standin.no_surfaces ? VK_ERROR_INCOMPATIBLE_DRIVER
                               : REAL(vkCreateWin32SurfaceKHR)(instance, info, allocator, out);
}

static VkResult VKAPI_CALL get_formats(VkPhysicalDevice device, VkSurfaceKHR surface, uint32_t *count,
                                       VkSurfaceFormatKHR *out)
{
    static const VkSurfaceFormatKHR hdr_formats[] = {
        {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT},
        {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
    };
    VkSurfaceFormatKHR formats[MAX_FORMATS + COUNT_OF(hdr_formats)];
    uint32_t total = MAX_FORMATS;
    const VkResult result = REAL(vkGetPhysicalDeviceSurfaceFormatsKHR)(device, surface, &total, formats);

    if (result)
        return result;
    for (size_t i = 0; standin.emulation & STANDIN_HDR && i < COUNT_OF(hdr_formats); i++) {
        if (hdr_formats[i].colorSpace != standin.hidden_space)
            formats[total++] = hdr_formats[i];
    }
    return enumerate(formats, total, sizeof(*formats), count, out);
}

/* Every mode is compatible with every other. */
static VkResult VKAPI_CALL get_capabilities2(VkPhysicalDevice device,
                                             const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                             VkSurfaceCapabilities2KHR *out)
{
    VkSurfacePresentModeCompatibilityEXT *modes =
        find_next(out, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT);

    if (modes && !find_next(info, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT))
        standin.misuse = "compatible modes were asked for, but no mode was named";
    if (modes)
        REAL(vkGetPhysicalDeviceSurfacePresentModesKHR)(device, info->surface, &modes->presentModeCount,
                                                        modes->pPresentModes);
    return REAL(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(device, info->surface, &out->surfaceCapabilities);
}

static VkResult VKAPI_CALL create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                            const VkAllocationCallbacks *allocator, VkSwapchainKHR *out)
{
    const VkSwapchainPresentModesCreateInfoEXT *modes =
        find_emulated(info, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, STANDIN_MAINTENANCE1);
    const bool hdr = info->imageColorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    VkSwapchainCreateInfoKHR real = *info;
    struct chain chain = {.mode = info->presentMode};

    for (uint32_t i = 0; modes && i < modes->presentModeCount; i++)
        chain.switchable_modes |= 1U << modes->pPresentModes[i];
    if (modes && !(chain.switchable_modes & 1U << info->presentMode))
        standin.misuse = "a swap chain's modes leave out its first";
    real.pNext = NULL;
    if (hdr) {
        real.imageFormat = VK_FORMAT_B8G8R8A8_UNORM;
        real.imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
        real.imageUsage |= VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    }

    const VkResult result = REAL(vkCreateSwapchainKHR)(device, &real, allocator, out);
    if (result)
        return result;
    if (hdr)
        hdr_images_create(&chain.hdr, device, *out, info);
    chain.handle = *out;
    AcquireSRWLockExclusive(&chains_lock);
    *find_chain(VK_NULL_HANDLE) = chain;
    ReleaseSRWLockExclusive(&chains_lock);
    standin.format = (VkSurfaceFormatKHR){info->imageFormat, info->imageColorSpace};
    standin.metadata = (VkHdrMetadataEXT){0};
    return VK_SUCCESS;
}

static void VKAPI_CALL destroy_swapchain(VkDevice device, VkSwapchainKHR handle,
                                         const VkAllocationCallbacks *allocator)
{
    if (!handle)
        return;

    struct chain *chain = find_chain(handle);
    if (chain->waiters)
        standin.misuse = "a swap chain was destroyed during vkWaitForPresentKHR";
    hdr_images_destroy(&chain->hdr);
    chain->handle = VK_NULL_HANDLE;
    REAL(vkDestroySwapchainKHR)(device, handle, allocator);
}

static VkResult VKAPI_CALL get_images(VkDevice device, VkSwapchainKHR handle, uint32_t *count, VkImage *out)
{
    const struct hdr_images *hdr = &find_chain(handle)->hdr;

    return hdr->count ? enumerate(hdr->images, hdr->count, sizeof(VkImage), count, out)
                      : REAL(vkGetSwapchainImagesKHR)(device, handle, count, out);
}

static VkResult VKAPI_CALL acquire(VkDevice device, VkSwapchainKHR handle, uint64_t timeout,
                                   VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    if (standin.acquire_ms)
        Sleep(standin.acquire_ms);
    return REAL(vkAcquireNextImageKHR)(device, handle, timeout, semaphore, fence, index);
}

static VkResult VKAPI_CALL present(VkQueue queue, const VkPresentInfoKHR *info)
{
    struct chain *chain = find_chain(info->pSwapchains[0]);
    const VkPresentIdKHR *id = find_emulated(info, VK_STRUCTURE_TYPE_PRESENT_ID_KHR, STANDIN_PRESENT_WAIT);
    const VkSwapchainPresentModeInfoEXT *mode =
        find_emulated(info, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, STANDIN_MAINTENANCE1);
    const VkSwapchainPresentFenceInfoEXT *fence =
        find_emulated(info, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, STANDIN_MAINTENANCE1);
    VkPresentInfoKHR real = *info;

    if (id && id->pPresentIds[0] <= chain->last_id)
        standin.misuse = "a present's ID is not greater than the last";
    if (mode && !(chain->switchable_modes & 1U << mode->pPresentModes[0]))
        standin.misuse = "a present's mode is not among its swap chain's";
    if (mode)
        chain->mode = mode->pPresentModes[0];
    real.pNext = NULL;
    if (chain->hdr.count)
        hdr_images_convert(&chain->hdr, queue, &real);

    const VkResult result = REAL(vkQueuePresentKHR)(queue, &real);
    if (standin.retire) {
        standin.retire = false;
        return VK_ERROR_OUT_OF_DATE_KHR;
    }
    if (fence) {
        REAL(vkQueueSubmit)(queue, 0, NULL, fence->pFences[0]);
        InterlockedIncrement(&standin.present_fences);
    }
    if (id)
        chain->last_id = id->pPresentIds[0];
    standin.present_mode = chain->mode;
    InterlockedIncrement(&standin.presents);
    return result;
}

static VkResult VKAPI_CALL wait_for_present(VkDevice device, VkSwapchainKHR handle, uint64_t id,
                                            uint64_t timeout)
{
    struct chain *chain = find_chain(handle);
    const ULONGLONG start = GetTickCount64();
    VkResult result = VK_SUCCESS;

    standin.awaited_id = id;
    InterlockedIncrement(&chain->waiters);
    while (!result && (standin.hold_frames || standin.drop_frames || chain->last_id < id)) {
        if (standin.lost)
            result = VK_ERROR_DEVICE_LOST;
        else if (!standin.hold_frames && GetTickCount64() - start >= timeout / 1000000)
            result = VK_TIMEOUT;
        else
            Sleep(1);
    }
    InterlockedDecrement(&chain->waiters);
    return result;
}

static VkResult VKAPI_CALL wait_for_fences(VkDevice device, uint32_t count, const VkFence *fences,
                                           VkBool32 all, uint64_t timeout)
{
    const VkResult result = REAL(vkWaitForFences)(device, count, fences, all, timeout);

    if (result == VK_TIMEOUT && timeout)
        standin.expired_ns += timeout;
    return result;
}

static void VKAPI_CALL set_metadata(VkDevice device, uint32_t count, const VkSwapchainKHR *handles,
                                    const VkHdrMetadataEXT *metadata)
{
    if (count != 1 || !handles[0] || metadata->sType != VK_STRUCTURE_TYPE_HDR_METADATA_EXT)
        standin.misuse = "vkSetHdrMetadataEXT's arguments";
    standin.metadata = *metadata;
}

/* Its presence shows that the extension is enabled. */
static VkResult VKAPI_CALL release_images(VkDevice device, const VkReleaseSwapchainImagesInfoEXT *info)
{
    standin.misuse = "vkReleaseSwapchainImagesEXT is not emulated";
    return VK_ERROR_SURFACE_LOST_KHR;
}

const struct override swapchain_overrides[] = {
    OVERRIDE(vkCreateWin32SurfaceKHR, create_surface),
    OVERRIDE(vkGetPhysicalDeviceSurfaceFormatsKHR, get_formats),
    OVERRIDE(vkGetPhysicalDeviceSurfaceCapabilities2KHR, get_capabilities2),
    OVERRIDE(vkCreateSwapchainKHR, create_swapchain),
    OVERRIDE(vkDestroySwapchainKHR, destroy_swapchain),
    OVERRIDE(vkGetSwapchainImagesKHR, get_images),
    OVERRIDE(vkAcquireNextImageKHR, acquire),
    OVERRIDE(vkQueuePresentKHR, present),
    OVERRIDE(vkWaitForPresentKHR, wait_for_present),
    OVERRIDE(vkWaitForFences, wait_for_fences),
    OVERRIDE(vkSetHdrMetadataEXT, set_metadata),
    OVERRIDE(vkReleaseSwapchainImagesEXT, release_images),
    {0},
};
