#include "present/fault_in.h"

#define PAGE_BYTES 4096

/* From the end, for the driver starts at the beginning. A page that is only read would fault again. */
void fault_in_mapped(void *memory, VkDeviceSize size)
{
    for (size_t pages = (size_t)(size / PAGE_BYTES); pages--;)
        InterlockedOr((LONG *)memory + pages * PAGE_BYTES / sizeof(LONG), 0);
}

void fault_in_image(struct image *image)
{
    const struct vulkan_device *vk = &image->gpu->vk;
    VkMemoryRequirements requirements;
    void *mapped;

    /* A device's only memory type is one that can be mapped. */
    if (image->faulted_in || !image->gpu->is_cpu || vk->memory.memoryTypeCount > 1)
        return;
    image->faulted_in = true;
    vk->GetImageMemoryRequirements(vk->device, image->handle, &requirements);
    if (vk->MapMemory(vk->device, image->memory, 0, VK_WHOLE_SIZE, 0, &mapped) == VK_SUCCESS) {
        fault_in_mapped(mapped, requirements.size);
        vk->UnmapMemory(vk->device, image->memory);
    }
}
