#include "present/wsi/surface.h"

#include <string.h>

#include "base/log.h"
#include "base/process.h"

#define MAX_MODES 16

static uint32_t mode_bits(const VkPresentModeKHR *modes, uint32_t count)
{
    uint32_t bits = 0;

    for (uint32_t i = 0; i < count; i++)
        bits |= (uint32_t)modes[i] < WSI_MODES ? 1U << modes[i] : 0;
    return bits;
}

bool surface_open(struct wsi_surface *surface, struct gpu_context *gpu, HWND window)
{
    const struct vulkan_device *vk = &gpu->vk;
    const VkWin32SurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
                                              .hinstance = GetModuleHandleW(NULL),
                                              .hwnd = window};
    VkBool32 supported = VK_FALSE;
    VkResult result = vulkan_created(vk->CreateWin32SurfaceKHR(vk->instance, &info, NULL, &surface->handle),
                                     &surface->handle);

    if (!result)
        result = vk->GetPhysicalDeviceSurfaceSupportKHR(vk->physical, gpu->queue_family, surface->handle,
                                                        &supported);
    if (!result && supported)
        return true;
    /* Wine reports a window that it cannot draw to as a lack of memory. */
    log_warn("%s cannot present to window %p (Vulkan's result is %d), so frames go through GDI",
             vk->properties.deviceName, (void *)window, result);
    surface_close(surface, gpu, window);
    return false;
}

VkResult surface_capabilities(const struct wsi_surface *surface, struct gpu_context *gpu,
                              VkSurfaceCapabilitiesKHR *caps)
{
    return gpu->vk.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->vk.physical, surface->handle, caps);
}

bool surface_is_lost(const struct wsi_surface *surface, struct gpu_context *gpu)
{
    VkSurfaceCapabilitiesKHR caps;

    return surface_capabilities(surface, gpu, &caps) == VK_ERROR_SURFACE_LOST_KHR;
}

/* Wine calls such a surface lost, though its window lives and the driver below still answers for it. */
static bool is_displaced(struct wsi_surface *surface, struct gpu_context *gpu, HWND window)
{
    return IsWindow(window) && surface_is_lost(surface, gpu) && process_on_wine() &&
           !surface_query(surface, gpu);
}

void surface_close(struct wsi_surface *surface, struct gpu_context *gpu, HWND window)
{
    if (!surface->handle)
        return;
    /* Wine 10 would free a displaced surface and leave it in its window's list, which corrupts the heap. */
    if (is_displaced(surface, gpu, window) && surface_is_lost(surface, gpu))
        log_info("another Vulkan surface has displaced ours on window %p", (void *)window);
    else
        gpu->vk.DestroySurfaceKHR(gpu->vk.instance, surface->handle, NULL);
    surface->handle = VK_NULL_HANDLE;
    surface->presented = false;
}

VkResult surface_query(struct wsi_surface *surface, struct gpu_context *gpu)
{
    const struct vulkan_device *vk = &gpu->vk;
    VkPresentModeKHR modes[MAX_MODES];
    uint32_t mode_count = COUNT_OF(modes);

    surface->format_count = WSI_MAX_FORMATS;
    VkResult result = vk->GetPhysicalDeviceSurfaceFormatsKHR(vk->physical, surface->handle,
                                                             &surface->format_count, surface->formats);
    if (result >= VK_SUCCESS)
        result =
            vk->GetPhysicalDeviceSurfacePresentModesKHR(vk->physical, surface->handle, &mode_count, modes);
    if (result < VK_SUCCESS)
        return result;
    surface->modes = mode_bits(modes, mode_count);
    return surface->format_count ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

VkResult surface_query_mode(const struct wsi_surface *surface, struct gpu_context *gpu, VkPresentModeKHR mode,
                            uint32_t *compatible, uint32_t *min_images)
{
    VkPresentModeKHR modes[MAX_MODES];
    VkSurfacePresentModeEXT asked = {.sType = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT,
                                     .presentMode = mode};
    const VkPhysicalDeviceSurfaceInfo2KHR info = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR,
        .pNext = &asked,
        .surface = surface->handle,
    };
    VkSurfacePresentModeCompatibilityEXT list = {
        .sType = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT,
        .presentModeCount = COUNT_OF(modes),
        .pPresentModes = modes,
    };
    VkSurfaceCapabilities2KHR caps = {.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, .pNext = &list};

    memset(modes, 0x7f, sizeof(modes)); /* no mode, in case a driver leaves the list alone */
    const VkResult result = gpu->vk.GetPhysicalDeviceSurfaceCapabilities2KHR(gpu->vk.physical, &info, &caps);
    if (!result) {
        *compatible = mode_bits(modes, MIN(list.presentModeCount, COUNT_OF(modes))) & surface->modes;
        *min_images = MAX(*min_images, caps.surfaceCapabilities.minImageCount);
    }
    return result;
}
