#include "present/device/context.h"

#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"
#include "picture_shaders.h"

/* One binding each: older lavapipe crashes on a set with a descriptor that was never written. */
static VkResult create_set_layout(struct gpu_context *gpu, uint32_t number, VkDescriptorType type,
                                  VkDescriptorSetLayout *layout)
{
    const VkDescriptorSetLayoutBinding binding = {number, type, 1, VK_SHADER_STAGE_FRAGMENT_BIT, NULL};
    const VkDescriptorSetLayoutCreateInfo info = {.sType =
                                                      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                  .bindingCount = 1,
                                                  .pBindings = &binding};

    return VULKAN_CREATE(&gpu->vk, DescriptorSetLayout, &info, layout);
}

static VkResult create_layouts(struct gpu_context *gpu)
{
    const VkSamplerCreateInfo sampler = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    };
    VkResult result = VULKAN_CREATE(&gpu->vk, Sampler, &sampler, &gpu->sampler);

    _Static_assert(SHADER_BINDING_SAMPLES == SHADER_BINDING_GAMMA, "one set layout serves both buffers");
    if (!result)
        result = create_set_layout(gpu, SHADER_BINDING_IMAGE, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                   &gpu->image_layout);
    if (!result)
        result = create_set_layout(gpu, SHADER_BINDING_SAMPLES, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                   &gpu->buffer_layout);
    return result;
}

HRESULT gpu_create(struct layer *layer, struct gpu_context **out)
{
    const VkDxgiLayerInfo *info = &layer->info;
    struct gpu_context *gpu = malloc(sizeof(*gpu));

    if (!gpu)
        return refuse(E_OUTOFMEMORY, "no memory for the device's state");
    *gpu = (struct gpu_context){
        .refs = 1,
        .vk = {.get_instance_proc_addr = info->get_instance_proc_addr,
               .instance = info->instance,
               .physical = info->physical_device,
               .device = info->device},
        .queue = info->queue,
        .queue_family = info->queue_family,
    };
    HRESULT hr = vulkan_device_load(&gpu->vk)
                     ? S_OK
                     : refuse(DXGI_ERROR_UNSUPPORTED, "the layer's Vulkan device cannot present");
    if (SUCCEEDED(hr) && layer->ops->configure)
        hr = layer->ops->configure(layer, &gpu->vk);
    if (FAILED(hr)) {
        free(gpu);
        return hr;
    }
    gpu->flags = info->flags;
    gpu->is_cpu = gpu->vk.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    if (!gpu->vk.WaitForPresentKHR)
        gpu->flags &= ~VKDXGI_LAYER_PRESENT_WAIT;
    if (!gpu->vk.GetPhysicalDeviceSurfaceCapabilities2KHR)
        gpu->flags &= ~VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1;
    if (!gpu->vk.SetHdrMetadataEXT)
        gpu->flags &= ~VKDXGI_LAYER_HDR_METADATA;

    const VkResult result = create_layouts(gpu);
    if (result)
        gpu_release(gpu);
    else
        *out = gpu;
    return vulkan_hresult(result, "making a descriptor set layout");
}

struct gpu_context *gpu_retain(struct gpu_context *gpu)
{
    InterlockedIncrement(&gpu->refs);
    return gpu;
}

void gpu_release(struct gpu_context *gpu)
{
    if (InterlockedDecrement(&gpu->refs))
        return;
    gpu->vk.DestroyDescriptorSetLayout(gpu->vk.device, gpu->image_layout, NULL);
    gpu->vk.DestroyDescriptorSetLayout(gpu->vk.device, gpu->buffer_layout, NULL);
    gpu->vk.DestroySampler(gpu->vk.device, gpu->sampler, NULL);
    free(gpu);
}

void gpu_wait_idle(struct gpu_context *gpu, struct layer *layer)
{
    layer->ops->lock(layer);
    const VkResult result = gpu->vk.QueueWaitIdle(gpu->queue);
    if (result && result != VK_ERROR_DEVICE_LOST) /* short of memory, and the caller is about to free some */
        gpu->vk.QueueWaitIdle(gpu->queue);
    layer->ops->unlock(layer);
}

/* `write` says what to bind. The set is never written again, so no frame in flight can be using it. */
static VkResult binding_create(struct gpu_context *gpu, VkWriteDescriptorSet write, struct binding *binding)
{
    const struct vulkan_device *vk = &gpu->vk;
    const VkDescriptorPoolSize size = {write.descriptorType, 1};
    const VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                             .maxSets = 1,
                                             .poolSizeCount = 1,
                                             .pPoolSizes = &size};
    VkResult result = VULKAN_CREATE(vk, DescriptorPool, &pool, &binding->pool);
    const VkDescriptorSetAllocateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                             .descriptorPool = binding->pool,
                                             .descriptorSetCount = 1,
                                             .pSetLayouts =
                                                 write.pImageInfo ? &gpu->image_layout : &gpu->buffer_layout};

    if (!result)
        result = vk->AllocateDescriptorSets(vk->device, &set, &binding->set);
    if (!result) {
        write.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
        write.dstSet = binding->set;
        write.descriptorCount = 1;
        vk->UpdateDescriptorSets(vk->device, 1, &write, 0, NULL);
    }
    return result;
}

static VkResult buffer_back(struct gpu_context *gpu, bool mapped, struct gpu_buffer *buffer)
{
    const struct vulkan_device *vk = &gpu->vk;
    const VkMemoryPropertyFlags host =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkDescriptorBufferInfo whole = {buffer->handle, 0, VK_WHOLE_SIZE};
    const VkWriteDescriptorSet write = {.dstBinding = SHADER_BINDING_SAMPLES,
                                        .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                        .pBufferInfo = &whole};
    VkMemoryRequirements requirements;

    vk->GetBufferMemoryRequirements(vk->device, buffer->handle, &requirements);
    VkResult result = vulkan_allocate(vk, &requirements, mapped ? host : 0, &buffer->memory);
    if (!result)
        result = vk->BindBufferMemory(vk->device, buffer->handle, buffer->memory, 0);
    if (result)
        return result;
    return mapped ? vk->MapMemory(vk->device, buffer->memory, 0, VK_WHOLE_SIZE, 0, &buffer->mapped)
                  : binding_create(gpu, write, &buffer->binding);
}

VkResult gpu_buffer_create(struct gpu_context *gpu, VkDeviceSize size, bool mapped, struct gpu_buffer *buffer)
{
    const VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = size,
        .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                 VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
    };

    *buffer = (struct gpu_buffer){.size = size};
    VkResult result = VULKAN_CREATE(&gpu->vk, Buffer, &info, &buffer->handle);
    if (!result)
        result = buffer_back(gpu, mapped, buffer);
    if (result)
        gpu_buffer_destroy(gpu, buffer);
    return result;
}

void gpu_buffer_destroy(struct gpu_context *gpu, struct gpu_buffer *buffer)
{
    gpu->vk.DestroyDescriptorPool(gpu->vk.device, buffer->binding.pool, NULL);
    gpu->vk.DestroyBuffer(gpu->vk.device, buffer->handle, NULL);
    gpu->vk.FreeMemory(gpu->vk.device, buffer->memory, NULL);
    *buffer = (struct gpu_buffer){0};
}

static void image_destroy(struct image *image)
{
    const struct vulkan_device *vk = &image->gpu->vk;

    gpu_buffer_destroy(image->gpu, &image->samples);
    vk->DestroyDescriptorPool(vk->device, image->binding.pool, NULL);
    vk->DestroyImageView(vk->device, image->view, NULL);
    if (image->keeper)
        com_release(image->keeper);
    else
        vk->DestroyImage(vk->device, image->handle, NULL);
    vk->FreeMemory(vk->device, image->memory, NULL);
    gpu_release(image->gpu);
    free(image);
}

static ULONG STDMETHODCALLTYPE owner_AddRef(IUnknown *iface)
{
    return InterlockedIncrement(&CONTAINER_OF(iface, struct image, owner)->refs);
}

static ULONG STDMETHODCALLTYPE owner_Release(IUnknown *iface)
{
    struct image *image = CONTAINER_OF(iface, struct image, owner);
    const LONG refs = InterlockedDecrement(&image->refs);

    if (!refs)
        image_destroy(image);
    return refs;
}

static const IUnknownVtbl owner_vtbl = {com_query_unknown, owner_AddRef, owner_Release};

struct image *image_retain(struct image *image)
{
    if (image)
        owner_AddRef(&image->owner);
    return image;
}

void image_release(struct image *image)
{
    if (image)
        owner_Release(&image->owner);
}

static VkResult image_expose(struct image *image)
{
    struct gpu_context *gpu = image->gpu;
    const VkImageViewCreateInfo view = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                        .image = image->handle,
                                        .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                        .format = image->format->raw,
                                        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};

    if (image->format->video) {
        /* No layout has more than two samples a pixel; the shader reads whole words. */
        const VkDeviceSize size = 2ULL * image->extent.width * image->extent.height * image->format->bytes;
        return gpu_buffer_create(gpu, size + 4, false, &image->samples);
    }
    const VkResult result = VULKAN_CREATE(&gpu->vk, ImageView, &view, &image->view);
    const VkDescriptorImageInfo sampled = {gpu->sampler, image->view,
                                           VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    const VkWriteDescriptorSet write = {.dstBinding = SHADER_BINDING_IMAGE,
                                        .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                        .pImageInfo = &sampled};
    return result ? result : binding_create(gpu, write, &image->binding);
}

/* Without its list of formats, drivers do not compress a mutable image. */
static const void *format_list(const struct format *format)
{
    static const VkFormat rgba[] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB};
    static const VkFormat bgra[] = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
    static const VkImageFormatListCreateInfo lists[] = {
        {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, COUNT_OF(rgba), rgba},
        {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, COUNT_OF(bgra), bgra},
    };

    return format->castable ? &lists[format->raw == bgra[0]] : NULL;
}

static VkResult describe(const struct gpu_context *gpu, const DXGI_SWAP_CHAIN_DESC1 *desc,
                         VkImageCreateInfo *info)
{
    const struct format *format = format_find(desc->Format);
    VkImageFormatProperties limits;

    if (format->image == VK_FORMAT_A4R4G4B4_UNORM_PACK16 && !(gpu->flags & LAYER_4444_FORMATS))
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    *info = (VkImageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = format->castable ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format->image,
        .extent = {desc->Width, desc->Height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = (VkSampleCountFlagBits)desc->SampleDesc.Count,
        .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                 VK_IMAGE_USAGE_SAMPLED_BIT | (format->video ? 0 : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT),
    };
    if (desc->BufferUsage & DXGI_USAGE_UNORDERED_ACCESS)
        info->usage |= VK_IMAGE_USAGE_STORAGE_BIT;
    else if (gpu->flags & LAYER_FORMAT_LISTS)
        info->pNext = format_list(format);

    const VkResult result = gpu->vk.GetPhysicalDeviceImageFormatProperties(
        gpu->vk.physical, info->format, info->imageType, info->tiling, info->usage, info->flags, &limits);
    if (result)
        return result;
    if (info->samples & (info->samples - 1) || !(info->samples & limits.sampleCounts) ||
        desc->Width > limits.maxExtent.width || desc->Height > limits.maxExtent.height)
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    return VK_SUCCESS;
}

static struct image *image_allocate(struct gpu_context *gpu, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    struct image *image = malloc(sizeof(*image));

    if (image)
        *image = (struct image){.owner = {&owner_vtbl},
                                .refs = 1,
                                .gpu = gpu_retain(gpu),
                                .format = format_find(desc->Format),
                                .extent = {desc->Width, desc->Height}};
    return image;
}

VkResult image_borrow(struct gpu_context *gpu, const DXGI_SWAP_CHAIN_DESC1 *desc,
                      const struct layer_buffer *buffer, struct image **out)
{
    struct image *image = image_allocate(gpu, desc);

    if (!image)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    image->handle = buffer->image;
    image->layout = buffer->layout;
    image->keeper = buffer->keeper;
    IUnknown_AddRef(image->keeper);

    const VkResult result = image_expose(image);
    if (result)
        image_destroy(image);
    else
        *out = image;
    return result;
}

VkResult image_create(struct gpu_context *gpu, const DXGI_SWAP_CHAIN_DESC1 *desc, VkImageCreateInfo *info,
                      struct image **out)
{
    const struct vulkan_device *vk = &gpu->vk;
    VkMemoryRequirements requirements;
    VkResult result = describe(gpu, desc, info);
    struct image *image = result ? NULL : image_allocate(gpu, desc);

    if (!image)
        return result ? result : VK_ERROR_OUT_OF_HOST_MEMORY;
    result = VULKAN_CREATE(vk, Image, info, &image->handle);
    if (!result) {
        vk->GetImageMemoryRequirements(vk->device, image->handle, &requirements);
        result = vulkan_allocate(vk, &requirements, 0, &image->memory);
    }
    if (!result)
        result = vk->BindImageMemory(vk->device, image->handle, image->memory, 0);
    if (!result)
        result = image_expose(image);
    if (result)
        image_destroy(image);
    else
        *out = image;
    return result;
}
