/* Vulkan reports HDR support for a surface, and an output has none. So one is made on a hidden window. */
#include "vulkan/hdr.h"

#include "base/log.h"
#include "settings/settings.h"
#include "vulkan/gpu_info.h"
#include "vulkan/loader.h"

#define MAX_FORMATS 256
#define LOAD(instance, name) const PFN_##name name = (PFN_##name)vulkan_loader()(instance, #name)

static bool surface_has_hdr10(VkInstance instance, VkSurfaceKHR surface)
{
    LOAD(instance, vkEnumeratePhysicalDevices);
    LOAD(instance, vkGetPhysicalDeviceQueueFamilyProperties);
    LOAD(instance, vkGetPhysicalDeviceSurfaceSupportKHR);
    LOAD(instance, vkGetPhysicalDeviceSurfaceFormatsKHR);
    VkPhysicalDevice gpus[MAX_GPUS];
    uint32_t gpu_count = COUNT_OF(gpus);

    if (vkEnumeratePhysicalDevices(instance, &gpu_count, gpus) < 0)
        return false;
    for (uint32_t gpu = 0; gpu < gpu_count; gpu++) {
        VkSurfaceFormatKHR formats[MAX_FORMATS];
        uint32_t count = COUNT_OF(formats);
        uint32_t families = 0;
        VkBool32 presents = VK_FALSE;

        vkGetPhysicalDeviceQueueFamilyProperties(gpus[gpu], &families, NULL);
        while (families && !presents)
            vkGetPhysicalDeviceSurfaceSupportKHR(gpus[gpu], --families, surface, &presents);
        if (!presents || vkGetPhysicalDeviceSurfaceFormatsKHR(gpus[gpu], surface, &count, formats) < 0)
            continue;
        for (uint32_t i = 0; i < count; i++) {
            if (formats[i].colorSpace == VK_COLOR_SPACE_HDR10_ST2084_EXT)
                return true;
        }
    }
    return false;
}

static bool window_has_hdr10(VkInstance instance, HWND window)
{
    LOAD(instance, vkCreateWin32SurfaceKHR);
    LOAD(instance, vkDestroySurfaceKHR);
    const VkWin32SurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
                                              .hinstance = GetModuleHandleW(NULL),
                                              .hwnd = window};
    VkSurfaceKHR surface;

    if (!window || vkCreateWin32SurfaceKHR(instance, &info, NULL, &surface) < 0)
        return true; /* It cannot be checked, so trust the setting. */

    const bool found = surface_has_hdr10(instance, surface);
    vkDestroySurfaceKHR(instance, surface, NULL);
    return found;
}

static bool probe(void)
{
    static const char *const extensions[] = {VK_KHR_SURFACE_EXTENSION_NAME,
                                             VK_KHR_WIN32_SURFACE_EXTENSION_NAME,
                                             VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME};
    static const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                              .enabledExtensionCount = COUNT_OF(extensions),
                                              .ppEnabledExtensionNames = extensions};
    LOAD(NULL, vkCreateInstance);
    VkInstance instance;

    if (!vkCreateInstance || vkCreateInstance(&info, NULL, &instance) < 0)
        return false;

    LOAD(instance, vkDestroyInstance);
    HWND window = CreateWindowExW(WS_EX_TOOLWINDOW | WS_EX_NOACTIVATE, L"static", NULL, WS_POPUP, 0, 0, 64,
                                  64, NULL, NULL, NULL, NULL);
    const bool found = window_has_hdr10(instance, window);
    vkDestroyInstance(instance, NULL);
    DestroyWindow(window);
    return found;
}

/* No lock, since a window's creation sends messages: threads that race each find the same answer. */
bool hdr_available(void)
{
    static enum { UNKNOWN, ABSENT, PRESENT } volatile answer;

    if (!settings()->enable_hdr)
        return false;
    if (answer == UNKNOWN) {
        answer = vulkan_loader() && probe() ? PRESENT : ABSENT;
        if (answer == ABSENT)
            log_warn("HDR is turned on, but no Vulkan surface has HDR10: outputs stay SDR");
    }
    return answer == PRESENT;
}
