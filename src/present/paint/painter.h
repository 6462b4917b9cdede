/* Records the commands that put pictures on a swap chain image: a plain copy where that is enough, and
 * otherwise one render pass. */
#pragma once

#include "present/paint/hud_painter.h"
#include "present/paint/pipeline.h"
#include "present/wsi/wsi_swapchain.h"

/* One swap chain's last frame, and how to show it. */
struct plane {
    struct image *image; /* NULL before the first frame */
    struct picture picture;
    DXGI_ALPHA_MODE alpha;
    bool composed; /* of a composition swap chain: `place` applies, and no scaling */
    struct composition_place place;
    struct plane *next; /* the one in front of it */
};

struct painter {
    struct gpu_context *gpu;
    struct pipelines pipelines;
    struct gpu_buffer swizzled;
    struct gpu_buffer gamma;
    UINT gamma_serial; /* of the curve in that buffer */
    struct hud_painter hud;
    bool holds_hud_key;
};

struct painting {
    const struct plane *planes;      /* back to front */
    const struct gamma_curve *gamma; /* optional */
    const struct hud *hud;           /* optional; drawn if the settings ask for it */
};

/* The Vulkan queue must have finished all that the painter recorded. */
void painter_destroy(struct painter *painter);

/* For when recorded commands may not have run: the next frame uploads the gamma curve and the font again. */
void painter_forget_uploads(struct painter *painter);

/* Leaves the image in the swap chain's `final_layout`. */
VkResult painter_record(struct painter *painter, struct submission *submission,
                        const struct wsi_swapchain *wsi, struct wsi_image *destination,
                        const struct painting *painting);
