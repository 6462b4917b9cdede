/* The functions that vkd3d exports for Wine's own dxgi.dll. */
#pragma once

#include "layers/common/d3d12.h"

/* What vkd3d_create_image_resource takes. */
struct image_resource_info {
    UINT type;
    const void *next;
    VkImage image;
    D3D12_RESOURCE_DESC desc;
    UINT flags;
    D3D12_RESOURCE_STATES present_state;
};
#define IMAGE_RESOURCE_INFO_TYPE 2
#define FLAG_HAS_PRESENT_STATE 2

struct vkd3d_exports {
    VkQueue(__cdecl *acquire_vk_queue)(ID3D12CommandQueue *queue);
    void(__cdecl *release_vk_queue)(ID3D12CommandQueue *queue);
    uint32_t(__cdecl *get_vk_queue_family_index)(ID3D12CommandQueue *queue);
    VkDevice(__cdecl *get_vk_device)(ID3D12Device *device);
    VkPhysicalDevice(__cdecl *get_vk_physical_device)(ID3D12Device *device);
    void *(__cdecl *instance_from_device)(ID3D12Device *device);
    VkInstance(__cdecl *instance_get_vk_instance)(void *instance);
    HRESULT(__cdecl *create_image_resource)(ID3D12Device *device, const struct image_resource_info *info,
                                            ID3D12Resource **out);
    ULONG(__cdecl *resource_incref)(ID3D12Resource *resource);
    ULONG(__cdecl *resource_decref)(ID3D12Resource *resource);
    /* Signals the fence once the work before it is on the Vulkan queue. NULL before vkd3d 1.15. */
    HRESULT(__cdecl *queue_signal_on_cpu)(ID3D12CommandQueue *queue, ID3D12Fence *fence, uint64_t value);
};
