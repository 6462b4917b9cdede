/* The frames between Present and the screen, and the threads that take each there. The submitter waits for
 * the layer, then paints and presents. The finisher waits for the GPU. On a GPU, the watcher waits for the
 * display. Each has one kind of wait, so that the pacer hears of each milestone on time. Where the program
 * allows no thread, Present does their work.
 *
 * Frames are numbered from 1. One thread at a time calls these, but for frame_queue_poll. */
#pragma once

#include "present/placement.h"
#include "present/presenter.h"

#define FRAME_QUEUE_LENGTH DXGI_MAX_SWAP_CHAIN_BUFFERS /* also the greatest latency */

struct span {
    int64_t start, end;
};

struct frame_queue {
    struct presenter *presenter;
    struct layer *layer;
    struct placement *placement;
    HANDLE submitter, finisher, watcher; /* NULL where there is none */
    SRWLOCK finishing;                   /* without threads: held by whoever finishes frames */
    struct span showings[4];             /* the submitter's last calls of placement_show */
    _Atomic bool short_of_images;        /* the last of them was slow, though it had no vsync */

    SRWLOCK lock;
    CONDITION_VARIABLE on_push, on_submit, on_render, on_finish;
    UINT64 pushed, submitted, rendered, finished;
    int64_t rendered_at;
    UINT64 restart; /* the frames before this one are not shown */
    HRESULT error;  /* of a frame that Present had already accepted */
    UINT threads;   /* that still use the queue */
    _Atomic bool stopping;

    struct queued_frame ring[FRAME_QUEUE_LENGTH];
};

/* The queue starts as all zeros. After a failure, frame_queue_destroy is still due. */
HRESULT frame_queue_init(struct frame_queue *frames, struct presenter *presenter,
                         struct placement *placement);
/* Shows the frames that are left, and ends the threads. */
void frame_queue_destroy(struct frame_queue *frames);

/* The place for frame `pushed + 1`, once there is room; or an earlier frame's error. */
HRESULT frame_queue_reserve(struct frame_queue *frames, const struct frame *frame,
                            struct queued_frame **queued);
/* Hands that frame over, once the layer has flushed. */
void frame_queue_push(struct frame_queue *frames);
/* Waits until no more than the latency of frames is unfinished. */
void frame_queue_throttle(struct frame_queue *frames, const struct frame *frame, UINT buffer_count);
UINT64 frame_queue_submitted(struct frame_queue *frames);
/* Waits until our work for that frame is on the Vulkan queue. */
void frame_queue_wait_submitted(struct frame_queue *frames, UINT64 serial);

/* Without threads, counts the frames that have finished since the last Present. */
void frame_queue_poll(struct frame_queue *frames);
