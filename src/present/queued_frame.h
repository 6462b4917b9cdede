/* One frame on its way to the screen. It refers to nothing that the program's thread goes on to change. */
#pragma once

#include "present/device/submission.h"
#include "present/pacing/pacer.h"

struct queued_frame {
    struct submission submission;
    struct frame frame;     /* without its dirty rectangles */
    struct image *image;    /* referenced */
    struct image *previous; /* referenced: what is not dirty comes from it. NULL if all is new */
    DXGI_ALPHA_MODE alpha;
    bool may_tear;
    DXGI_HDR_METADATA_HDR10 metadata;
    struct frame_figures latest; /* of an earlier frame, for the HUD */

    /* Set by placement_show */
    UINT refreshes;      /* for pacer_shown */
    uint64_t present_id; /* of a present that waits for the display; else 0 */
    int64_t rendered_at; /* if that was seen before the frame's last submission; else 0 */

    RECT *covers; /* the dirty rectangles, then the scrolled one, which may be empty */
    size_t dirty_count, capacity;
    POINT scroll_offset;
    struct gamma_curve *gamma;
};

/* Copies the frame and all that it points to. It allocates only for more than it has ever held. */
HRESULT queued_frame_fill(struct queued_frame *queued, const struct frame *frame);
/* Starts the submission with the commands that make the image ready to be painted. */
VkResult queued_frame_begin(struct queued_frame *queued);
/* Drops the images, once the submission has run. */
void queued_frame_end(struct queued_frame *queued);
void queued_frame_destroy(struct queued_frame *queued);
