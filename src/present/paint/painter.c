#include "present/paint/painter.h"

#include <string.h>

#include "window/hud_key.h"
#include "present/frame/geometry.h"
#include "present/paint/corners.h"
#include "present/paint/swizzle.h"

/* What the steps of painting one frame share. */
struct canvas {
    struct painter *painter;
    struct submission *submission;
    const struct wsi_swapchain *wsi;
    const struct settings *user; /* one snapshot for the whole frame */
    enum encoding encoding;
    bool curved;
    bool shows_hud;
};

void painter_destroy(struct painter *painter)
{
    if (painter->holds_hud_key)
        hud_key_release();
    hud_painter_destroy(&painter->hud, painter->gpu);
    pipelines_destroy(&painter->pipelines, painter->gpu);
    gpu_buffer_destroy(painter->gpu, &painter->gamma);
    gpu_buffer_destroy(painter->gpu, &painter->swizzled);
}

void painter_forget_uploads(struct painter *painter)
{
    painter->gamma_serial = 0;
    painter->hud.glyph_height = 0;
}

static void follow_hud_setting(struct painter *painter, bool has_hud)
{
    if (has_hud == painter->holds_hud_key)
        return;
    painter->holds_hud_key = has_hud;
    if (has_hud) {
        hud_key_retain();
    } else {
        hud_key_release();
        hud_key_reveal();
    }
}

static DXGI_MATRIX_3X2_F plane_matrix(const struct canvas *canvas, const struct plane *plane)
{
    return plane->composed
               ? geometry_in_composition(&plane->picture, &plane->place)
               : geometry_in_window(&plane->picture, canvas->wsi->size, geometry_scaling(canvas->user));
}

static enum encoding plane_encoding(const struct plane *plane)
{
    return format_encoding(plane->image->format, plane->picture.color_space);
}

static bool plane_blends(const struct plane *plane)
{
    return plane->composed &&
           (plane->alpha == DXGI_ALPHA_MODE_PREMULTIPLIED || plane->alpha == DXGI_ALPHA_MODE_STRAIGHT ||
            plane->place.opacity < 1 || corners_are_rounded(plane->place.corners));
}

static bool plane_is_drawn(const struct plane *plane)
{
    return plane->image && (plane->composed || !plane->picture.black);
}

/* Whether the plane is opaque and fills the window. */
static bool plane_covers(const struct canvas *canvas, const struct plane *plane)
{
    const SIZE window = canvas->wsi->size;
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(canvas, plane);
    const RECT *clip = &plane->place.clip;

    return plane_is_drawn(plane) && !plane_blends(plane) && geometry_fills(&matrix, window) &&
           (!plane->composed ||
            (clip->left <= 0 && clip->top <= 0 && clip->right >= window.cx && clip->bottom >= window.cy));
}

/* Whether the window shows one plane, pixel for pixel, and nothing else. A copy is then enough. */
static bool is_plain(const struct canvas *canvas, const struct painting *painting)
{
    const struct plane *plane = painting->planes;
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(canvas, plane);

    return canvas->wsi->can_copy && !plane->next && !painting->gamma && !canvas->shows_hud &&
           !plane->picture.black && plane_covers(canvas, plane) &&
           geometry_is_exact(&matrix, &plane->picture.source) && plane_encoding(plane) == canvas->encoding;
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
    submission_transition(submission, destination, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, wsi->final_layout);
}

static VkResult record_swizzled(struct painter *painter, struct submission *submission,
                                const struct wsi_swapchain *wsi, VkImage destination,
                                const struct plane *plane)
{
    const VkResult result =
        swizzle_record(submission, &painter->swizzled, plane->image, &plane->picture.source, destination);

    if (!result)
        submission_transition(submission, destination, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                              wsi->final_layout);
    return result;
}

/* The program's background colour shows only around a picture that is scaled as the program asked. */
static void clear_background(const struct canvas *canvas, const struct plane *back)
{
    const SIZE window = canvas->wsi->size;
    const bool black =
        back->composed || back->picture.black || geometry_scaling(canvas->user) != SCALING_AUTO;
    const DXGI_RGBA color = black ? (DXGI_RGBA){0} : back->picture.background;
    const VkClearRect whole = {.rect.extent = {window.cx, window.cy}, .layerCount = 1};
    VkClearAttachment clear = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};

    encode_color((DXGI_RGB){color.r, color.g, color.b}, canvas->encoding, SDR_WHITE_NITS,
                 clear.clearValue.color.float32);
    if (canvas->wsi->transparent && back->composed)
        clear.clearValue.color.float32[3] = 0;
    canvas->painter->gpu->vk.CmdClearAttachments(canvas->submission->commands, 1, &clear, 1, &whole);
}

static enum sampling plane_sampling(const struct canvas *canvas, const struct plane *plane)
{
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(canvas, plane);
    const RECT *source = &plane->picture.source;

    if (geometry_is_exact(&matrix, source))
        return SAMPLING_EXACT;
    if (plane->composed)
        return plane->place.nearest ? SAMPLING_NEAREST : SAMPLING_BILINEAR;
    if (canvas->user->scaling_filter == SCALING_FILTER_LINEAR)
        return SAMPLING_BILINEAR;
    if (canvas->user->scaling_filter == SCALING_FILTER_NEAREST)
        return SAMPLING_NEAREST;

    /* Sharpening a picture that is not enlarged would only add aliasing. */
    const SIZE shown = geometry_extent(&matrix);
    const bool enlarged = shown.cx > source->right - source->left || shown.cy > source->bottom - source->top;
    return enlarged ? SAMPLING_SHARP : SAMPLING_BILINEAR;
}

static struct shader_draw plane_constants(const struct canvas *canvas, const struct plane *plane)
{
    const struct image *image = plane->image;
    const RECT *source = &plane->picture.source;
    float rows[3][4] = {{0}};
    struct shader_draw draw = {
        .source = {(float)source->left, (float)source->top, (float)source->right, (float)source->bottom},
        .size = {(float)image->extent.width, (float)image->extent.height},
        .opacity = plane->place.opacity,
        .sharpness = (float)canvas->user->sharpness,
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
    const struct image *image = plane->image;
    const SIZE window = canvas->wsi->size;
    const RECT whole = {0, 0, (LONG)image->extent.width, (LONG)image->extent.height};
    const DXGI_ALPHA_MODE alpha = plane->alpha ? plane->alpha : DXGI_ALPHA_MODE_IGNORE;
    struct quad quad = {
        .shader = image->format->video ? SHADER_VIDEO : SHADER_IMAGE,
        .options = {.from = plane_encoding(plane),
                    .to = canvas->encoding,
                    .sampling = plane_sampling(canvas, plane),
                    .cropped = !EqualRect(&plane->picture.source, &whole),
                    .curved = canvas->curved,
                    .black = plane->picture.black,
                    .alpha = plane_blends(plane) ? alpha : DXGI_ALPHA_MODE_UNSPECIFIED,
                    .video = image->format->video},
        .sets = {[SHADER_SET_IMAGE] = image->format->video ? image->samples.binding.set : image->binding.set,
                 [SHADER_SET_GAMMA] = painter->gamma.binding.set},
        .constants = plane_constants(canvas, plane),
        .matrix = plane_matrix(canvas, plane),
        .clip = {0, 0, window.cx, window.cy},
    };

    if (plane->composed && !IntersectRect(&quad.clip, &quad.clip, &plane->place.clip))
        return VK_SUCCESS;
    return corners_draw(&painter->pipelines, canvas->submission, &quad, window, plane->place.corners);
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
        const struct plane *first = planes; /* several visuals may show one image */

        while (first->image != image)
            first = first->next;
        if (first == plane && plane_is_drawn(plane) && !image->format->video)
            submission_transition(submission, image->handle, back ? sampled : image->layout,
                                  back ? image->layout : sampled);
    }
}

static const char *present_mode_name(VkPresentModeKHR mode)
{
    static const char *const names[] = {[VK_PRESENT_MODE_IMMEDIATE_KHR] = "immediate",
                                        [VK_PRESENT_MODE_MAILBOX_KHR] = "mailbox",
                                        [VK_PRESENT_MODE_FIFO_KHR] = "FIFO (vsync)",
                                        [VK_PRESENT_MODE_FIFO_RELAXED_KHR] = "FIFO relaxed"};

    return (size_t)mode < COUNT_OF(names) ? names[mode] : "other";
}

/* The resolution and scaling in the HUD are those of the hindmost plane. */
static VkResult upload_hud(const struct canvas *canvas, const struct painting *painting)
{
    static const char *const scalings[] = {[SCALING_AUTO] = "auto",
                                           [SCALING_STRETCH] = "stretch",
                                           [SCALING_FIT] = "fit",
                                           [SCALING_INTEGER] = "integer"};
    static const char *const filters[] = {
        [SAMPLING_BILINEAR] = "linear", [SAMPLING_NEAREST] = "nearest", [SAMPLING_SHARP] = "sharp"};
    const struct plane *back = painting->planes;
    const DXGI_MATRIX_3X2_F matrix = plane_matrix(canvas, back);
    const RECT *source = &back->picture.source;
    const struct hud_facts facts = {
        .gpu = canvas->painter->gpu->vk.properties.deviceName,
        .presenter = canvas->submission->layer->name,
        .present_mode = present_mode_name(canvas->wsi->mode),
        .buffer = {source->right - source->left, source->bottom - source->top},
        .picture = back->composed ? (SIZE){0} : geometry_extent(&matrix),
        .scaling = scalings[geometry_scaling(canvas->user)],
        .filter = back->composed ? NULL : filters[plane_sampling(canvas, back)],
    };

    return hud_painter_upload(&canvas->painter->hud, canvas->submission, canvas->wsi, painting->hud, &facts,
                              canvas->user);
}

static VkResult record_pass(const struct canvas *canvas, VkFramebuffer framebuffer,
                            const struct plane *planes)
{
    struct painter *painter = canvas->painter;
    const SIZE window = canvas->wsi->size;
    const VkRenderPassBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                         .renderPass = painter->pipelines.pass,
                                         .framebuffer = framebuffer,
                                         .renderArea.extent = {window.cx, window.cy}};
    VkResult result = VK_SUCCESS;

    painter->gpu->vk.CmdBeginRenderPass(canvas->submission->commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    if (!plane_covers(canvas, planes))
        clear_background(canvas, planes);
    for (const struct plane *plane = planes; plane && !result; plane = plane->next) {
        if (plane_is_drawn(plane))
            result = draw_plane(canvas, plane);
    }
    if (!result && canvas->shows_hud)
        result = hud_painter_draw(&painter->hud, canvas->submission, &painter->pipelines, window);
    painter->gpu->vk.CmdEndRenderPass(canvas->submission->commands);
    return result;
}

VkResult painter_record(struct painter *painter, struct submission *submission,
                        const struct wsi_swapchain *wsi, struct wsi_image *destination,
                        const struct painting *painting)
{
    const struct settings *user = settings();

    follow_hud_setting(painter, user->hud);

    const struct canvas canvas = {
        .painter = painter,
        .submission = submission,
        .wsi = wsi,
        .user = user,
        .encoding = surface_format_encoding(wsi->format),
        /* A gamma curve means nothing to an HDR display. */
        .curved = painting->gamma && wsi->format.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
        .shows_hud = user->hud && painting->hud && !hud_key_is_hiding(),
    };
    const struct plane *back = painting->planes;
    const bool plain = is_plain(&canvas, painting);

    if (plain && format_copies_to(back->image->format, plane_encoding(back), wsi->format)) {
        record_copy(submission, wsi, destination->handle, back);
        return VK_SUCCESS;
    }
    if (plain && swizzle_suits(painter->gpu, back->image, wsi->format.format, wsi->size))
        return record_swizzled(painter, submission, wsi, destination->handle, back);

    VkResult result = prepare_framebuffer(painter, wsi, destination);
    if (!result)
        result = upload_gamma(painter, submission, painting->gamma);
    if (!result && canvas.shows_hud)
        result = upload_hud(&canvas, painting);
    if (result)
        return result;
    transition_planes(submission, painting->planes, false);
    submission_transition(submission, destination->handle, VK_IMAGE_LAYOUT_UNDEFINED,
                          VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    result = record_pass(&canvas, destination->framebuffer, painting->planes);
    submission_transition(submission, destination->handle, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                          wsi->final_layout);
    transition_planes(submission, painting->planes, true);
    return result;
}
