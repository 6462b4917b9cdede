/* What the files of the simulated GPU share. simgpu.h describes the model. */
#pragma once

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <vulkan/vk_layer.h>

#include "base/util.h"
#include "simgpu/simgpu.h"

#define MAX_IMAGES 8

// clang-format off
/* The functions that the layer replaces. Each is sim_NAME here, and next.NAME in the layer below. */
#define TYPE_HOOKS(X) X(GetPhysicalDeviceProperties) X(GetPhysicalDeviceProperties2KHR) X(GetPhysicalDeviceProperties2)
#define INSTANCE_HOOKS(X) \
    X(GetPhysicalDeviceFeatures2) X(EnumerateDeviceExtensionProperties) \
    X(GetPhysicalDeviceSurfacePresentModesKHR) X(GetPhysicalDeviceSurfaceCapabilities2KHR)
#define DEVICE_HOOKS(X) \
    X(BeginCommandBuffer) X(CmdDispatch) X(CmdDraw) X(CmdCopyImage) X(CmdCopyImage2) X(CmdBlitImage) \
    X(CmdExecuteCommands) X(QueueSubmit) X(QueueSubmit2) X(QueueWaitIdle) X(DeviceWaitIdle) X(WaitForFences) \
    X(GetFenceStatus) X(WaitSemaphores) X(GetSemaphoreCounterValue) X(SignalSemaphore) X(DestroySemaphore) \
    X(CreateSwapchainKHR) X(DestroySwapchainKHR) X(GetSwapchainImagesKHR) X(AcquireNextImageKHR) \
    X(ReleaseSwapchainImagesEXT) X(QueuePresentKHR)
/* Those that it only calls. */
#define DEVICE_CALLS(X) \
    X(GetDeviceQueue) X(CreateImage) X(DestroyImage) X(GetImageMemoryRequirements) X(AllocateMemory) \
    X(FreeMemory) X(BindImageMemory) X(CreateBuffer) X(DestroyBuffer) X(GetBufferMemoryRequirements) \
    X(BindBufferMemory) X(MapMemory) X(CreateCommandPool) X(DestroyCommandPool) X(AllocateCommandBuffers) \
    X(EndCommandBuffer) X(CmdCopyImageToBuffer) X(CreateFence) X(DestroyFence) X(ResetFences)

#define DECLARE_HOOK(name) __typeof__(*(PFN_vk##name)NULL) sim_##name;
#define DECLARE_NEXT(name) PFN_vk##name name;

TYPE_HOOKS(DECLARE_HOOK) INSTANCE_HOOKS(DECLARE_HOOK) DEVICE_HOOKS(DECLARE_HOOK) DECLARE_HOOK(WaitForPresentKHR)

struct next_layer {
    TYPE_HOOKS(DECLARE_NEXT) INSTANCE_HOOKS(DECLARE_NEXT) DEVICE_HOOKS(DECLARE_NEXT) DEVICE_CALLS(DECLARE_NEXT)
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
    PFN_vkGetDeviceProcAddr GetDeviceProcAddr;
    PFN_vkCreateDevice CreateDevice;
    PFN_vkSetDeviceLoaderData SetDeviceLoaderData;
    VkQueue queue; /* of the newest device */
};
// clang-format on

/* state.c */

extern struct next_layer next;
extern struct sim_state *sim;

/* Reads the variables, once. */
void state_open(void);
/* One lock guards the timeline, and the real queue. */
void state_lock(void);
void state_unlock(void);
__attribute__((noreturn)) void state_fail(const char *what);
__attribute__((format(printf, 1, 2))) void state_log(const char *format, ...);
void state_flush_log(void);
/* Under the lock. A command buffer's cost, or the time at which a fence or binary semaphore is signalled. */
double *state_of(const void *handle);

double time_now(void);
/* The time of a setting that is in seconds. */
double time_of_setting(double seconds);
double time_after(uint64_t timeout);
void time_sleep_until(double time);
/* Sleeps until the earlier of the two. VK_TIMEOUT if `time` has not come. */
VkResult time_wait(double time, double deadline);

/* The first structure of that type in a pNext chain, or NULL. */
void *find_structure(const void *chain, VkStructureType type);

/* device.c */

bool device_is_limited(void); /* gamescope's limiter is on */
/* Takes what only the layer provides out of `info`. `names` must have room for all its extensions. */
void device_strip(VkDeviceCreateInfo *info, const char **names);

/* queue.c */

/* Under the lock. When the GPU will have finished all that has been submitted. */
double queue_free_at(void);

/* display.c: one swap chain's images on their way to the screen. Call these under the lock. */

struct display {
    uint32_t swapchain, image_count;
    double free_at[MAX_IMAGES]; /* SIM_NEVER while the program has the image, or it is the last presented */
    struct sim_present last;    /* all zeros before the first */
    uint32_t last_number;
};

uint32_t display_first_free(const struct display *display);
/* Gives the present its time on the screen, and returns its number in the ring. */
uint32_t display_schedule(struct display *display, struct sim_present present);
/* When the present of that ID, or a later one, is shown. SIM_NEVER if there is none yet. */
double display_shown_at(const struct display *display, uint64_t id);
