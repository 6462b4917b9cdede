/* The HUD on the GPU: its glyphs and its panel in two buffers, and the one draw that shows them. */
#pragma once

#include "present/paint/hud.h"
#include "present/paint/pipeline.h"
#include "present/wsi/wsi_swapchain.h"

/* All zeros is a valid one. The buffers are made when the HUD is first shown. */
struct hud_painter {
    struct gpu_buffer glyphs, panel;
    int glyph_height; /* of the glyphs in that buffer; 0 if it has none */
    RECT place;       /* of the panel that was last uploaded */
};

/* Before the render pass. */
VkResult hud_painter_upload(struct hud_painter *painter, struct submission *submission,
                            const struct wsi_swapchain *wsi, const struct hud *hud,
                            const struct hud_facts *facts, const struct settings *user);
/* Inside it. */
VkResult hud_painter_draw(const struct hud_painter *painter, struct submission *submission,
                          struct pipelines *pipelines, SIZE window);
void hud_painter_destroy(struct hud_painter *painter, struct gpu_context *gpu);
