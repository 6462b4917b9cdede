#include "present/paint/hud_painter.h"

#include "present/paint/font.h"

#define MAX_GLYPH_BYTES ((size_t)FONT_MAX_WIDTH * FONT_MAX_HEIGHT)
#define HDR_WHITE_NITS 203 /* for graphics, in ITU-R BT.2408 */

static void set_colors(struct hud_panel *panel, VkSurfaceFormatKHR surface, float opacity)
{
    static const DXGI_RGB srgb[HUD_COLORS] = {
        [HUD_COLOR_VALUE] = {1, 1, 1},
        [HUD_COLOR_LABEL] = {0.5F, 0.8F, 1},
        [HUD_COLOR_GRAPH] = {0.4F, 0.9F, 0.5F},
        [HUD_COLOR_SPIKE] = {1, 0.3F, 0.25F},
    };
    const enum encoding encoding = surface_format_encoding(surface);
    const bool hdr = surface.colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;

    for (size_t i = 0; i < HUD_COLORS; i++)
        encode_color(srgb[i], encoding, hdr ? HDR_WHITE_NITS : SDR_WHITE_NITS, panel->colors[i]);
    /* The ground is black. Where blending is in linear light, it takes more opacity to look as dark. */
    panel->colors[HUD_COLOR_GROUND][3] = encoding == ENCODING_LINEAR ? 0.93F : 0.7F;
    for (size_t i = 0; i < HUD_COLORS; i++) {
        for (size_t channel = 0; channel < 4; channel++)
            panel->colors[i][channel] *= opacity;
    }
}

static void upload_glyphs(struct hud_painter *painter, struct submission *submission, int height)
{
    const VkDeviceSize size = ((VkDeviceSize)font_width(height) * height + 3) & ~(VkDeviceSize)3;
    uint8_t coverage[MAX_GLYPH_BYTES] = {0};

    for (int glyph = 0; glyph < FONT_GLYPHS; glyph++) {
        font_rasterise(glyph, height, coverage);
        submission->gpu->vk.CmdUpdateBuffer(submission->commands, painter->glyphs.handle, glyph * size, size,
                                            coverage);
    }
    painter->glyph_height = height;
}

VkResult hud_painter_upload(struct hud_painter *painter, struct submission *submission,
                            const struct wsi_swapchain *wsi, const struct hud *hud,
                            const struct hud_facts *facts, const struct settings *user)
{
    struct gpu_context *gpu = submission->gpu;
    struct hud_panel panel;
    VkResult result = VK_SUCCESS;

    /* There is room for the largest glyphs, so a resize never replaces a buffer that a frame in flight reads.
     */
    if (!painter->glyphs.handle)
        result = gpu_buffer_create(gpu, FONT_GLYPHS * MAX_GLYPH_BYTES, false, &painter->glyphs);
    if (!result && !painter->panel.handle)
        result = gpu_buffer_create(gpu, sizeof(panel), false, &painter->panel);
    if (result)
        return result;

    hud_lay_out(hud, facts, user->hud, &panel);
    painter->place = hud_place(&panel, wsi->size, user->hud_position, user->hud_scale);
    set_colors(&panel, wsi->format, (float)user->hud_opacity);

    submission_barrier(submission);
    if (painter->glyph_height != panel.cell_height)
        upload_glyphs(painter, submission, panel.cell_height);
    gpu->vk.CmdUpdateBuffer(submission->commands, painter->panel.handle, 0, sizeof(panel), &panel);
    submission_barrier(submission);
    return VK_SUCCESS;
}

VkResult hud_painter_draw(const struct hud_painter *painter, struct submission *submission,
                          struct pipelines *pipelines, SIZE window)
{
    const RECT *place = &painter->place;
    const float width = (float)(place->right - place->left);
    const float height = (float)(place->bottom - place->top);
    const struct quad quad = {
        .shader = SHADER_HUD,
        .options = {.alpha = DXGI_ALPHA_MODE_PREMULTIPLIED},
        .sets = {[SHADER_SET_GLYPHS] = painter->glyphs.binding.set,
                 [SHADER_SET_PANEL] = painter->panel.binding.set},
        .constants = {.source = {0, 0, width, height}},
        .matrix = {width, 0, 0, height, (float)place->left, (float)place->top},
        .clip = {0, 0, window.cx, window.cy},
    };

    return pipelines_draw(pipelines, submission, &quad, window);
}

void hud_painter_destroy(struct hud_painter *painter, struct gpu_context *gpu)
{
    gpu_buffer_destroy(gpu, &painter->glyphs);
    gpu_buffer_destroy(gpu, &painter->panel);
}
