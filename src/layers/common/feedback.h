/* Tells the pacer how far each frame has got on the layer's own presenter, which reports only the last frame
 * shown. A marker shows when DXVK's command thread has passed a frame, and an event when the GPU has. A
 * thread of ours waits for those events, and reads the layer's statistics in between. */
#pragma once

#include "layers/common/delegated.h"

struct feedback;

/* `queue` is the Direct3D 12 queue, or NULL. The presenter must have `statistics`. NULL on failure. */
struct feedback *feedback_create(struct delegated *delegated, IUnknown *queue);
/* Before the layer's swap chain is released. It takes NULL. */
void feedback_destroy(struct feedback *feedback);

/* The layer is about to be given the presenter's frame of that number. False: nothing will be heard of it. */
bool feedback_follow(struct feedback *feedback, UINT64 number, const struct frame *frame);
