/* Orders our submission between two frames of DXVK's command thread, without making the program's thread
 * wait.
 *
 * A marker behind each frame tells our submitter thread that DXVK has handed the frame to its own submission
 * thread. If our submitter is late, the marker also blocks the command thread, since the next frame would
 * otherwise reach the Vulkan queue first and delay this one by its whole length.
 *
 * DXVK promises neither the marker nor that Flush flushes: version 3 ignores a Flush on a tiling GPU while a
 * multisampled target is unresolved. So each frame is flushed by signalling a Direct3D fence, and that fence
 * also ends our wait if the marker never comes. */
#pragma once

#include "layers/common/dxvk_interfaces.h"
#include "present/device/layer.h"

struct submit_order;

/* The caller keeps the three objects alive. NULL if memory runs out. */
struct submit_order *submit_order_create(ID3D11Device *device, ID3D11DeviceContext *context,
                                         IDXGIVkInteropDevice1 *interop);
/* Every frame has been released by now. It accepts NULL. */
void submit_order_destroy(struct submit_order *order);

/* These implement layer_ops' `can_hold`, `flush`, `await`, `lock` and `release`. */
bool submit_order_can_hold(struct submit_order *order);
HRESULT submit_order_flush(struct submit_order *order, UINT64 serial, enum layer_flush mode);
void submit_order_await(struct submit_order *order, UINT64 serial);
void submit_order_lock_queue(struct submit_order *order);
void submit_order_release(struct submit_order *order, UINT64 serial);
