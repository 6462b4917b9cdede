/* Puts our present between two frames of DXVK's command thread, without making the program's thread wait.
 *
 * A marker behind each frame tells the submitter that the frame is on its way to the queue. If the submitter
 * is late, the marker also holds the command thread, since the next frame would otherwise reach the queue
 * first and delay this one by its whole length. */
#pragma once

#include "base/util.h"
#include "layers/common/dxvk_interfaces.h"

struct submit_order {
    IUnknown marker;
    /* The swap chain's reference to the device keeps these. */
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    IDXGIVkInteropDevice1 *interop;
    bool flush_waits; /* for the command thread, as on Direct3D 11on12 */

    SRWLOCK lock; /* for all below. Frames are counted by the serials of layer_ops' `flush` */
    CONDITION_VARIABLE on_change;
    UINT64 reached; /* the last frame that the command thread has run */
    UINT64 awaited; /* the last that the submitter has asked for */
    UINT64 opened;  /* the last that the command thread may go beyond */
    DWORD sender, submitter;
    int64_t awaited_at;
    bool slow; /* the submitter's last frame had to wait for the display */
    bool may_hold, holding;
};

void submit_order_init(struct submit_order *order, ID3D11Device *device, ID3D11DeviceContext *context,
                       IDXGIVkInteropDevice1 *interop);
/* Every frame has been opened by now. */
void submit_order_destroy(struct submit_order *order);

/* These do what layer_ops' `flush`, `await`, `lock` and `release` say. */
void submit_order_flush(struct submit_order *order, UINT64 serial, bool wait);
void submit_order_await(struct submit_order *order, UINT64 serial);
void submit_order_lock_queue(struct submit_order *order);
void submit_order_open(struct submit_order *order, UINT64 serial);
