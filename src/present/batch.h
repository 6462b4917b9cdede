/* One submission to the layer's queue: its commands and its fence. */
#pragma once

#include "present/gpu.h"

struct batch {
    struct gpu_context *gpu;
    struct layer *layer;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence fence;
    VkSemaphore acquired; /* for the swap chain image that it draws to */
    bool acquiring;       /* that semaphore has a signal coming that nothing waits for yet */
    bool recording;
    bool in_flight;
};

/* After a failure, batch_destroy is still due. It also accepts all zeros. */
VkResult batch_init(struct batch *batch, struct gpu_context *gpu, struct layer *layer);
void batch_destroy(struct batch *batch);

/* Waits for the last submission, and starts recording. */
VkResult batch_begin(struct batch *batch);
VkResult batch_submit(struct batch *batch);
/* The caller holds the layer's lock. `signal` may be null. */
VkResult batch_submit_locked(struct batch *batch, VkSemaphore signal);
/* VK_TIMEOUT if it is still running after `timeout` nanoseconds. */
VkResult batch_wait(struct batch *batch, uint64_t timeout);

/* A barrier that orders all before it against all after it, and changes an image's layout. */
void batch_transition(struct batch *batch, VkImage image, VkImageLayout from, VkImageLayout to);
void batch_barrier(struct batch *batch);

/* Makes an image black, whatever its layout, and leaves it in TRANSFER_DST_OPTIMAL. */
void batch_clear(struct batch *batch, VkImage image);
/* Copies the part `to` of an image in TRANSFER_DST_OPTIMAL, from `from` in one in TRANSFER_SRC_OPTIMAL. */
void batch_copy(struct batch *batch, VkImage destination, const RECT *to, VkImage source, POINT from);
