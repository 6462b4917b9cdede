/* A layer's Vulkan device as the presenter uses it, and the memory that the presenter keeps there. */
#pragma once

#include "present/device/layer.h"
#include "present/frame/format.h"

/* Reference counted: a texture that the program still holds keeps its image after the swap chain has gone. */
struct gpu_context {
    LONG refs;
    struct vulkan_device vk;
    VkQueue queue;
    uint32_t queue_family;
    UINT flags;  /* VkDxgiLayerFlags */
    bool is_cpu; /* a software driver */
    VkSampler sampler;
    VkDescriptorSetLayout image_layout, buffer_layout;
};

HRESULT gpu_create(struct layer *layer, struct gpu_context **out);
struct gpu_context *gpu_retain(struct gpu_context *gpu);
void gpu_release(struct gpu_context *gpu);
void gpu_wait_idle(struct gpu_context *gpu, struct layer *layer);

/* One descriptor set, for the shader to read one image or buffer. */
struct binding {
    VkDescriptorPool pool;
    VkDescriptorSet set;
};

struct gpu_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    VkDeviceSize size;
    struct binding binding;
    void *mapped;
};

/* After a failure there is nothing to destroy. */
VkResult gpu_buffer_create(struct gpu_context *gpu, VkDeviceSize size, bool mapped,
                           struct gpu_buffer *buffer);
void gpu_buffer_destroy(struct gpu_context *gpu, struct gpu_buffer *buffer);

/* An image that holds a frame. Between submissions it is in `layout`. */
struct image {
    IUnknown owner; /* its reference count */
    LONG refs;
    struct gpu_context *gpu;
    const struct format *format;
    VkExtent2D extent;
    VkImage handle;
    VkImageLayout layout;
    VkDeviceMemory memory;
    IUnknown *keeper; /* referenced, in place of `memory`, if the image is the layer's */
    bool is_buffer_0; /* the program draws each frame to it, so it holds one only until the next begins */
    VkImageView view;
    struct binding binding;
    struct gpu_buffer samples; /* video is copied here for the shader, which then needs no Y'CbCr features */
};

/* It fills in `info` for the layer that will wrap the image. Its layout is still undefined. */
VkResult image_create(struct gpu_context *gpu, const DXGI_SWAP_CHAIN_DESC1 *desc, VkImageCreateInfo *info,
                      struct image **out);
/* Reads one of the layer's buffers in place. It takes a reference of its own on the keeper. */
VkResult image_borrow(struct gpu_context *gpu, const DXGI_SWAP_CHAIN_DESC1 *desc,
                      const struct layer_buffer *buffer, struct image **out);
/* These two accept NULL. */
struct image *image_retain(struct image *image);
void image_release(struct image *image);
