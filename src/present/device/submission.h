/* One submission to the layer's queue: its commands and its fence. */
#pragma once

#include "present/device/context.h"

struct submission {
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

/* Call submission_destroy after a failure too. That also accepts a zeroed structure. */
VkResult submission_init(struct submission *submission, struct gpu_context *gpu, struct layer *layer);
void submission_destroy(struct submission *submission);

/* Waits for the last submission, and starts recording. */
VkResult submission_begin(struct submission *submission);
VkResult submission_submit(struct submission *submission);
/* The caller holds the layer's lock. `signal` may be null. */
VkResult submission_submit_locked(struct submission *submission, VkSemaphore signal);
/* VK_TIMEOUT if it is still running after `timeout` nanoseconds. */
VkResult submission_wait(struct submission *submission, uint64_t timeout);

/* A barrier that orders all before it against all after it, and changes an image's layout. */
void submission_transition(struct submission *submission, VkImage image, VkImageLayout from,
                           VkImageLayout to);
void submission_barrier(struct submission *submission);

/* Makes an image black, whatever its layout, and leaves it in TRANSFER_DST_OPTIMAL. */
void submission_clear(struct submission *submission, VkImage image);
/* Copies the part `to` of an image in TRANSFER_DST_OPTIMAL, from `from` in one in TRANSFER_SRC_OPTIMAL. */
void submission_copy(struct submission *submission, VkImage destination, const RECT *to, VkImage source,
                     POINT from);
