#include "poser.h"

#include <string.h>

#include <vulkan/vulkan_win32.h>

/* clang-format off */
#define POSED(F) \
    F(AcquireNextImageKHR) F(CreateSwapchainKHR) F(CreateWin32SurfaceKHR) F(GetDeviceProcAddr) \
    F(GetPhysicalDeviceProperties) F(GetPhysicalDeviceSurfaceCapabilitiesKHR) F(GetPhysicalDeviceSurfaceFormatsKHR) \
    F(GetPhysicalDeviceSurfacePresentModesKHR) F(QueuePresentKHR) F(WaitForPresentKHR)
/* clang-format on */

struct poser poser;

static struct {
    IVkDxgiLayerVtbl layer;
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
#define DECLARE(name) PFN_vk##name name;
    POSED(DECLARE)
} real;

static SRWLOCK lock = SRWLOCK_INIT;
static struct fault {
    enum call call;
    VkResult result;
    int times;
} fault;
static _Atomic uint64_t last_id;

void poser_fail(enum call call, VkResult result, int times)
{
    AcquireSRWLockExclusive(&lock);
    fault = (struct fault){call, result, times};
    poser.faults = 0;
    ReleaseSRWLockExclusive(&lock);
}

void poser_mend(void)
{
    AcquireSRWLockExclusive(&lock);
    fault.times = 0;
    ReleaseSRWLockExclusive(&lock);
    poser.scanout_held = false;
}

static VkResult fate_of(enum call call)
{
    VkResult result = VK_SUCCESS;

    AcquireSRWLockExclusive(&lock);
    poser.calls[call]++;
    if (fault.call == call && fault.times) {
        fault.times--;
        poser.faults++;
        result = fault.result;
    }
    ReleaseSRWLockExclusive(&lock);
    return result;
}

/* Vulkan leaves the handle of a failed creation undefined, so it is filled with rubbish. */
static VkResult fate_of_creation(enum call call, void *handle)
{
    const VkResult result = fate_of(call);

    if (result)
        memset(handle, 0xdd, sizeof(uint64_t));
    return result;
}

static VkResult VKAPI_CALL pose_CreateWin32SurfaceKHR(VkInstance instance,
                                                      const VkWin32SurfaceCreateInfoKHR *info,
                                                      const VkAllocationCallbacks *allocator,
                                                      VkSurfaceKHR *out)
{
    const VkResult result = fate_of_creation(CALL_SURFACE, out);

    return result ? result : real.CreateWin32SurfaceKHR(instance, info, allocator, out);
}

static VkResult VKAPI_CALL pose_CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                                   const VkAllocationCallbacks *allocator,
                                                   VkSwapchainKHR *out)
{
    const VkResult result = fate_of_creation(CALL_SWAPCHAIN, out);
    VkSwapchainCreateInfoKHR plain = *info;

    last_id = 0;
    poser.mode = info->presentMode;
    poser.chosen_space = info->imageColorSpace;
    plain.imageExtent.width += poser.missing_width;
    plain.imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    return result ? result : real.CreateSwapchainKHR(device, &plain, allocator, out);
}

static void VKAPI_CALL pose_GetPhysicalDeviceProperties(VkPhysicalDevice device,
                                                        VkPhysicalDeviceProperties *out)
{
    real.GetPhysicalDeviceProperties(device, out);
    out->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

static VkResult VKAPI_CALL pose_GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice device,
                                                                        VkSurfaceKHR surface,
                                                                        VkSurfaceCapabilitiesKHR *caps)
{
    const VkResult result = real.GetPhysicalDeviceSurfaceCapabilitiesKHR(device, surface, caps);

    caps->currentExtent.width -= poser.missing_width;
    return result;
}

static VkResult VKAPI_CALL pose_GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice device,
                                                                   VkSurfaceKHR surface, uint32_t *count,
                                                                   VkSurfaceFormatKHR *formats)
{
    const uint32_t room = formats ? *count : UINT32_MAX;
    const VkResult result = real.GetPhysicalDeviceSurfaceFormatsKHR(device, surface, count, formats);

    if (result || !poser.color_space || *count >= room)
        return result;
    if (formats)
        formats[*count] = (VkSurfaceFormatKHR){VK_FORMAT_B8G8R8A8_UNORM, poser.color_space};
    ++*count;
    return result;
}

static VkResult VKAPI_CALL pose_GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice device,
                                                                        VkSurfaceKHR surface, uint32_t *count,
                                                                        VkPresentModeKHR *modes)
{
    const VkResult result = real.GetPhysicalDeviceSurfacePresentModesKHR(device, surface, count, modes);

    for (uint32_t i = 0; !result && modes && i < *count;) {
        if (modes[i] < 32 && poser.missing_modes & 1U << modes[i])
            modes[i] = modes[--*count];
        else
            i++;
    }
    return result;
}

static VkResult VKAPI_CALL pose_AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain,
                                                    uint64_t timeout, VkSemaphore semaphore, VkFence fence,
                                                    uint32_t *index)
{
    const VkResult fate = fate_of(CALL_ACQUIRE);

    if (fate == VK_TIMEOUT && timeout == UINT64_MAX)
        poser.broke_a_rule = true;
    if (fate && fate != VK_SUBOPTIMAL_KHR)
        return fate;
    const VkResult result = real.AcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index);
    return result ? result : fate;
}

/* A present that the window system refuses has still waited for its semaphores. */
static VkResult VKAPI_CALL pose_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    const VkPresentIdKHR *ids = info->pNext;
    VkPresentInfoKHR plain = *info;

    if (ids && ids->sType == VK_STRUCTURE_TYPE_PRESENT_ID_KHR) {
        if (ids->pPresentIds[0] <= last_id)
            poser.broke_a_rule = true;
        last_id = ids->pPresentIds[0];
        plain.pNext = ids->pNext;
    }
    const VkResult fate = fate_of(CALL_PRESENT);
    const VkResult result = real.QueuePresentKHR(queue, &plain);
    return fate ? fate : result;
}

static VkResult VKAPI_CALL pose_WaitForPresentKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t id,
                                                  uint64_t timeout)
{
    if (!swapchain || id > last_id)
        poser.broke_a_rule = true;
    poser.present_waits++;
    while (poser.scanout_held) /* past the timeout too, so that a busy machine cannot spoil a test */
        Sleep(1);
    return VK_SUCCESS;
}

static PFN_vkVoidFunction VKAPI_CALL pose_GetDeviceProcAddr(VkDevice device, const char *name);

static PFN_vkVoidFunction intercept(const char *name, PFN_vkVoidFunction function)
{
#define ROW(name) {"vk" #name, (void *)&real.name, (PFN_vkVoidFunction)pose_##name},
    static const struct {
        const char *name;
        void *real;
        PFN_vkVoidFunction posed;
    } rows[] = {POSED(ROW)};

    for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
        if (!strcmp(rows[i].name, name)) {
            memcpy(rows[i].real, (const void *)&function, sizeof(function));
            return rows[i].posed;
        }
    }
    return function;
}

static PFN_vkVoidFunction VKAPI_CALL pose_GetDeviceProcAddr(VkDevice device, const char *name)
{
    return intercept(name, real.GetDeviceProcAddr(device, name));
}

static PFN_vkVoidFunction VKAPI_CALL pose_GetInstanceProcAddr(VkInstance instance, const char *name)
{
    return intercept(name, real.GetInstanceProcAddr(instance, name));
}

static HRESULT STDMETHODCALLTYPE pose_GetInfo(IVkDxgiLayer *layer, VkDxgiLayerInfo *info)
{
    const HRESULT hr = real.layer.GetInfo(layer, info);

    real.GetInstanceProcAddr = info->get_instance_proc_addr;
    info->get_instance_proc_addr = pose_GetInstanceProcAddr;
    info->flags |= VKDXGI_LAYER_PRESENT_WAIT | VKDXGI_LAYER_COLOR_SPACES;
    return hr;
}

UINT poser_attach(struct rig_device *device)
{
    static IVkDxgiLayerVtbl posed;
    VkDxgiLayerInfo info = {.size = sizeof(info)};
    IVkDxgiLayer *layer = rig_query(device->object, IVkDxgiLayer);

    memset(&poser, 0, sizeof(poser));
    poser_mend();
    if (layer->lpVtbl != &posed) {
        posed = real.layer = *layer->lpVtbl;
        posed.GetInfo = pose_GetInfo;
        layer->lpVtbl = &posed;
    }
    assert_ok(posed.GetInfo(layer, &info));
    rig_release(layer);
    return info.flags;
}
