/* The painter's render pass and graphics pipelines. Each draw is one quad. */
#pragma once

#include "picture_shaders.h"
#include "present/device/submission.h"

enum fragment_shader { SHADER_IMAGE, SHADER_VIDEO, SHADER_HUD };

/* How picture.frag reads the source. It has the same values. */
enum sampling { SAMPLING_BILINEAR, SAMPLING_EXACT, SAMPLING_NEAREST, SAMPLING_SHARP };

struct quad {
    enum fragment_shader shader;
    struct shader_options options;
    VkDescriptorSet sets[2];
    struct shader_draw constants; /* without `axes` and `origin`, which come from the matrix */
    DXGI_MATRIX_3X2_F matrix;     /* from the unit square to the window's pixels */
    RECT clip;                    /* inside the window, and not empty */
};

struct pipeline;

/* Each object is made at its first use. All zeros is an empty cache. */
struct pipelines {
    VkPipelineLayout
        layouts[2];  /* for a shader whose first set is an image, and for one where it is a buffer */
    VkFormat format; /* of the swap chain images that the rest are for */
    VkRenderPass pass;
    struct pipeline *cache;
};

/* Makes the layouts and the pass. A change of format destroys the old pass and pipelines: it comes only with
 * a new VkSwapchainKHR, so no frame in flight uses them. */
VkResult pipelines_prepare(struct pipelines *pipelines, struct gpu_context *gpu, VkFormat format);
/* Inside the render pass. Compiles the quad's pipeline if it is not in the cache. */
VkResult pipelines_draw(struct pipelines *pipelines, struct submission *submission, const struct quad *quad,
                        SIZE window);
void pipelines_destroy(struct pipelines *pipelines, struct gpu_context *gpu);
