/* A CPU driver's new memory costs a page fault for every 4 KiB, all on the one thread that runs the queue.
 * These take a share of them on the caller's thread, while that one works. They change nothing. */
#pragma once

#include "present/gpu.h"

void fault_in_mapped(void *memory, VkDeviceSize size);
/* Only its first call for an image does anything, and only on a CPU driver. */
void fault_in_image(struct image *image);
