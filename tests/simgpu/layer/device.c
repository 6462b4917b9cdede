/* What the device and its surfaces say that they are. */
#include "layer.h"

static const VkExtensionProperties simulated[] = {{VK_KHR_PRESENT_ID_EXTENSION_NAME, 1},
                                                  {VK_KHR_PRESENT_WAIT_EXTENSION_NAME, 1}};

/* Their second versions count too: the driver's own would be given our swap chains. */
static bool is_simulated(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(simulated); i++) {
        if (!strncmp(name, simulated[i].extensionName, strlen(simulated[i].extensionName)))
            return true;
    }
    return false;
}

void device_strip(VkDeviceCreateInfo *info, const char **names)
{
    uint32_t kept = 0;

    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        if (!is_simulated(info->ppEnabledExtensionNames[i]))
            names[kept++] = info->ppEnabledExtensionNames[i];
    }
    info->enabledExtensionCount = kept;
    info->ppEnabledExtensionNames = names;

    /* The chain is Wine's own copy of the program's, so it may be changed. */
    for (VkBaseOutStructure *link = (VkBaseOutStructure *)info; link->pNext;) {
        if (link->pNext->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR ||
            link->pNext->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR)
            link->pNext = link->pNext->pNext;
        else
            link = link->pNext;
    }
}

void sim_GetPhysicalDeviceProperties(VkPhysicalDevice gpu, VkPhysicalDeviceProperties *properties)
{
    next.GetPhysicalDeviceProperties(gpu, properties);
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

void sim_GetPhysicalDeviceProperties2(VkPhysicalDevice gpu, VkPhysicalDeviceProperties2 *properties)
{
    next.GetPhysicalDeviceProperties2(gpu, properties);
    properties->properties.deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

/* The validation layers do not let a Vulkan 1.0 instance use the core name. */
void sim_GetPhysicalDeviceProperties2KHR(VkPhysicalDevice gpu, VkPhysicalDeviceProperties2 *properties)
{
    next.GetPhysicalDeviceProperties2KHR(gpu, properties);
    properties->properties.deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

void sim_GetPhysicalDeviceFeatures2(VkPhysicalDevice gpu, VkPhysicalDeviceFeatures2 *features)
{
    VkPhysicalDevicePresentIdFeaturesKHR *id =
        find_structure(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR);
    VkPhysicalDevicePresentWaitFeaturesKHR *wait =
        find_structure(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR);

    next.GetPhysicalDeviceFeatures2(gpu, features);
    if (id)
        id->presentId = sim->settings.wait != 0;
    if (wait)
        wait->presentWait = sim->settings.wait != 0;
}

VkResult sim_EnumerateDeviceExtensionProperties(VkPhysicalDevice gpu, const char *layer, uint32_t *count,
                                                VkExtensionProperties *list)
{
    uint32_t offered = 0;
    uint32_t kept = 0;

    if (layer)
        return next.EnumerateDeviceExtensionProperties(gpu, layer, count, list);
    next.EnumerateDeviceExtensionProperties(gpu, NULL, &offered, NULL);

    VkExtensionProperties *all = calloc(offered + COUNT_OF(simulated), sizeof(*all));
    if (!all)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    next.EnumerateDeviceExtensionProperties(gpu, NULL, &offered, all);
    for (uint32_t i = 0; i < offered; i++) {
        if (!is_simulated(all[i].extensionName))
            all[kept++] = all[i];
    }
    for (size_t i = 0; sim->settings.wait && i < COUNT_OF(simulated); i++)
        all[kept++] = simulated[i];

    *count = list ? MIN(*count, kept) : kept;
    if (list)
        memcpy(list, all, *count * sizeof(*list));
    free(all);
    return *count < kept ? VK_INCOMPLETE : VK_SUCCESS;
}

bool device_is_limited(void)
{
    return time_now() > time_of_setting(sim->settings.limiter);
}

VkResult sim_GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                     uint32_t *count, VkPresentModeKHR *modes)
{
    if (!device_is_limited())
        return next.GetPhysicalDeviceSurfacePresentModesKHR(gpu, surface, count, modes);
    if (modes && !*count)
        return VK_INCOMPLETE;
    if (modes)
        *modes = VK_PRESENT_MODE_FIFO_KHR;
    *count = 1;
    return VK_SUCCESS;
}

VkResult sim_GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice gpu,
                                                      const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                      VkSurfaceCapabilities2KHR *capabilities)
{
    const VkSurfacePresentModeEXT *mode =
        find_structure(info->pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT);
    VkSurfacePresentModeCompatibilityEXT *compatible =
        find_structure(capabilities, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT);
    const VkResult result = next.GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, capabilities);

    if (device_is_limited() && mode && compatible && compatible->presentModeCount) {
        compatible->presentModeCount = 1;
        if (compatible->pPresentModes)
            *compatible->pPresentModes = mode->presentMode;
    }
    return result;
}
