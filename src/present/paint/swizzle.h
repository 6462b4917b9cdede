/* Red and blue change places on the CPU. A software driver takes several times as long to do that in a
 * shader. */
#pragma once

#include "present/device/submission.h"

/* Whether this is the best way from such an image to a surface of that format and size. */
bool swizzle_suits(const struct gpu_context *gpu, const struct image *image, VkFormat destination, SIZE size);

/* Runs the batch so far, and starts it again with a copy of `source` to `target`, which is left in
 * TRANSFER_DST_OPTIMAL. `buffer` starts as all zeros, and is replaced only when the size changes. */
VkResult swizzle_record(struct submission *submission, struct gpu_buffer *buffer, const struct image *image,
                        const RECT *source, VkImage destination);
