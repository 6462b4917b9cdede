/* The render pass and the graphics pipelines of the one shader pass. */
#pragma once

#include "picture_shaders.h"
#include "present/device/context.h"

struct pipeline {
    struct pipeline *next;
    struct shader_options options;
    VkPipeline handle;
};

/* Each object is made at its first use. All zeros is an empty cache. */
struct pipelines {
    VkPipelineLayout layouts[2]; /* for an image, and for video */
    VkFormat format;             /* of the target that the rest are for */
    VkRenderPass pass;
    struct pipeline *cache;
};

/* Makes the layouts and the pass. Another format means another swap chain, so nothing old is still in use. */
VkResult pipelines_prepare(struct pipelines *pipelines, struct gpu_context *gpu, VkFormat format);
VkResult pipelines_get(struct pipelines *pipelines, struct gpu_context *gpu,
                       const struct shader_options *options, VkPipeline *out);
void pipelines_destroy(struct pipelines *pipelines, struct gpu_context *gpu);
