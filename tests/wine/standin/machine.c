/* The test's own machine. A physical device is the address of its description. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "standin/internal.h"

static const struct standin_gpu *gpu_of(VkPhysicalDevice device)
{
    return (const struct standin_gpu *)device;
}

static VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info,
                                           const VkAllocationCallbacks *allocator, VkInstance *out)
{
    *out = malloc(1);
    return *out ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static void VKAPI_CALL destroy_instance(VkInstance instance, const VkAllocationCallbacks *allocator)
{
    free(instance);
}

static VkResult VKAPI_CALL enumerate_devices(VkInstance instance, uint32_t *count, VkPhysicalDevice *out)
{
    VkPhysicalDevice devices[STANDIN_MAX_GPUS];

    for (size_t i = 0; i < STANDIN_MAX_GPUS; i++)
        devices[i] = (VkPhysicalDevice)&standin.gpus[i];
    return enumerate(devices, standin.gpu_count, sizeof(VkPhysicalDevice), count, out);
}

static VkResult VKAPI_CALL enumerate_extensions(VkPhysicalDevice device, const char *layer, uint32_t *count,
                                                VkExtensionProperties *out)
{
    static const VkExtensionProperties extensions[] = {{VK_EXT_PCI_BUS_INFO_EXTENSION_NAME, 1},
                                                       {VK_EXT_MEMORY_BUDGET_EXTENSION_NAME, 1}};
    static const VkExtensionProperties modern[] = {
        {"VK_KHR_swapchain", 1},        {"VK_EXT_robustness2", 1},      {"VK_KHR_maintenance5", 1},
        {"VK_KHR_maintenance6", 1},     {"VK_KHR_pipeline_library", 1}, {"VK_KHR_load_store_op_none", 1},
        {"VK_EXT_depth_clip_enable", 1}};

    if (gpu_of(device)->modern)
        return enumerate(modern, sizeof(modern) / sizeof(*modern), sizeof(*out), count, out);
    return enumerate(extensions, gpu_of(device)->budget ? 2 : 1, sizeof(*out), count, out);
}

static void VKAPI_CALL get_properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *out)
{
    const struct standin_gpu *gpu = gpu_of(device);

    *out =
        (VkPhysicalDeviceProperties){.apiVersion = gpu->vulkan_1_0 ? VK_API_VERSION_1_0 : VK_API_VERSION_1_3,
                                     .vendorID = gpu->vendor_id,
                                     .deviceID = gpu->device_id,
                                     .deviceType = gpu->type,
                                     .limits.maxPushConstantsSize = 256};
    (void)snprintf(out->deviceName, sizeof(out->deviceName), "%s", gpu->name);
}

static void VKAPI_CALL get_properties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *out)
{
    const struct standin_gpu *gpu = gpu_of(device);
    VkPhysicalDeviceIDProperties *ids = find_next(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES);
    VkPhysicalDevicePCIBusInfoPropertiesEXT *pci =
        find_next(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT);
    VkPhysicalDeviceDriverProperties *driver =
        find_next(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);

    if (driver)
        driver->driverID = gpu->driver;
    if (gpu->vulkan_1_0)
        standin.misuse = "a function of Vulkan 1.1 on a device of 1.0";
    get_properties(device, &out->properties);
    if (ids) {
        *ids = (VkPhysicalDeviceIDProperties){.sType = ids->sType,
                                              .pNext = ids->pNext,
                                              .deviceUUID = {gpu->id},
                                              .driverUUID = {[VK_UUID_SIZE - 1] = gpu->id},
                                              .deviceLUID = {0xba, 0xd0}, /* undefined unless it is valid */
                                              .deviceLUIDValid = gpu->luid.LowPart || gpu->luid.HighPart};
        if (ids->deviceLUIDValid)
            memcpy(ids->deviceLUID, &gpu->luid, VK_LUID_SIZE);
    }
    if (pci) /* in a domain that no real machine has */
        *pci = (VkPhysicalDevicePCIBusInfoPropertiesEXT){pci->sType, pci->pNext, 0xfade, gpu->id, 0, 0};
}

/* Each structure of features is its two header members and then booleans. */
static void *turn_all_on(VkPhysicalDeviceFeatures2 *chain, VkStructureType type, size_t size)
{
    VkBaseOutStructure *found = type == chain->sType ? (void *)chain : find_next(chain, type);

    for (size_t i = 0; found && i < (size - sizeof(*found)) / sizeof(VkBool32); i++)
        ((VkBool32 *)(found + 1))[i] = VK_TRUE;
    return found;
}

static void VKAPI_CALL get_features2(VkPhysicalDevice device, VkPhysicalDeviceFeatures2 *out)
{
    VkPhysicalDeviceVulkan12Features *vk12 =
        turn_all_on(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, sizeof(*vk12));

    if (!gpu_of(device)->modern)
        standin.misuse = "the features of an extension were asked of a device without it";
    turn_all_on(out, out->sType, sizeof(*out));
    turn_all_on(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
                sizeof(VkPhysicalDeviceVulkan11Features));
    turn_all_on(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT,
                sizeof(VkPhysicalDeviceRobustness2FeaturesEXT));
    if (vk12)
        vk12->storageBuffer8BitAccess = !gpu_of(device)->lacks_8_bit;
}

static void VKAPI_CALL get_memory(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties *out)
{
    const struct standin_gpu *gpu = gpu_of(device);

    *out = (VkPhysicalDeviceMemoryProperties){
        .memoryHeapCount = gpu->system_heap ? 2 : 1,
        .memoryHeaps = {{gpu->local_heap, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}, {gpu->system_heap, 0}}};
}

static void VKAPI_CALL get_memory2(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties2 *out)
{
    const struct standin_gpu *gpu = gpu_of(device);
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        find_next(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT);

    get_memory(device, &out->memoryProperties);
    if (budget && !gpu->budget)
        standin.misuse = "a budget was asked of a device without VK_EXT_memory_budget";
    if (budget)
        *budget = (VkPhysicalDeviceMemoryBudgetPropertiesEXT){
            budget->sType, budget->pNext, {gpu->budget, gpu->system_heap}, {gpu->usage}};
}

const struct override machine_overrides[] = {
    OVERRIDE(vkCreateInstance, create_instance),
    OVERRIDE(vkDestroyInstance, destroy_instance),
    OVERRIDE(vkEnumeratePhysicalDevices, enumerate_devices),
    OVERRIDE(vkEnumerateDeviceExtensionProperties, enumerate_extensions),
    OVERRIDE(vkGetPhysicalDeviceProperties, get_properties),
    OVERRIDE(vkGetPhysicalDeviceProperties2, get_properties2),
    OVERRIDE(vkGetPhysicalDeviceFeatures2, get_features2),
    OVERRIDE(vkGetPhysicalDeviceMemoryProperties, get_memory),
    OVERRIDE(vkGetPhysicalDeviceMemoryProperties2, get_memory2),
    {0},
};
