#include "vulkan/instance.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/log.h"
#include "vulkan/leftover.h"
#include "vulkan/dxvk_needs.h"

#define LOAD(instance, member, name) \
    ((instance)->member = (PFN_##name)(instance)->get_proc_addr((instance)->handle, #name))

/* The caller frees the list. A driver that fails in another way than by running out of memory has none. */
static bool list_extensions(const struct instance *instance, VkPhysicalDevice device,
                            VkExtensionProperties **list, uint32_t *count)
{
    VkResult result = instance->enumerate_extensions(device, NULL, count, NULL);

    if (result >= 0 && *count) {
        *list = calloc(*count, sizeof(**list));
        result =
            *list ? instance->enumerate_extensions(device, NULL, count, *list) : VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if (result < 0)
        *count = 0;
    return result != VK_ERROR_OUT_OF_HOST_MEMORY;
}

/* Vulkan has no type for an external GPU, but Linux marks what is behind a Thunderbolt or USB4 port. */
static bool is_removable(const VkPhysicalDevicePCIBusInfoPropertiesEXT *pci)
{
    static const char mark[] = "removable";
    char path[96];
    char text[sizeof(mark) - 1];
    DWORD size = 0;

    (void)snprintf(path, sizeof(path), "\\\\?\\unix\\sys\\bus\\pci\\devices\\%04x:%02x:%02x.%x\\removable",
                   pci->pciDomain, pci->pciBus, pci->pciDevice, pci->pciFunction);
    HANDLE file = CreateFileA(path, GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return false;

    const bool read = ReadFile(file, text, sizeof(text), &size, NULL);
    CloseHandle(file);
    return read && size == sizeof(text) && !memcmp(text, mark, sizeof(text));
}

static enum gpu_kind kind_of(VkPhysicalDeviceType type)
{
    switch (type) {
    case VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU:
        return GPU_DISCRETE;
    case VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU:
        return GPU_INTEGRATED;
    case VK_PHYSICAL_DEVICE_TYPE_CPU:
        return GPU_CPU;
    default:
        return GPU_OTHER;
    }
}

/* The part that needs Vulkan 1.1. */
static void identify(struct instance *instance, size_t index, const struct device_offer *offer)
{
    struct gpu *gpu = &instance->gpus[index];
    const bool has_pci = device_offers(offer, VK_EXT_PCI_BUS_INFO_EXTENSION_NAME);
    const bool has_driver = offer->properties->apiVersion >= VK_API_VERSION_1_2;
    VkPhysicalDevicePCIBusInfoPropertiesEXT pci = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT};
    VkPhysicalDeviceIDProperties ids = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES,
                                        .pNext = has_pci ? &pci : NULL};
    VkPhysicalDeviceDriverProperties driver = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES,
                                               .pNext = &ids};
    VkPhysicalDeviceProperties2 properties = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                              .pNext = has_driver ? (void *)&driver : &ids};

    instance->get_properties2(instance->devices[index], &properties);
    memcpy(gpu->device_uuid, ids.deviceUUID, GPU_UUID_SIZE);
    memcpy(gpu->driver_uuid, ids.driverUUID, GPU_UUID_SIZE);
    if (ids.deviceLUIDValid)
        memcpy(&gpu->luid, ids.deviceLUID, sizeof(gpu->luid));
    if (gpu->kind == GPU_DISCRETE && has_pci && is_removable(&pci))
        gpu->kind = GPU_EXTERNAL;
    instance->has_budget[index] = device_offers(offer, VK_EXT_MEMORY_BUDGET_EXTENSION_NAME);
    gpu->on_nvk = gpu->vendor_id == VENDOR_NVIDIA && driver.driverID &&
                  driver.driverID != VK_DRIVER_ID_NVIDIA_PROPRIETARY;
}

/* Fails only if memory is short. */
static bool describe(struct instance *instance, size_t index)
{
    struct gpu *gpu = &instance->gpus[index];
    VkExtensionProperties *extensions = NULL;
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceMemoryProperties memory;
    struct device_offer offer = {.device = instance->devices[index],
                                 .properties = &properties,
                                 .get_features = instance->get_features2};

    if (!list_extensions(instance, offer.device, &extensions, &offer.extension_count)) {
        free(extensions);
        return false;
    }
    offer.extensions = extensions;
    instance->get_properties(instance->devices[index], &properties);
    memcpy(gpu->name, properties.deviceName, sizeof(gpu->name) - 1);
    gpu->kind = kind_of(properties.deviceType);
    gpu->vendor_id = properties.vendorID;
    gpu->device_id = properties.deviceID;
    if (properties.apiVersion >= VK_API_VERSION_1_1)
        identify(instance, index, &offer);
    gpu->newest_dxvk = newest_dxvk_for(&offer);
    free(extensions);

    instance->get_memory(instance->devices[index], &memory);
    for (uint32_t i = 0; i < memory.memoryHeapCount; i++) {
        if (memory.memoryHeaps[i].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT)
            gpu->local_memory = MAX(gpu->local_memory, memory.memoryHeaps[i].size);
        else
            gpu->system_memory += memory.memoryHeaps[i].size;
    }

    instance->stamp = hash_bytes(instance->stamp, gpu->device_uuid, sizeof(gpu->device_uuid));
    instance->stamp = hash_bytes(instance->stamp, &gpu->luid, sizeof(gpu->luid));
    log_info("Vulkan device %u is %s (%04x:%04x)", (unsigned)index, gpu->name, gpu->vendor_id,
             gpu->device_id);
    return true;
}

/* Fails only if memory is short. */
static bool find_gpus(struct instance *instance)
{
    uint32_t count = MAX_GPUS;
    const VkResult result = instance->enumerate(instance->handle, &count, instance->devices);

    instance->gpu_count = result < 0 ? 0 : count;
    for (size_t i = 0; i < instance->gpu_count; i++) {
        if (!describe(instance, i))
            return false;
    }
    return result != VK_ERROR_OUT_OF_HOST_MEMORY;
}

static VkResult start(struct instance *instance)
{
    /* The version is the most that a user of IDXGIVkInteropFactory may ask of it; we need only 1.1. */
    static const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                                  .pEngineName = "vkdxgi",
                                                  .apiVersion = VK_API_VERSION_1_3};
    static const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                              .pApplicationInfo = &application};
    PFN_vkCreateInstance create = (PFN_vkCreateInstance)instance->get_proc_addr(NULL, "vkCreateInstance");
    const VkResult result = create ? create(&info, NULL, &instance->handle) : VK_ERROR_INCOMPATIBLE_DRIVER;

    if (result < 0)
        return result;
    LOAD(instance, get_features2, vkGetPhysicalDeviceFeatures2);
    if (LOAD(instance, destroy, vkDestroyInstance) && LOAD(instance, enumerate, vkEnumeratePhysicalDevices) &&
        LOAD(instance, enumerate_extensions, vkEnumerateDeviceExtensionProperties) &&
        LOAD(instance, get_properties, vkGetPhysicalDeviceProperties) &&
        LOAD(instance, get_properties2, vkGetPhysicalDeviceProperties2) &&
        LOAD(instance, get_memory, vkGetPhysicalDeviceMemoryProperties) &&
        LOAD(instance, get_memory2, vkGetPhysicalDeviceMemoryProperties2))
        return VK_SUCCESS;
    if (instance->destroy)
        instance->destroy(instance->handle, NULL);
    return VK_ERROR_INCOMPATIBLE_DRIVER;
}

struct instance *instance_create(void)
{
    struct instance *instance = calloc(1, sizeof(*instance));

    if (!instance)
        return NULL;
    instance->refs = 1;
    instance->stamp = HASH_START;
    instance->get_proc_addr = vulkan_loader();
    if (!instance->get_proc_addr) {
        log_warn("there is no Vulkan loader: neither winevulkan.dll nor vulkan-1.dll loads");
        return instance;
    }

    const VkResult result = start(instance);
    if (result == VK_ERROR_OUT_OF_HOST_MEMORY) {
        free(instance);
        return NULL;
    }
    if (result < 0) {
        instance->handle = NULL;
        log_warn("Vulkan does not start (VkResult %d); install your GPU's %u-bit Vulkan driver", result,
                 (unsigned)sizeof(void *) * 8);
        return instance;
    }
    leftover_collect(); /* Only now, so that the drivers stay loaded. */
    if (find_gpus(instance))
        return instance;
    instance_release(instance);
    return NULL;
}

void instance_release(struct instance *instance)
{
    if (!instance || InterlockedDecrement(&instance->refs))
        return;
    if (instance->handle)
        leftover_destroy_or_keep(instance->handle, instance->destroy);
    free(instance);
}

bool instance_is_stale(const struct instance *instance)
{
    VkPhysicalDevice devices[MAX_GPUS];
    uint32_t count = MAX_GPUS;

    if (!instance->handle || instance->enumerate(instance->handle, &count, devices) < 0)
        return false;
    return count != instance->gpu_count ||
           memcmp(devices, instance->devices, count * sizeof(VkPhysicalDevice)) != 0;
}

struct memory_budget instance_budget(const struct instance *instance, const struct gpu *gpu, bool local)
{
    const size_t index = (size_t)(gpu - instance->gpus);
    VkPhysicalDeviceMemoryBudgetPropertiesEXT heaps = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
    VkPhysicalDeviceMemoryProperties2 memory = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, .pNext = &heaps};
    struct memory_budget total = {0};

    if (!instance->has_budget[index])
        return (struct memory_budget){.budget = local ? gpu->local_memory : gpu->system_memory};

    instance->get_memory2(instance->devices[index], &memory);
    for (uint32_t i = 0; i < memory.memoryProperties.memoryHeapCount; i++) {
        if (!!(memory.memoryProperties.memoryHeaps[i].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT) == local) {
            total.budget += heaps.heapBudget[i];
            total.usage += heaps.heapUsage[i];
        }
    }
    return total;
}
