/* Converts RGBA to BGRA on the CPU. A software driver takes several times as long to do that in a shader. */
#pragma once

#include "present/device/submission.h"

/* Whether this is the best way from such an image to a surface of that format and size. */
bool swizzle_suits(const struct gpu_context *gpu, const struct image *image, VkFormat destination, SIZE size);

/* Submits the commands so far and waits for them. Then records a copy of the converted `source` to
 * `destination`, which it leaves in TRANSFER_DST_OPTIMAL. `buffer` starts as all zeros, and is replaced only
 * when the size changes. */
VkResult swizzle_record(struct submission *submission, struct gpu_buffer *buffer, const struct image *image,
                        const RECT *source, VkImage destination);
