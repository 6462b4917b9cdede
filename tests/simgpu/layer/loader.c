/* The Vulkan loader's protocol for layers. */
#include "layer.h"

struct hook {
    const char *name;
    PFN_vkVoidFunction function;
};

#define HOOK(name) {"vk" #name, (PFN_vkVoidFunction)sim_##name},
#define FIND_HOOK(hooks, name) find_hook(hooks, COUNT_OF(hooks), name)

/* A core function is also found by its extension's name, unless that is listed before it. */
static PFN_vkVoidFunction find_hook(const struct hook *hooks, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        const size_t length = strlen(hooks[i].name);

        if (!strncmp(name, hooks[i].name, length) && (!name[length] || !strcmp(name + length, "KHR")))
            return hooks[i].function;
    }
    return NULL;
}

/* The loader's structures for instances and devices begin alike. */
static void *find_loader_info(const void *chain, VkStructureType type, VkLayerFunction function)
{
    VkLayerDeviceCreateInfo *info = find_structure(chain, type);

    while (info && info->function != function)
        info = find_structure(info->pNext, type);
    if (!info)
        state_fail("the loader gave no link to the next layer");
    return info;
}

/* An instance without the extension must not take a function from one that has it. */
#define LOAD_FROM_INSTANCE(name)                         \
    if (next.GetInstanceProcAddr(*instance, "vk" #name)) \
        next.name = (PFN_vk##name)next.GetInstanceProcAddr(*instance, "vk" #name);

static VkResult sim_CreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                   VkInstance *instance)
{
    VkLayerInstanceCreateInfo *link =
        find_loader_info(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO);

    next.GetInstanceProcAddr = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;

    const PFN_vkCreateInstance create =
        (PFN_vkCreateInstance)next.GetInstanceProcAddr(NULL, "vkCreateInstance");
    const VkResult result = create(info, allocator, instance);
    if (result)
        return result;
    TYPE_HOOKS(LOAD_FROM_INSTANCE);
    INSTANCE_HOOKS(LOAD_FROM_INSTANCE);
    next.CreateDevice = (PFN_vkCreateDevice)next.GetInstanceProcAddr(*instance, "vkCreateDevice");
    return VK_SUCCESS;
}

static PFN_vkVoidFunction load_from_device(VkDevice device, const char *name, const char *extension_name)
{
    const PFN_vkVoidFunction function = next.GetDeviceProcAddr(device, name);

    return function ? function : next.GetDeviceProcAddr(device, extension_name);
}

#define LOAD_FROM_DEVICE(name) \
    next.name = (PFN_vk##name)load_from_device(device, "vk" #name, "vk" #name "KHR");

static void adopt_device(VkDevice device)
{
    DEVICE_HOOKS(LOAD_FROM_DEVICE);
    DEVICE_CALLS(LOAD_FROM_DEVICE);
    next.GetDeviceQueue(device, 0, 0, &next.queue);
    next.SetDeviceLoaderData(device, next.queue);
}

static VkResult sim_CreateDevice(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkDevice *device)
{
    const VkStructureType type = VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
    const VkLayerDeviceCreateInfo *callback = find_loader_info(info->pNext, type, VK_LOADER_DATA_CALLBACK);
    VkLayerDeviceCreateInfo *link = find_loader_info(info->pNext, type, VK_LAYER_LINK_INFO);

    next.SetDeviceLoaderData = callback->u.pfnSetDeviceLoaderData;
    next.GetDeviceProcAddr = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    if (sim->settings.type_only)
        return next.CreateDevice(gpu, info, allocator, device);

    VkDeviceCreateInfo stripped = *info;
    const char **names = (const char **)calloc(info->enabledExtensionCount + 1, sizeof(*names));
    if (!names)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    device_strip(&stripped, names);

    const VkResult result = next.CreateDevice(gpu, &stripped, allocator, device);
    free((void *)names);
    if (!result)
        adopt_device(*device);
    return result;
}

static PFN_vkVoidFunction sim_GetDeviceProcAddr(VkDevice device, const char *name)
{
    static const struct hook hooks[] = {DEVICE_HOOKS(HOOK)};

    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)sim_GetDeviceProcAddr;

    const PFN_vkVoidFunction theirs = next.GetDeviceProcAddr(device, name);
    if (sim->settings.type_only)
        return theirs;
    if (!strcmp(name, "vkWaitForPresentKHR"))
        return sim->settings.wait ? (PFN_vkVoidFunction)sim_WaitForPresentKHR : NULL;

    const PFN_vkVoidFunction ours = FIND_HOOK(hooks, name);
    return theirs && ours ? ours : theirs;
}

static PFN_vkVoidFunction sim_GetInstanceProcAddr(VkInstance instance, const char *name)
{
    static const struct hook always[] = {HOOK(GetInstanceProcAddr) HOOK(GetDeviceProcAddr)
                                             HOOK(CreateInstance) HOOK(CreateDevice) TYPE_HOOKS(HOOK)};
    static const struct hook simulating[] = {INSTANCE_HOOKS(HOOK)};
    PFN_vkVoidFunction ours = FIND_HOOK(always, name);

    if (!ours && !sim->settings.type_only)
        ours = FIND_HOOK(simulating, name);
    return ours || !next.GetInstanceProcAddr ? ours : next.GetInstanceProcAddr(instance, name);
}

__attribute__((visibility("default"))) VkResult
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *pVersionStruct)
{
    state_open();
    pVersionStruct->loaderLayerInterfaceVersion = 2;
    pVersionStruct->pfnGetInstanceProcAddr = sim_GetInstanceProcAddr;
    pVersionStruct->pfnGetDeviceProcAddr = sim_GetDeviceProcAddr;
    return VK_SUCCESS;
}
