/* vkd3d-proton's interop interface, as far as we use it. */
#pragma once

#include "layers/common/dxvk_interfaces.h"

#include <d3d12.h>

/* It came with vkd3d-proton 3.0. */
static const GUID IID_ID3D12DXVKInteropDevice2 = {
    0x90ecf26e, 0xb212, 0x43f5, {0xb6, 0x2a, 0x82, 0x5a, 0xd7, 0xb1, 0x38, 0x5e}};

/* clang-format off */
#define INTERFACE ID3D12DXVKInteropDevice2
VKDXGI_INTERFACE(ID3D12DXVKInteropDevice2)
{
    IUNKNOWN_MEMBERS;
    void *unused_0[3];
    STDMETHOD(GetDeviceFeatures)(THIS_ const VkPhysicalDeviceFeatures2 **features);
    STDMETHOD(GetVulkanHandles)(THIS_ VkInstance *instance, VkPhysicalDevice *physical, VkDevice *device);
    STDMETHOD(GetVulkanQueueInfo)(THIS_ ID3D12CommandQueue *queue, VkQueue *handle, UINT32 *family);
    STDMETHOD_(void, GetVulkanImageLayout)(THIS_ ID3D12Resource *resource, D3D12_RESOURCE_STATES state,
                                           VkImageLayout *layout);
    STDMETHOD(GetVulkanResourceInfo)(THIS_ ID3D12Resource *resource, UINT64 *handle, UINT64 *offset);
    void *unused_1[7]; /* LockCommandQueue is here. It drains the queue, and so would wait for our own fence */
    STDMETHOD(LockVulkanQueue)(THIS_ ID3D12CommandQueue *queue);
    STDMETHOD(UnlockVulkanQueue)(THIS_ ID3D12CommandQueue *queue);
};
#undef INTERFACE
/* clang-format on */
