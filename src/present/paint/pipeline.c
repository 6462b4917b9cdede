#include "present/paint/pipeline.h"

#include <stdlib.h>
#include <string.h>

#define OPTION_COUNT (sizeof(struct shader_options) / sizeof(uint32_t))

struct pipeline {
    struct pipeline *next;
    enum fragment_shader shader;
    struct shader_options options;
    VkPipeline handle;
};

static const struct {
    const uint8_t *code;
    size_t size;
} fragment_shaders[] = {
    [SHADER_IMAGE] = {shader_image, sizeof(shader_image)},
    [SHADER_VIDEO] = {shader_video, sizeof(shader_video)},
    [SHADER_HUD] = {shader_hud, sizeof(shader_hud)},
};

static VkPipelineLayout layout_for(const struct pipelines *pipelines, enum fragment_shader shader)
{
    return pipelines->layouts[shader != SHADER_IMAGE];
}

static void destroy_pass(struct pipelines *pipelines, const struct vulkan_device *vk)
{
    while (pipelines->cache) {
        struct pipeline *pipeline = pipelines->cache;

        pipelines->cache = pipeline->next;
        vk->DestroyPipeline(vk->device, pipeline->handle, NULL);
        free(pipeline);
    }
    vk->DestroyRenderPass(vk->device, pipelines->pass, NULL);
    pipelines->pass = VK_NULL_HANDLE;
}

void pipelines_destroy(struct pipelines *pipelines, struct gpu_context *gpu)
{
    destroy_pass(pipelines, &gpu->vk);
    for (size_t i = 0; i < COUNT_OF(pipelines->layouts); i++)
        gpu->vk.DestroyPipelineLayout(gpu->vk.device, pipelines->layouts[i], NULL);
}

static VkResult create_layout(struct pipelines *pipelines, struct gpu_context *gpu, bool reads_buffer)
{
    const VkDescriptorSetLayout sets[] = {[SHADER_SET_IMAGE] =
                                              reads_buffer ? gpu->buffer_layout : gpu->image_layout,
                                          [SHADER_SET_GAMMA] = gpu->buffer_layout};
    const VkPushConstantRange range = {VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT, 0,
                                       sizeof(struct shader_draw)};
    const VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                             .setLayoutCount = COUNT_OF(sets),
                                             .pSetLayouts = sets,
                                             .pushConstantRangeCount = 1,
                                             .pPushConstantRanges = &range};

    return VULKAN_CREATE(&gpu->vk, PipelineLayout, &info, &pipelines->layouts[reads_buffer]);
}

static VkResult create_pass(struct pipelines *pipelines, const struct vulkan_device *vk)
{
    const VkAttachmentDescription attachment = {.format = pipelines->format,
                                                .samples = VK_SAMPLE_COUNT_1_BIT,
                                                .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                                .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                                .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                                .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                                .initialLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                                .finalLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    const VkAttachmentReference color = {0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    const VkSubpassDescription subpass = {.colorAttachmentCount = 1, .pColorAttachments = &color};
    const VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .attachmentCount = 1,
                                         .pAttachments = &attachment,
                                         .subpassCount = 1,
                                         .pSubpasses = &subpass};

    return VULKAN_CREATE(vk, RenderPass, &info, &pipelines->pass);
}

VkResult pipelines_prepare(struct pipelines *pipelines, struct gpu_context *gpu, VkFormat format)
{
    VkResult result = VK_SUCCESS;

    for (size_t i = 0; i < COUNT_OF(pipelines->layouts) && !result; i++)
        result = pipelines->layouts[i] ? VK_SUCCESS : create_layout(pipelines, gpu, i);
    if (result || (pipelines->pass && pipelines->format == format))
        return result;
    destroy_pass(pipelines, &gpu->vk);
    pipelines->format = format;
    return create_pass(pipelines, &gpu->vk);
}

static VkResult link_stages(const struct pipelines *pipelines, const struct vulkan_device *vk,
                            const VkPipelineShaderStageCreateInfo stages[2], struct pipeline *pipeline)
{
    const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const VkPipelineColorBlendAttachmentState blend = {
        .blendEnable = pipeline->options.alpha != DXGI_ALPHA_MODE_UNSPECIFIED,
        .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
        .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
        .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
        .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
        .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT |
                          VK_COLOR_COMPONENT_A_BIT,
    };
    const VkPipelineVertexInputStateCreateInfo input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    const VkPipelineInputAssemblyStateCreateInfo assembly = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
    const VkPipelineViewportStateCreateInfo viewport = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1};
    const VkPipelineRasterizationStateCreateInfo raster = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo samples = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkPipelineColorBlendStateCreateInfo blending = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &blend};
    const VkPipelineDynamicStateCreateInfo dynamics = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = COUNT_OF(dynamic),
        .pDynamicStates = dynamic};
    const VkGraphicsPipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                               .stageCount = 2,
                                               .pStages = stages,
                                               .pVertexInputState = &input,
                                               .pInputAssemblyState = &assembly,
                                               .pViewportState = &viewport,
                                               .pRasterizationState = &raster,
                                               .pMultisampleState = &samples,
                                               .pColorBlendState = &blending,
                                               .pDynamicState = &dynamics,
                                               .layout = layout_for(pipelines, pipeline->shader),
                                               .renderPass = pipelines->pass,
                                               .basePipelineIndex = -1};

    return vk->CreateGraphicsPipelines(vk->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline->handle);
}

/* embed.py stores each word of SPIR-V as LEB128. `words` is zeroed, and has room. Gives the count of words.
 */
static size_t unpack(const uint8_t *packed, size_t size, uint32_t *words)
{
    size_t count = 0;

    for (size_t i = 0, shift = 0; i < size; i++) {
        words[count] |= (uint32_t)(packed[i] & 0x7f) << shift;
        shift = packed[i] & 0x80 ? shift + 7 : 0;
        count += !shift;
    }
    return count;
}

static VkResult create_stage(const struct vulkan_device *vk, VkShaderStageFlagBits kind,
                             const uint8_t *packed, size_t size, VkPipelineShaderStageCreateInfo *stage)
{
    uint32_t *words = calloc(size, sizeof(*words));

    if (!words)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = unpack(packed, size, words) * sizeof(*words),
                                           .pCode = words};

    stage->sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO;
    stage->stage = kind;
    stage->pName = "main";

    const VkResult result = VULKAN_CREATE(vk, ShaderModule, &info, &stage->module);
    free(words);
    return result;
}

static VkResult compile(const struct pipelines *pipelines, const struct vulkan_device *vk,
                        struct pipeline *pipeline)
{
    VkSpecializationMapEntry entries[OPTION_COUNT];
    const VkSpecializationInfo options = {OPTION_COUNT, entries, sizeof(pipeline->options),
                                          &pipeline->options};
    VkPipelineShaderStageCreateInfo stages[2] = {[1].pSpecializationInfo = &options};

    for (uint32_t i = 0; i < OPTION_COUNT; i++)
        entries[i] = (VkSpecializationMapEntry){i, i * (uint32_t)sizeof(uint32_t), sizeof(uint32_t)};
    VkResult result =
        create_stage(vk, VK_SHADER_STAGE_VERTEX_BIT, shader_vertex, sizeof(shader_vertex), &stages[0]);
    if (!result)
        result = create_stage(vk, VK_SHADER_STAGE_FRAGMENT_BIT, fragment_shaders[pipeline->shader].code,
                              fragment_shaders[pipeline->shader].size, &stages[1]);
    if (!result)
        result = link_stages(pipelines, vk, stages, pipeline);
    vk->DestroyShaderModule(vk->device, stages[0].module, NULL);
    vk->DestroyShaderModule(vk->device, stages[1].module, NULL);
    return result;
}

static VkResult find_pipeline(struct pipelines *pipelines, struct gpu_context *gpu, const struct quad *quad,
                              VkPipeline *out)
{
    struct pipeline *pipeline = pipelines->cache;

    while (pipeline && (pipeline->shader != quad->shader ||
                        memcmp(&pipeline->options, &quad->options, sizeof(quad->options)) != 0))
        pipeline = pipeline->next;
    if (!pipeline) {
        pipeline = malloc(sizeof(*pipeline));
        if (!pipeline)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        *pipeline =
            (struct pipeline){.next = pipelines->cache, .shader = quad->shader, .options = quad->options};

        const VkResult result = compile(pipelines, &gpu->vk, pipeline);
        if (result) {
            free(pipeline);
            return result;
        }
        pipelines->cache = pipeline;
    }
    *out = pipeline->handle;
    return VK_SUCCESS;
}

VkResult pipelines_draw(struct pipelines *pipelines, struct submission *submission, const struct quad *quad,
                        SIZE window)
{
    const struct vulkan_device *vk = &submission->gpu->vk;
    VkCommandBuffer commands = submission->commands;
    VkPipelineLayout layout = layout_for(pipelines, quad->shader);
    const DXGI_MATRIX_3X2_F *matrix = &quad->matrix;
    const RECT *clip = &quad->clip;
    const VkRect2D scissor = {{clip->left, clip->top}, {clip->right - clip->left, clip->bottom - clip->top}};
    const float x = 2 / (float)window.cx;
    const float y = 2 / (float)window.cy;
    struct shader_draw constants = quad->constants;
    VkPipeline pipeline;

    const VkResult result = find_pipeline(pipelines, submission->gpu, quad, &pipeline);
    if (result)
        return result;
    memcpy(constants.axes, (float[]){matrix->_11 * x, matrix->_12 * y, matrix->_21 * x, matrix->_22 * y},
           sizeof(constants.axes));
    memcpy(constants.origin, (float[]){matrix->_31 * x - 1, matrix->_32 * y - 1}, sizeof(constants.origin));

    vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, COUNT_OF(quad->sets),
                              quad->sets, 0, NULL);
    vk->CmdPushConstants(commands, layout, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT, 0,
                         sizeof(constants), &constants);
    vk->CmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, (float)window.cx, (float)window.cy, 0, 1});
    vk->CmdSetScissor(commands, 0, 1, &scissor);
    vk->CmdDraw(commands, 4, 1, 0, 0);
    return VK_SUCCESS;
}
