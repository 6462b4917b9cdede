/* Our own VkInstance, which serves only to describe the GPUs. Making one takes tens of milliseconds, so all
 * factories share the latest. */
#pragma once

#include "vulkan/gpu_info.h"
#include "vulkan/loader.h"

/* It never changes once made. Where Vulkan does not work it has no handle and no GPUs. */
struct instance {
    LONG refs;
    VkInstance handle;
    uint64_t stamp; /* differs between two instances if their GPUs do */
    size_t gpu_count;
    struct gpu gpus[MAX_GPUS];
    VkPhysicalDevice devices[MAX_GPUS];
    bool has_budget[MAX_GPUS];

    PFN_vkGetInstanceProcAddr get_proc_addr;
    PFN_vkDestroyInstance destroy;
    PFN_vkEnumeratePhysicalDevices enumerate;
    PFN_vkEnumerateDeviceExtensionProperties enumerate_extensions;
    PFN_vkGetPhysicalDeviceProperties get_properties;
    PFN_vkGetPhysicalDeviceProperties2 get_properties2;
    PFN_vkGetPhysicalDeviceFeatures2 get_features2;
    PFN_vkGetPhysicalDeviceMemoryProperties get_memory;
    PFN_vkGetPhysicalDeviceMemoryProperties2 get_memory2;
};

struct memory_budget {
    uint64_t budget, usage;
};

/* A new instance with one reference, or NULL if memory is short. */
struct instance *instance_create(void);
void instance_release(struct instance *instance);
/* Whether Vulkan now lists other devices than it did when the instance was made. */
bool instance_is_stale(const struct instance *instance);
/* Of the device-local heaps, or of the others. `gpu` is one of the instance's. */
struct memory_budget instance_budget(const struct instance *instance, const struct gpu *gpu, bool local);
