/* What each release of DXVK demands of a GPU. Its d3d11.dll skips a GPU that falls short, and then draws on
 * another one whichever adapter the program asked for. */
#pragma once

#include "vulkan/gpu_info.h"
#include "vulkan/loader.h"

struct device_offer {
    VkPhysicalDevice device;
    const VkPhysicalDeviceProperties *properties;
    const VkExtensionProperties *extensions;
    uint32_t extension_count;
    PFN_vkGetPhysicalDeviceFeatures2 get_features; /* may be NULL */
};

bool device_offers(const struct device_offer *offer, const char *extension);
/* The newest DXVK that accepts the device. */
enum dxvk_release newest_dxvk_for(const struct device_offer *offer);
