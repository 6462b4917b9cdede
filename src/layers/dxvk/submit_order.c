#include "layers/dxvk/submit_order.h"

#include "base/clock.h"
#include "base/com.h"

/* A submitter that is this quick beats the next frame to the queue. Holding the command thread for it would
 * only slow a game that the thread limits. */
#define QUICK NS_PER_MS
/* In case the submitter comes to need something of a thread that is waiting for the command thread. */
#define LONGEST_HOLD_MS 1000

static void *volatile last_sender;

static ULONG STDMETHODCALLTYPE marker_AddRef(IUnknown *iface)
{
    return 1;
}

static ULONG STDMETHODCALLTYPE marker_Release(IUnknown *iface)
{
    struct submit_order *order = CONTAINER_OF(iface, struct submit_order, marker);

    AcquireSRWLockExclusive(&order->lock);
    const UINT64 serial = ++order->reached;
    const bool late = order->awaited < serial || order->slow;

    order->holding = late && order->may_hold && order->sender != GetCurrentThreadId();
    WakeAllConditionVariable(&order->on_change);
    while (order->holding) {
        order->holding = order->opened < serial &&
                         SleepConditionVariableSRW(&order->on_change, &order->lock, LONGEST_HOLD_MS, 0);
        if (!order->holding)
            WakeAllConditionVariable(&order->on_change);
    }
    ReleaseSRWLockExclusive(&order->lock);
    return 0;
}

void submit_order_init(struct submit_order *order, ID3D11Device *device, ID3D11DeviceContext *context,
                       IDXGIVkInteropDevice1 *interop)
{
    static const IUnknownVtbl vtbl = {com_query_unknown, marker_AddRef, marker_Release};
    static const GUID on12 = {0x85611e73, 0x70a9, 0x490e, {0x96, 0x14, 0xa9, 0xe3, 0x02, 0x77, 0x79, 0x04}};

    *order =
        (struct submit_order){.marker = {&vtbl}, .device = device, .context = context, .interop = interop};
    order->flush_waits = com_peek(device, &on12);
}

void submit_order_destroy(struct submit_order *order)
{
    AcquireSRWLockExclusive(&order->lock);
    while (order->holding)
        SleepConditionVariableSRW(&order->on_change, &order->lock, INFINITE, 0);
    ReleaseSRWLockExclusive(&order->lock);
}

/* DXVK has no way to learn that its command thread has passed a point, other than to wait for it. But a
 * command holds its query until it has run, and a query that dies releases its private data. So a query that
 * only a command holds tells us, on that thread, that all before it is on its way to the queue. */
static bool send_marker(struct submit_order *order)
{
    static const GUID name = {0x9a43e0c7, 0x6b12, 0x4f85, {0xbe, 0x79, 0x04, 0xd6, 0xa1, 0x5c, 0x83, 0x2e}};
    const D3D11_QUERY_DESC desc = {D3D11_QUERY_OCCLUSION, 0};
    ID3D11Query *query;

    if (FAILED(ID3D11Device_CreateQuery(order->device, &desc, &query)))
        return false;
    const bool marked = SUCCEEDED(ID3D11Query_SetPrivateDataInterface(query, &name, &order->marker));
    ID3D11DeviceContext_Flush(order->context);
    ID3D11DeviceContext_End(order->context, (ID3D11Asynchronous *)query);
    com_release(query);
    ID3D11DeviceContext_Flush(order->context);
    return marked;
}

void submit_order_flush(struct submit_order *order, UINT64 serial, bool wait)
{
    /* Where several chains take turns, one that waits for its monitor must not hold up the others. */
    const bool alone = InterlockedExchangePointer(&last_sender, order) == order;

    AcquireSRWLockExclusive(&order->lock);
    order->may_hold = alone;
    order->sender = GetCurrentThreadId();
    ReleaseSRWLockExclusive(&order->lock);
    if (!wait && !order->flush_waits && send_marker(order))
        return;

    order->interop->lpVtbl->FlushRenderingCommands(order->interop);
    AcquireSRWLockExclusive(&order->lock);
    order->reached = serial;
    ReleaseSRWLockExclusive(&order->lock);
}

void submit_order_await(struct submit_order *order, UINT64 serial)
{
    AcquireSRWLockExclusive(&order->lock);
    order->awaited = serial;
    while (order->reached < serial)
        SleepConditionVariableSRW(&order->on_change, &order->lock, INFINITE, 0);
    order->submitter = GetCurrentThreadId();
    order->awaited_at = clock_now();
    ReleaseSRWLockExclusive(&order->lock);
}

void submit_order_lock_queue(struct submit_order *order)
{
    AcquireSRWLockExclusive(&order->lock);
    const UINT64 serial = order->awaited;
    const bool opening = order->submitter == GetCurrentThreadId() && order->opened < serial;
    if (opening)
        order->slow = clock_now() - order->awaited_at > QUICK;
    ReleaseSRWLockExclusive(&order->lock);

    /* It first waits until DXVK's submission thread has submitted all that it was given. */
    order->interop->lpVtbl->LockSubmissionQueue(order->interop);
    if (opening)
        submit_order_open(order, serial);
}

void submit_order_open(struct submit_order *order, UINT64 serial)
{
    AcquireSRWLockExclusive(&order->lock);
    if (order->opened < serial) {
        order->opened = serial;
        WakeAllConditionVariable(&order->on_change);
    }
    ReleaseSRWLockExclusive(&order->lock);
}
