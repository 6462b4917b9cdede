/* The buffers that the program draws to, and the ring of our own images that frames are shown from.
 *
 * In Direct3D 12's way they are the same. With a fixed buffer 0, Present has the layer copy it to the next
 * image of the ring, so the program can draw on at once. The ring then holds the last frames in order, which
 * is what the other buffers of a sequential chain contain. Where the layer lends us buffer 0's image and
 * holds its later rendering back, we read that image in place of a copy. */
#pragma once

#include "present/frame_queue.h"

struct slot {
    struct image *image;
    IUnknown *texture; /* the layer's */
    UINT64 written;    /* the last frame whose submission writes to the image */
    UINT64 used;       /* the last frame whose submission uses it at all */
};

struct ring {
    struct slot slots[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    UINT count;
};

struct buffers {
    struct frame_queue *frames;
    struct submission submission; /* for making and dropping images */
    DXGI_SWAP_CHAIN_DESC1 desc;
    IUnknown *video; /* a decode chain's array, which stands for buffer 0 */

    struct ring fixed; /* with a fixed buffer 0, the program's; the layer's own may have no image */
    struct ring ring;  /* with a fixed buffer 0, empty until the first frame */
    struct ring spare; /* one multisampled image, for a sequential chain to rotate through */
    UINT next;         /* the slot of the next frame */
    struct slot *last; /* that of the last one */
    bool later_asked;  /* the program has asked for a buffer after 0, so those are kept up to date */
    UINT streak;       /* of frames with no long gap between them */
    int64_t presented_at;
};

/* They start as all zeros. After a failure, buffers_destroy is still due; it comes after frame_queue_destroy.
 */
HRESULT buffers_init(struct buffers *buffers, struct frame_queue *frames, const struct presenter_info *info);
void buffers_destroy(struct buffers *buffers);

/* A failure leaves the old ones. */
HRESULT buffers_resize(struct buffers *buffers, const DXGI_SWAP_CHAIN_DESC1 *desc);
HRESULT buffers_get(struct buffers *buffers, UINT index, REFIID iid, void **out);
bool buffers_held(const struct buffers *buffers);

/* Whether the next present would have to wait for an earlier frame. */
bool buffers_would_wait(const struct buffers *buffers);
/* Gives the reserved frame its images, pushes it, and moves the buffers on. A failure pushes nothing. */
HRESULT buffers_present(struct buffers *buffers, struct queued_frame *queued, bool dirty);
