#include "layers/dxvk/submit_order.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/com.h"
#include "layers/common/keeper.h"
#include "layers/common/marker.h"
#include "layers/dxvk/version.h"

/* A submitter that is this quick beats the next frame to the queue. Blocking the command thread for it would
 * only slow a game that the thread limits. */
#define QUICK NS_PER_MS
/* Ends a deadlock, should the submitter need something of a thread that is waiting for the command thread. */
#define LONGEST_HOLD_MS 1000
#define FENCE_POLL_MS 10
/* A command thread that trails the program by this part of a frame may be what limits the frame rate. */
#define BUSY_SHARE 0.2F
#define SMOOTHING 16

struct sent_frame {
    int64_t time;
    UINT64 fence_value; /* the GPU has run the frame once the fence has this value */
    bool must_hold;     /* we read buffer 0 itself, so later rendering has to wait for `release` */
};

struct submit_order {
    struct marker_pool markers;
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    IDXGIVkInteropDevice1 *interop;
    ID3D11DeviceContext4 *context4;
    ID3D11Fence *fence; /* NULL before DXVK 2.0, whose Flush always flushes */
    IUnknown *fence_keeper;
    UINT64 fence_value;
    bool synchronous; /* every flush waits for the command thread */

    SRWLOCK lock; /* for all below. Frames are numbered by the serials of layer_ops' `flush` */
    CONDITION_VARIABLE on_change;
    struct sent_frame sent[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    UINT64 reached;  /* the last frame that the command thread has run */
    UINT64 awaited;  /* the last that the submitter has asked for */
    UINT64 released; /* the last that the command thread may go beyond */
    UINT64 unheld;   /* the last whose marker came on the presenting thread, which must not be blocked */
    DWORD presenter, submitter;
    int64_t awaited_at;
    int64_t resumed_at; /* when the command thread left the last marker */
    float trailing;     /* the part of a frame for which it still works after Present, averaged */
    bool slow;          /* the submitter's last frame had to wait for the display */
    bool may_hold;      /* no other swap chain presented between our last two frames */
    bool holding;       /* the command thread is blocked in our marker */
};

static void *volatile last_flushed;

static struct sent_frame *sent_frame(struct submit_order *order, UINT64 serial)
{
    return &order->sent[serial % COUNT_OF(order->sent)];
}

static void note_trailing(struct submit_order *order, UINT64 serial)
{
    const int64_t now = clock_now();
    const int64_t worked = now - MAX(sent_frame(order, serial)->time, order->resumed_at);

    order->trailing += ((float)worked / (float)(now - order->resumed_at + 1) - order->trailing) / SMOOTHING;
}

static void on_marker(struct marker_pool *pool, UINT64 serial)
{
    struct submit_order *order = CONTAINER_OF(pool, struct submit_order, markers);

    AcquireSRWLockExclusive(&order->lock);
    const bool late = order->awaited < serial || order->slow;

    note_trailing(order, serial);
    order->reached = MAX(order->reached, serial);
    WakeAllConditionVariable(&order->on_change);
    if (order->presenter == GetCurrentThreadId()) {
        order->unheld = serial;
    } else if (sent_frame(order, serial)->must_hold || (late && order->may_hold)) {
        order->holding = true;
        while (order->released < serial &&
               SleepConditionVariableSRW(&order->on_change, &order->lock, LONGEST_HOLD_MS, 0))
            continue;
        order->holding = false;
        WakeAllConditionVariable(&order->on_change);
    }
    order->resumed_at = clock_now();
    ReleaseSRWLockExclusive(&order->lock);
}

static void free_order(struct marker_pool *pool)
{
    free(CONTAINER_OF(pool, struct submit_order, markers));
}

static void create_fence(struct submit_order *order)
{
    ID3D11Device5 *device = com_peek(order->device, &IID_ID3D11Device5);
    const D3D11_FENCE_FLAG no_flags = 0; /* some headers give D3D11_FENCE_FLAG_NONE as 1 */
    ID3D11Fence *fence;

    order->context4 = com_peek(order->context, &IID_ID3D11DeviceContext4);
    if (device && order->context4 &&
        SUCCEEDED(ID3D11Device5_CreateFence(device, 0, no_flags, &IID_ID3D11Fence, (void **)&fence))) {
        order->fence_keeper = keeper_create(fence, NULL, order->device);
        order->fence = order->fence_keeper ? fence : NULL;
    }
}

struct submit_order *submit_order_create(ID3D11Device *device, ID3D11DeviceContext *context,
                                         IDXGIVkInteropDevice1 *interop)
{
    static const GUID on12 = {0x85611e73, 0x70a9, 0x490e, {0x96, 0x14, 0xa9, 0xe3, 0x02, 0x77, 0x79, 0x04}};
    struct submit_order *order = malloc(sizeof(*order));

    if (!order)
        return NULL;
    *order = (struct submit_order){
        .markers = {.refs = 1, .passed = on_marker, .destroy = free_order},
        .device = device,
        .context = context,
        .interop = interop,
        /* There a flush waits for the command thread, and so would wait for our marker. */
        .synchronous = com_peek(device, &on12),
    };
    if (dxvk_is_at_least(device, DXVK_2_0)) {
        create_fence(order);
        if (!order->fence) {
            free(order);
            return NULL;
        }
    }
    return order;
}

void submit_order_destroy(struct submit_order *order)
{
    if (!order)
        return;
    AcquireSRWLockExclusive(&order->lock);
    order->released = UINT64_MAX;
    WakeAllConditionVariable(&order->on_change);
    while (order->holding) /* the DLL may be unloaded next */
        SleepConditionVariableSRW(&order->on_change, &order->lock, INFINITE, 0);
    ReleaseSRWLockExclusive(&order->lock);
    com_release(order->fence_keeper);
    marker_pool_release(&order->markers);
}

/* The Flush only sends the marker's command to the command thread. */
static bool send_marker(struct submit_order *order, UINT64 serial)
{
    const bool marked = marker_send_d3d11(&order->markers, order->device, order->context, serial);

    ID3D11DeviceContext_Flush(order->context);
    return marked;
}

/* Where several swap chains take turns, one that waits for its monitor must not hold up the others. And
 * blocking a busy command thread costs more than a copy. */
bool submit_order_can_hold(struct submit_order *order)
{
    AcquireSRWLockShared(&order->lock);
    const bool busy = order->trailing > BUSY_SHARE;
    ReleaseSRWLockShared(&order->lock);
    return last_flushed == order && !order->synchronous && !busy;
}

HRESULT submit_order_flush(struct submit_order *order, UINT64 serial, enum layer_flush mode)
{
    const bool alone = InterlockedExchangePointer(&last_flushed, order) == order;

    AcquireSRWLockExclusive(&order->lock);
    order->may_hold = alone;
    order->presenter = GetCurrentThreadId();
    order->fence_value++;
    if (mode != LAYER_FLUSH_WAIT)
        *sent_frame(order, serial) =
            (struct sent_frame){clock_now(), order->fence_value, mode == LAYER_FLUSH_HOLD};
    ReleaseSRWLockExclusive(&order->lock);

    if (!order->fence ||
        FAILED(ID3D11DeviceContext4_Signal(order->context4, order->fence, order->fence_value)))
        ID3D11DeviceContext_Flush(order->context);
    const bool marked = mode != LAYER_FLUSH_WAIT && !order->synchronous && send_marker(order, serial);
    if (!marked)
        order->interop->lpVtbl->FlushRenderingCommands(order->interop);

    AcquireSRWLockExclusive(&order->lock);
    if (!marked) {
        order->reached = order->unheld = serial;
        WakeAllConditionVariable(&order->on_change);
    }
    const bool held = order->unheld < serial;
    ReleaseSRWLockExclusive(&order->lock);
    return mode == LAYER_FLUSH_HOLD && !held ? S_FALSE : S_OK;
}

static bool gpu_has_run(struct submit_order *order, UINT64 serial)
{
    return FAILED(ID3D11Device_GetDeviceRemovedReason(order->device)) ||
           (order->fence &&
            ID3D11Fence_GetCompletedValue(order->fence) >= sent_frame(order, serial)->fence_value);
}

void submit_order_await(struct submit_order *order, UINT64 serial)
{
    AcquireSRWLockExclusive(&order->lock);
    order->awaited = serial;
    while (order->reached < serial &&
           (SleepConditionVariableSRW(&order->on_change, &order->lock, FENCE_POLL_MS, 0) ||
            !gpu_has_run(order, serial)))
        continue;
    order->submitter = GetCurrentThreadId();
    order->awaited_at = clock_now();
    ReleaseSRWLockExclusive(&order->lock);
}

void submit_order_lock_queue(struct submit_order *order)
{
    AcquireSRWLockExclusive(&order->lock);
    const UINT64 serial = order->awaited;
    const bool for_frame = order->submitter == GetCurrentThreadId() && order->released < serial;
    if (for_frame)
        order->slow = clock_now() - order->awaited_at > QUICK;
    /* Once we have the queue, later rendering stays behind. But buffer 0 may be read in a second submission.
     */
    const bool releasing = for_frame && !sent_frame(order, serial)->must_hold;
    ReleaseSRWLockExclusive(&order->lock);

    /* It first waits until DXVK's submission thread has submitted all that it was given. */
    order->interop->lpVtbl->LockSubmissionQueue(order->interop);
    if (releasing)
        submit_order_release(order, serial);
}

void submit_order_release(struct submit_order *order, UINT64 serial)
{
    AcquireSRWLockExclusive(&order->lock);
    if (order->released < serial) {
        order->released = serial;
        WakeAllConditionVariable(&order->on_change);
    }
    ReleaseSRWLockExclusive(&order->lock);
}
