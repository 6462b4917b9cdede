/* Records the commands that put pictures on a swap chain image: a plain copy where that is enough, and
 * otherwise one render pass. */
#pragma once

#include "present/paint/hud.h"
#include "present/paint/pipeline.h"
#include "present/wsi/wsi_swapchain.h"

/* One swap chain's last frame, and how to show it. */
struct plane {
    struct image *image; /* NULL before the first frame */
    struct picture picture;
    DXGI_ALPHA_MODE alpha;
    bool composed; /* `placement` applies, rather than the picture's scaling */
    struct composition_place place;
    struct plane *next; /* the one in front of it */
};

struct painter {
    struct gpu_context *gpu;
    struct pipelines pipelines;
    struct gpu_buffer swizzled;
    struct gpu_buffer gamma;
    UINT gamma_serial; /* of the curve in that buffer */
};

struct painting {
    const struct plane *planes;      /* back to front */
    const struct gamma_curve *gamma; /* optional */
    const struct hud *hud;           /* optional */
};

/* The queue must be done with the painter's work. */
void painter_destroy(struct painter *painter);

/* Leaves the target in PRESENT_SRC_KHR. */
VkResult painter_record(struct painter *painter, struct submission *submission,
                        const struct wsi_swapchain *wsi, struct wsi_image *destination,
                        const struct painting *painting);
