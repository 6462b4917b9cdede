/* A Vulkan device that someone else made: its functions, and what we need to know about it. */
#pragma once

#include "base/util.h"
#include "vulkan/loader.h"

/* clang-format off */
#define VULKAN_INSTANCE_FUNCTIONS(F) \
    F(CreateWin32SurfaceKHR) F(DestroySurfaceKHR) F(GetDeviceProcAddr) F(GetPhysicalDeviceImageFormatProperties) \
    F(GetPhysicalDeviceMemoryProperties) F(GetPhysicalDeviceProperties) \
    F(GetPhysicalDeviceSurfaceCapabilitiesKHR) F(GetPhysicalDeviceSurfaceFormatsKHR) \
    F(GetPhysicalDeviceSurfacePresentModesKHR) F(GetPhysicalDeviceSurfaceSupportKHR)
#define VULKAN_OPTIONAL_INSTANCE_FUNCTIONS(F) \
    F(GetPhysicalDeviceFeatures2) F(GetPhysicalDeviceSurfaceCapabilities2KHR)
#define VULKAN_DEVICE_FUNCTIONS(F) \
    F(AcquireNextImageKHR) F(AllocateCommandBuffers) F(AllocateDescriptorSets) F(AllocateMemory) \
    F(BeginCommandBuffer) F(BindBufferMemory) F(BindImageMemory) F(CmdBeginRenderPass) F(CmdBindDescriptorSets) \
    F(CmdBindPipeline) F(CmdClearAttachments) F(CmdClearColorImage) F(CmdCopyBufferToImage) F(CmdCopyImage) \
    F(CmdCopyImageToBuffer) F(CmdDraw) F(CmdEndRenderPass) F(CmdPipelineBarrier) F(CmdPushConstants) \
    F(CmdSetScissor) F(CmdSetViewport) F(CmdUpdateBuffer) F(CreateBuffer) F(CreateCommandPool) \
    F(CreateDescriptorPool) F(CreateDescriptorSetLayout) F(CreateFence) F(CreateFramebuffer) \
    F(CreateGraphicsPipelines) F(CreateImage) F(CreateImageView) F(CreatePipelineLayout) F(CreateRenderPass) \
    F(CreateSampler) F(CreateSemaphore) F(CreateShaderModule) F(CreateSwapchainKHR) F(DestroyBuffer) \
    F(DestroyCommandPool) F(DestroyDescriptorPool) F(DestroyDescriptorSetLayout) F(DestroyFence) \
    F(DestroyFramebuffer) F(DestroyImage) F(DestroyImageView) F(DestroyPipeline) F(DestroyPipelineLayout) \
    F(DestroyRenderPass) F(DestroySampler) F(DestroySemaphore) F(DestroyShaderModule) F(DestroySwapchainKHR) \
    F(EndCommandBuffer) F(FreeMemory) F(GetBufferMemoryRequirements) F(GetImageMemoryRequirements) \
    F(GetSwapchainImagesKHR) F(MapMemory) F(QueuePresentKHR) F(QueueSubmit) F(QueueWaitIdle) F(ResetCommandPool) \
    F(ResetFences) F(UnmapMemory) F(UpdateDescriptorSets) F(WaitForFences)
#define VULKAN_OPTIONAL_DEVICE_FUNCTIONS(F) F(SetHdrMetadataEXT) F(WaitForPresentKHR)
/* clang-format on */

#undef CreateSemaphore /* windows.h makes it CreateSemaphoreA */

struct vulkan_device {
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;

    /* vulkan_device_load fills the rest. */
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceMemoryProperties memory;
#define DECLARE(name) PFN_vk##name name;
    VULKAN_INSTANCE_FUNCTIONS(DECLARE)
    VULKAN_OPTIONAL_INSTANCE_FUNCTIONS(DECLARE)
    VULKAN_DEVICE_FUNCTIONS(DECLARE)
    VULKAN_OPTIONAL_DEVICE_FUNCTIONS(DECLARE)
#undef DECLARE
};

/* Fails, with a log line, if a function that is not optional is missing. */
bool vulkan_device_load(struct vulkan_device *vk);

/* Memory with the `needed` properties, on the device if that can be had. */
VkResult vulkan_allocate(const struct vulkan_device *vk, const VkMemoryRequirements *requirements,
                         VkMemoryPropertyFlags needed, VkDeviceMemory *memory);

/* Logs a failure, and gives what Direct3D would. */
HRESULT vulkan_hresult(VkResult result, const char *what);

/* Vulkan leaves the handle of a failed creation undefined, and our destroy functions rely on its being null.
 */
#define VULKAN_CREATE(vk, Type, info, handle) \
    vulkan_created((vk)->Create##Type((vk)->device, info, NULL, handle), handle)
VkResult vulkan_created(VkResult result, void *handle);
