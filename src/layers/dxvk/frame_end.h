/* Ends a DXVK frame now and then, by a Present of DXVK's own that shows nothing.
 *
 * DXVK 2.6 and 2.7 recycle descriptor sets only at the end of a frame, or once they have 100,000. On a GPU
 * those take some megabytes. Lavapipe maps a page for each set, and the process runs out of mappings.
 * DXVK 3 recycles them by itself. */
#pragma once

#include "layers/common/d3d11.h"
#include "layers/dxvk/back_buffers.h"

struct frame_end {
    ID3D11Device *device; /* the swap chain's reference keeps it */
    bool is_cpu;
    bool possible;
    UINT presents;             /* since this swap chain last ended a frame */
    struct back_buffers spare; /* of one pixel, where Wine has no empty window */
};

void frame_end_init(struct frame_end *end, ID3D11Device *device, bool is_cpu);
void frame_end_destroy(struct frame_end *end);

/* Call it after each frame's rendering. */
void frame_end_step(struct frame_end *end, struct back_buffers *buffers);
