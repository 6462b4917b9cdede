/* Offers the emulated extensions and features, and keeps them from the real driver. */
#include <stdio.h>
#include <string.h>

#include "standin/internal.h"

#define MAX_EXTENSIONS 512

unsigned enabled_emulation;
uint32_t last_queue_family;

static const struct extension {
    const char *name;
    unsigned emulation;
    bool of_instance;
    VkStructureType features; /* whose one member is a VkBool32 */
} extensions[] = {
    {VK_KHR_PRESENT_ID_EXTENSION_NAME, STANDIN_PRESENT_WAIT, false,
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR},
    {VK_KHR_PRESENT_WAIT_EXTENSION_NAME, STANDIN_PRESENT_WAIT, false,
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR},
    {VK_EXT_SWAPCHAIN_MAINTENANCE_1_EXTENSION_NAME, STANDIN_MAINTENANCE1, false,
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT},
    {VK_EXT_SURFACE_MAINTENANCE_1_EXTENSION_NAME, STANDIN_MAINTENANCE1, true, 0},
    {VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME, STANDIN_HDR, true, 0},
    {VK_EXT_HDR_METADATA_EXTENSION_NAME, STANDIN_HDR, false, 0},
};

struct feature {
    VkBaseOutStructure base;
    VkBool32 enabled;
};

static bool is_ours(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (!strcmp(extensions[i].name, name))
            return true;
    }
    return false;
}

/* `device` is NULL for the instance's. */
static VkResult VKAPI_CALL enumerate_extensions(VkPhysicalDevice device, const char *layer, uint32_t *count,
                                                VkExtensionProperties *out)
{
    VkExtensionProperties list[MAX_EXTENSIONS];
    uint32_t real_count = MAX_EXTENSIONS - COUNT_OF(extensions);
    uint32_t kept = 0;
    const VkResult result = device
                                ? REAL(vkEnumerateDeviceExtensionProperties)(device, layer, &real_count, list)
                                : REAL(vkEnumerateInstanceExtensionProperties)(layer, &real_count, list);

    if (result)
        return result;
    for (uint32_t i = 0; i < real_count; i++) {
        if (!is_ours(list[i].extensionName))
            list[kept++] = list[i];
    }
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (extensions[i].emulation & standin.emulation && extensions[i].of_instance == !device) {
            list[kept].specVersion = 1;
            (void)snprintf(list[kept++].extensionName, VK_MAX_EXTENSION_NAME_SIZE, "%s", extensions[i].name);
        }
    }
    return enumerate(list, kept, sizeof(*list), count, out);
}

static VkResult VKAPI_CALL enumerate_instance_extensions(const char *layer, uint32_t *count,
                                                         VkExtensionProperties *out)
{
    return enumerate_extensions(NULL, layer, count, out);
}

static uint32_t keep_real(const char *const *names, uint32_t count, const char **kept)
{
    uint32_t kept_count = 0;

    for (uint32_t i = 0; i < count; i++) {
        if (!is_ours(names[i]))
            kept[kept_count++] = names[i];
    }
    return kept_count;
}

/* The emulated features, while they are out of the caller's chain. */
struct hidden {
    VkBaseOutStructure *before[COUNT_OF(extensions)];
    struct feature *features[COUNT_OF(extensions)];
    size_t count;
};

static struct hidden hide_features(void *head)
{
    struct hidden hidden = {0};

    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        VkBaseOutStructure *before = head;

        while (before->pNext && before->pNext->sType != extensions[i].features)
            before = before->pNext;
        if (before->pNext && extensions[i].emulation & standin.emulation) {
            hidden.before[hidden.count] = before;
            hidden.features[hidden.count++] = (struct feature *)before->pNext;
            before->pNext = before->pNext->pNext;
        }
    }
    return hidden;
}

static void restore_features(const struct hidden *hidden)
{
    for (size_t i = hidden->count; i--;)
        hidden->before[i]->pNext = &hidden->features[i]->base;
}

static VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info,
                                           const VkAllocationCallbacks *allocator, VkInstance *out)
{
    const char *names[MAX_EXTENSIONS];
    VkInstanceCreateInfo real = *info;

    real.enabledExtensionCount = keep_real(info->ppEnabledExtensionNames, info->enabledExtensionCount, names);
    real.ppEnabledExtensionNames = names;
    return REAL(vkCreateInstance)(&real, allocator, out);
}

static unsigned enabled_by(const VkDeviceCreateInfo *info)
{
    unsigned enabled = standin.emulation;

    for (const struct extension *wanted = extensions; wanted < extensions + COUNT_OF(extensions); wanted++) {
        const struct feature *feature = find_next(info, wanted->features);
        bool named = wanted->of_instance;

        for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
            named |= !strcmp(info->ppEnabledExtensionNames[i], wanted->name);
        if (!named || (wanted->features && !(feature && feature->enabled)))
            enabled &= ~wanted->emulation;
    }
    return enabled;
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice device, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *out)
{
    const char *names[MAX_EXTENSIONS];
    VkDeviceCreateInfo real = *info;

    enabled_emulation = enabled_by(info);
    last_queue_family = info->pQueueCreateInfos[0].queueFamilyIndex;
    real.enabledExtensionCount = keep_real(info->ppEnabledExtensionNames, info->enabledExtensionCount, names);
    real.ppEnabledExtensionNames = names;

    const struct hidden hidden = hide_features(&real);
    const VkResult result = REAL(vkCreateDevice)(device, &real, allocator, out);
    restore_features(&hidden);
    return result;
}

static void VKAPI_CALL get_features2(VkPhysicalDevice device, VkPhysicalDeviceFeatures2 *out)
{
    const struct hidden hidden = hide_features(out);

    REAL(vkGetPhysicalDeviceFeatures2)(device, out);
    restore_features(&hidden);
    for (size_t i = 0; i < hidden.count; i++)
        hidden.features[i]->enabled = VK_TRUE;
}

static void VKAPI_CALL get_properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *out)
{
    REAL(vkGetPhysicalDeviceProperties)(device, out);
    if (standin.emulation & STANDIN_DISCRETE)
        out->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

static void VKAPI_CALL get_properties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *out)
{
    REAL(vkGetPhysicalDeviceProperties2)(device, out);
    get_properties(device, &out->properties);
}

static VkResult VKAPI_CALL allocate_sets(VkDevice device, const VkDescriptorSetAllocateInfo *info,
                                         VkDescriptorSet *out)
{
    InterlockedAdd(&standin.descriptor_sets, (LONG)info->descriptorSetCount);
    return REAL(vkAllocateDescriptorSets)(device, info, out);
}

static VkResult VKAPI_CALL wait_semaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout)
{
    const VkResult result = REAL(vkWaitSemaphoresKHR)(device, info, timeout);

    while (standin.hold_timelines)
        Sleep(1);
    return result;
}

static void VKAPI_CALL copy_image2(VkCommandBuffer commands, const VkCopyImageInfo2 *info)
{
    InterlockedIncrement(&standin.layer_copies);
    REAL(vkCmdCopyImage2)(commands, info);
}

const struct override device_overrides[] = {
    OVERRIDE(vkCmdCopyImage2, copy_image2),
    OVERRIDE(vkWaitSemaphoresKHR, wait_semaphores),
    OVERRIDE(vkEnumerateInstanceExtensionProperties, enumerate_instance_extensions),
    OVERRIDE(vkEnumerateDeviceExtensionProperties, enumerate_extensions),
    OVERRIDE(vkCreateInstance, create_instance),
    OVERRIDE(vkCreateDevice, create_device),
    OVERRIDE(vkGetPhysicalDeviceFeatures2, get_features2),
    OVERRIDE(vkGetPhysicalDeviceProperties, get_properties),
    OVERRIDE(vkGetPhysicalDeviceProperties2, get_properties2),
    OVERRIDE(vkAllocateDescriptorSets, allocate_sets),
    {0},
};
