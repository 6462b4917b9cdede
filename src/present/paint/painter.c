#include "present/paint/painter.h"

#include <math.h>
#include <string.h>

#include "present/frame/geometry.h"
#include "present/paint/swizzle.h"

/* What the steps of one render pass share. */
struct canvas {
    struct painter *painter;
    struct submission *submission;
    RECT area;
    enum encoding encoding;
    bool curved;
};

void painter_destroy(struct painter *painter)
{
    pipelines_destroy(&painter->pipelines, painter->gpu);
    gpu_buffer_destroy(painter->gpu, &painter->gamma);
    gpu_buffer_destroy(painter->gpu, &painter->swizzled);
}

static DXGI_MATRIX_3X2_F plane_matrix(const struct plane *plane, SIZE window)
{
    return plane->composed ? geometry_in_composition(&plane->picture, &plane->place)
                           : geometry_in_window(&plane->picture, window);
}

static enum encoding plane_encoding(const struct plane *plane)
{
    return format_encoding(plane->image->format, plane->picture.color_space);
}

static bool plane_blends(const struct plane *plane)
{
    return plane->composed &&
           (plane->alpha == DXGI_ALPHA_MODE_PREMULTIPLIED || plane->alpha == DXGI_ALPHA_MODE_STRAIGHT);
}

static bool plane_is_drawn(const struct plane *plane)
{
    return plane->image && (plane->composed || !plane->picture.black);
}

/* Whether nothing of the window shows through it or beside it. */
static bool plane_covers(const struct plane *plane, SIZE window)
{
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(plane, window);
    const RECT *clip = &plane->place.clip;

    return plane_is_drawn(plane) && !plane_blends(plane) && geometry_fills(&matrix, window) &&
           (!plane->composed ||
            (clip->left <= 0 && clip->top <= 0 && clip->right >= window.cx && clip->bottom >= window.cy));
}

/* Whether the window is just one picture, pixel for pixel. */
static bool is_plain(const struct wsi_swapchain *wsi, const struct painting *painting)
{
    const struct plane *plane = painting->planes;
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(plane, wsi->size);

    return wsi->can_copy && !plane->next && !painting->gamma && !painting->hud && !plane->picture.black &&
           plane_covers(plane, wsi->size) && geometry_is_exact(&matrix, &plane->picture.source) &&
           plane_encoding(plane) == surface_format_encoding(wsi->format);
}

static void record_copy(struct submission *submission, const struct wsi_swapchain *wsi, VkImage destination,
                        const struct plane *plane)
{
    const struct image *image = plane->image;

    submission_transition(submission, image->handle, image->layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    submission_transition(submission, destination, VK_IMAGE_LAYOUT_UNDEFINED,
                          VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    submission_copy(submission, destination, &(RECT){0, 0, wsi->size.cx, wsi->size.cy}, image->handle,
                    (POINT){plane->picture.source.left, plane->picture.source.top});
    submission_transition(submission, image->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image->layout);
    submission_transition(submission, destination, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                          VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

static VkResult record_swizzled(struct painter *painter, struct submission *submission, VkImage destination,
                                const struct plane *plane)
{
    const VkResult result =
        swizzle_record(submission, &painter->swizzled, plane->image, &plane->picture.source, destination);

    if (!result)
        submission_transition(submission, destination, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                              VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    return result;
}

static VkRect2D to_vulkan(const RECT *rect)
{
    return (VkRect2D){{rect->left, rect->top}, {rect->right - rect->left, rect->bottom - rect->top}};
}

/* An sRGB value as the target wants it. White is 80 nits, as in the shader. */
static float encode(float value, enum encoding encoding)
{
    if (encoding == ENCODING_SRGB)
        return value;
    const float light = value <= 0.04045F ? value / 12.92F : powf((value + 0.055F) / 1.055F, 2.4F);
    if (encoding == ENCODING_LINEAR)
        return light;
    const float power = powf(light * 0.008F, 0.1593017578125F);
    return powf((0.8359375F + 18.8515625F * power) / (1 + 18.6875F * power), 78.84375F);
}

static void fill(const RECT *rect, const float color[4], void *context)
{
    const struct canvas *canvas = context;
    VkClearAttachment clear = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .clearValue.color.float32[3] = 1};
    RECT visible;

    if (!IntersectRect(&visible, rect, &canvas->area))
        return;
    for (int i = 0; i < 3; i++)
        clear.clearValue.color.float32[i] = encode(color[i], canvas->encoding);
    const VkClearRect where = {to_vulkan(&visible), 0, 1};
    canvas->painter->gpu->vk.CmdClearAttachments(canvas->submission->commands, 1, &clear, 1, &where);
}

static struct shader_draw describe_draw(const struct plane *plane, const DXGI_MATRIX_3X2_F *matrix,
                                        SIZE window)
{
    const struct image *image = plane->image;
    const RECT *source = &plane->picture.source;
    const float x = 2 / (float)window.cx;
    const float y = 2 / (float)window.cy;
    float rows[3][4] = {{0}};
    struct shader_draw draw = {
        .axes = {matrix->_11 * x, matrix->_12 * y, matrix->_21 * x, matrix->_22 * y},
        .origin = {matrix->_31 * x - 1, matrix->_32 * y - 1},
        .source = {(float)source->left, (float)source->top, (float)source->right, (float)source->bottom},
        .size = {(float)image->extent.width, (float)image->extent.height},
    };

    if (image->format->video)
        format_video_matrix(image->format, plane->picture.color_space, rows);
    memcpy(draw.to_red, rows[0], sizeof(draw.to_red));
    memcpy(draw.to_green, rows[1], sizeof(draw.to_green));
    memcpy(draw.to_blue, rows[2], sizeof(draw.to_blue));
    return draw;
}

static VkResult draw_plane(const struct canvas *canvas, const struct plane *plane)
{
    struct painter *painter = canvas->painter;
    const struct vulkan_device *vk = &painter->gpu->vk;
    VkCommandBuffer commands = canvas->submission->commands;
    const struct image *image = plane->image;
    const SIZE window = {canvas->area.right, canvas->area.bottom};
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(plane, window);
    const RECT whole = {0, 0, (LONG)image->extent.width, (LONG)image->extent.height};
    const struct shader_draw draw = describe_draw(plane, &matrix, window);
    const struct shader_options options = {.from = plane_encoding(plane),
                                           .to = canvas->encoding,
                                           .exact = geometry_is_exact(&matrix, &plane->picture.source),
                                           .cropped = !EqualRect(&plane->picture.source, &whole),
                                           .curved = canvas->curved,
                                           .black = plane->picture.black,
                                           .alpha = plane_blends(plane) ? plane->alpha
                                                                        : DXGI_ALPHA_MODE_UNSPECIFIED,
                                           .video = image->format->video};
    const VkDescriptorSet sets[] = {[SHADER_SET_IMAGE] = image->format->video ? image->samples.binding.set
                                                                              : image->binding.set,
                                    [SHADER_SET_GAMMA] = painter->gamma.binding.set};
    VkPipelineLayout layout = painter->pipelines.layouts[options.video != VIDEO_NONE];
    RECT clip = canvas->area;
    VkPipeline pipeline;

    if (plane->composed && !IntersectRect(&clip, &canvas->area, &plane->place.clip))
        return VK_SUCCESS;
    const VkRect2D scissor = to_vulkan(&clip);
    const VkResult result = pipelines_get(&painter->pipelines, painter->gpu, &options, &pipeline);
    if (result)
        return result;
    vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, COUNT_OF(sets), sets, 0,
                              NULL);
    vk->CmdPushConstants(commands, layout, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT, 0,
                         sizeof(draw), &draw);
    vk->CmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, (float)window.cx, (float)window.cy, 0, 1});
    vk->CmdSetScissor(commands, 0, 1, &scissor);
    vk->CmdDraw(commands, 4, 1, 0, 0);
    return VK_SUCCESS;
}

static VkResult prepare_framebuffer(struct painter *painter, const struct wsi_swapchain *wsi,
                                    struct wsi_image *destination)
{
    const struct vulkan_device *vk = &painter->gpu->vk;
    VkResult result = pipelines_prepare(&painter->pipelines, painter->gpu, wsi->format.format);
    const VkImageViewCreateInfo view = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                        .image = destination->handle,
                                        .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                        .format = wsi->format.format,
                                        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const VkFramebufferCreateInfo framebuffer = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                                 .renderPass = painter->pipelines.pass,
                                                 .attachmentCount = 1,
                                                 .pAttachments = &destination->view,
                                                 .width = wsi->size.cx,
                                                 .height = wsi->size.cy,
                                                 .layers = 1};

    if (!result && !destination->view)
        result = VULKAN_CREATE(vk, ImageView, &view, &destination->view);
    if (!result && !destination->framebuffer)
        result = VULKAN_CREATE(vk, Framebuffer, &framebuffer, &destination->framebuffer);
    return result;
}

static VkResult upload_gamma(struct painter *painter, struct submission *submission,
                             const struct gamma_curve *gamma)
{
    const VkResult result = painter->gamma.handle ? VK_SUCCESS
                                                  : gpu_buffer_create(painter->gpu, sizeof(gamma->points),
                                                                      false, &painter->gamma);

    if (!result && gamma && gamma->serial != painter->gamma_serial) {
        submission_barrier(submission);
        painter->gpu->vk.CmdUpdateBuffer(submission->commands, painter->gamma.handle, 0,
                                         sizeof(gamma->points), gamma->points);
        submission_barrier(submission);
        painter->gamma_serial = gamma->serial;
    }
    return result;
}

static void transition_planes(struct submission *submission, const struct plane *planes, bool back)
{
    const VkImageLayout sampled = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;

    for (const struct plane *plane = planes; plane; plane = plane->next) {
        const struct image *image = plane->image;

        if (plane_is_drawn(plane) && !image->format->video)
            submission_transition(submission, image->handle, back ? sampled : image->layout,
                                  back ? image->layout : sampled);
    }
}

static VkResult record_pass(struct canvas *canvas, VkFramebuffer framebuffer, const struct painting *painting)
{
    const struct vulkan_device *vk = &canvas->painter->gpu->vk;
    const struct plane *back = painting->planes;
    const VkRenderPassBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                         .renderPass = canvas->painter->pipelines.pass,
                                         .framebuffer = framebuffer,
                                         .renderArea = to_vulkan(&canvas->area)};
    const DXGI_RGBA color = back->composed || back->picture.black ? (DXGI_RGBA){0} : back->picture.background;
    VkResult result = VK_SUCCESS;

    vk->CmdBeginRenderPass(canvas->submission->commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    if (!plane_covers(back, (SIZE){canvas->area.right, canvas->area.bottom}))
        fill(&canvas->area, (float[4]){color.r, color.g, color.b, 1}, canvas);
    for (const struct plane *plane = back; plane && !result; plane = plane->next) {
        if (plane_is_drawn(plane))
            result = draw_plane(canvas, plane);
    }
    if (painting->hud)
        hud_draw(painting->hud, fill, canvas);
    vk->CmdEndRenderPass(canvas->submission->commands);
    return result;
}

VkResult painter_record(struct painter *painter, struct submission *submission,
                        const struct wsi_swapchain *wsi, struct wsi_image *destination,
                        const struct painting *painting)
{
    struct canvas canvas = {
        .painter = painter,
        .submission = submission,
        .area = {0, 0, wsi->size.cx, wsi->size.cy},
        .encoding = surface_format_encoding(wsi->format),
        /* A gamma curve means nothing to an HDR display. */
        .curved = painting->gamma && wsi->format.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
    };

    const struct plane *back = painting->planes;
    const bool plain = is_plain(wsi, painting);

    if (plain && format_copies_to(back->image->format, plane_encoding(back), wsi->format)) {
        record_copy(submission, wsi, destination->handle, back);
        return VK_SUCCESS;
    }
    if (plain && swizzle_suits(painter->gpu, back->image, wsi->format.format, wsi->size))
        return record_swizzled(painter, submission, destination->handle, back);

    VkResult result = prepare_framebuffer(painter, wsi, destination);
    if (!result)
        result = upload_gamma(painter, submission, painting->gamma);
    if (result)
        return result;
    transition_planes(submission, painting->planes, false);
    submission_transition(submission, destination->handle, VK_IMAGE_LAYOUT_UNDEFINED,
                          VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    result = record_pass(&canvas, destination->framebuffer, painting);
    submission_transition(submission, destination->handle, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                          VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    transition_planes(submission, painting->planes, true);
    return result;
}
