/* The frames between Present and the screen. One thread of ours waits for the layer and submits each; another
 * waits for each to finish. Where the program allows no thread, Present does both.
 *
 * Frames are numbered from 1. One thread at a time calls these, but for queue_poll. */
#pragma once

#include "present/view.h"

#define QUEUE_JOBS DXGI_MAX_SWAP_CHAIN_BUFFERS /* also the greatest latency */

struct queue {
    struct presenter *presenter;
    struct layer *layer;
    struct view *view;
    HANDLE submitter, finisher; /* NULL without threads */
    SRWLOCK finishing;          /* without threads: held by whoever finishes frames */

    SRWLOCK lock;
    CONDITION_VARIABLE on_push, on_submit, on_finish;
    UINT64 pushed, submitted, finished;
    UINT64 restart; /* the frames before this one are not shown */
    HRESULT error;  /* of a frame that Present had already accepted */
    UINT threads;   /* that still use the queue */
    bool stopping;

    struct job jobs[QUEUE_JOBS];
};

/* The queue starts as all zeros. After a failure, queue_destroy is still due. */
HRESULT queue_init(struct queue *queue, struct presenter *presenter, struct view *view);
/* Shows the frames that are left, and ends the threads. */
void queue_destroy(struct queue *queue);

/* The job for frame `pushed + 1`, once there is room; or an earlier frame's error. */
HRESULT queue_reserve(struct queue *queue, const struct frame *frame, struct job **job);
/* Hands that job over, once the layer has flushed. */
void queue_push(struct queue *queue);
/* Waits until no more than the latency of frames is unfinished. */
void queue_throttle(struct queue *queue, const struct frame *frame);
UINT64 queue_submitted(struct queue *queue);
/* Waits until our work for that frame is on the Vulkan queue. */
void queue_wait_submitted(struct queue *queue, UINT64 serial);

/* Without threads, counts the frames that have finished since the last Present. */
void queue_poll(struct queue *queue);
