/* One frame on its way to the screen. It refers to nothing that the program's thread goes on to change. */
#pragma once

#include "present/device/submission.h"

struct queued_frame {
    struct submission submission;
    struct frame frame;     /* without its dirty rectangles */
    struct image *image;    /* referenced */
    struct image *previous; /* referenced: what is not dirty comes from it. NULL if all is new */
    DXGI_ALPHA_MODE alpha;
    bool may_tear;
    DXGI_HDR_METADATA_HDR10 metadata;
    int64_t time;        /* of the call to Present */
    uint64_t present_id; /* for wsi_wait_shown; zero if there is nothing to wait for */

    RECT *covers; /* the dirty rectangles, then the scrolled one, which may be empty */
    size_t dirty_count, capacity;
    POINT scroll_offset;
    struct gamma_curve *gamma;
};

/* Copies the frame and all that it points to. It allocates only for more than the job has ever held. */
HRESULT queued_frame_fill(struct queued_frame *queued, const struct frame *frame);
/* Starts the batch with the commands that make the image ready to be painted. */
VkResult queued_frame_begin(struct queued_frame *queued);
/* Drops the images, once the batch has run. */
void queued_frame_end(struct queued_frame *queued);
void queued_frame_destroy(struct queued_frame *queued);
