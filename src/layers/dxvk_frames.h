/* Tells DXVK that a frame has ended, by a Present of its own that shows nothing.
 *
 * Until then DXVK 2.6 and 2.7 reuse no descriptor set unless they have 100,000, so memory grows. That is some
 * megabytes on a GPU. Lavapipe maps a page for each set, and the process runs out of mappings. */
#pragma once

#include "layers/draw_meter.h"
#include "layers/dxvk_buffers.h"

struct dxvk_frames {
    /* The swap chain's reference to the device keeps these. */
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    bool is_cpu;
    bool possible;
    bool large; /* the buffers are, or have been */
    struct draw_meter meter;
    UINT64 drawn;              /* since the last end */
    UINT64 end_seen;           /* the number of the last end in the process, as of the last step */
    struct dxvk_buffers spare; /* of one pixel, where Wine has no empty window */
};

void dxvk_frames_init(struct dxvk_frames *frames, ID3D11Device *device, ID3D11DeviceContext *context,
                      bool is_cpu);
void dxvk_frames_destroy(struct dxvk_frames *frames);

void dxvk_frames_note_size(struct dxvk_frames *frames, UINT width, UINT height);
/* Call it after each frame's rendering. */
void dxvk_frames_step(struct dxvk_frames *frames, struct dxvk_buffers *buffers);
