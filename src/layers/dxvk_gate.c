#include "layers/dxvk_gate.h"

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
    struct dxvk_gate *gate = CONTAINER_OF(iface, struct dxvk_gate, marker);

    AcquireSRWLockExclusive(&gate->lock);
    const UINT64 serial = ++gate->reached;
    const bool late = gate->awaited < serial || gate->slow;

    gate->holding = late && gate->may_hold && gate->sender != GetCurrentThreadId();
    WakeAllConditionVariable(&gate->on_change);
    while (gate->holding) {
        gate->holding = gate->opened < serial &&
                        SleepConditionVariableSRW(&gate->on_change, &gate->lock, LONGEST_HOLD_MS, 0);
        if (!gate->holding)
            WakeAllConditionVariable(&gate->on_change);
    }
    ReleaseSRWLockExclusive(&gate->lock);
    return 0;
}

void dxvk_gate_init(struct dxvk_gate *gate, ID3D11Device *device, ID3D11DeviceContext *context,
                    IDXGIVkInteropDevice1 *interop)
{
    static const IUnknownVtbl vtbl = {com_query_unknown, marker_AddRef, marker_Release};
    static const GUID on12 = {0x85611e73, 0x70a9, 0x490e, {0x96, 0x14, 0xa9, 0xe3, 0x02, 0x77, 0x79, 0x04}};

    *gate = (struct dxvk_gate){.marker = {&vtbl}, .device = device, .context = context, .interop = interop};
    gate->flush_waits = com_peek(device, &on12);
}

void dxvk_gate_destroy(struct dxvk_gate *gate)
{
    AcquireSRWLockExclusive(&gate->lock);
    while (gate->holding)
        SleepConditionVariableSRW(&gate->on_change, &gate->lock, INFINITE, 0);
    ReleaseSRWLockExclusive(&gate->lock);
}

/* DXVK has no way to learn that its command thread has passed a point, other than to wait for it. But a
 * command holds its query until it has run, and a query that dies releases its private data. So a query that
 * only a command holds tells us, on that thread, that all before it is on its way to the queue. */
static bool send_marker(struct dxvk_gate *gate)
{
    static const GUID name = {0x9a43e0c7, 0x6b12, 0x4f85, {0xbe, 0x79, 0x04, 0xd6, 0xa1, 0x5c, 0x83, 0x2e}};
    const D3D11_QUERY_DESC desc = {D3D11_QUERY_OCCLUSION, 0};
    ID3D11Query *query;

    if (FAILED(ID3D11Device_CreateQuery(gate->device, &desc, &query)))
        return false;
    const bool marked = SUCCEEDED(ID3D11Query_SetPrivateDataInterface(query, &name, &gate->marker));
    ID3D11DeviceContext_Flush(gate->context);
    ID3D11DeviceContext_End(gate->context, (ID3D11Asynchronous *)query);
    com_release(query);
    ID3D11DeviceContext_Flush(gate->context);
    return marked;
}

void dxvk_gate_flush(struct dxvk_gate *gate, UINT64 serial, bool wait)
{
    /* Where several chains take turns, one that waits for its monitor must not hold up the others. */
    const bool alone = InterlockedExchangePointer(&last_sender, gate) == gate;

    AcquireSRWLockExclusive(&gate->lock);
    gate->may_hold = alone;
    gate->sender = GetCurrentThreadId();
    ReleaseSRWLockExclusive(&gate->lock);
    if (!wait && !gate->flush_waits && send_marker(gate))
        return;

    gate->interop->lpVtbl->FlushRenderingCommands(gate->interop);
    AcquireSRWLockExclusive(&gate->lock);
    gate->reached = serial;
    ReleaseSRWLockExclusive(&gate->lock);
}

void dxvk_gate_await(struct dxvk_gate *gate, UINT64 serial)
{
    AcquireSRWLockExclusive(&gate->lock);
    gate->awaited = serial;
    while (gate->reached < serial)
        SleepConditionVariableSRW(&gate->on_change, &gate->lock, INFINITE, 0);
    gate->submitter = GetCurrentThreadId();
    gate->awaited_at = clock_now();
    ReleaseSRWLockExclusive(&gate->lock);
}

void dxvk_gate_lock_queue(struct dxvk_gate *gate)
{
    AcquireSRWLockExclusive(&gate->lock);
    const UINT64 serial = gate->awaited;
    const bool opening = gate->submitter == GetCurrentThreadId() && gate->opened < serial;
    if (opening)
        gate->slow = clock_now() - gate->awaited_at > QUICK;
    ReleaseSRWLockExclusive(&gate->lock);

    /* It first waits until DXVK's submission thread has submitted all that it was given. */
    gate->interop->lpVtbl->LockSubmissionQueue(gate->interop);
    if (opening)
        dxvk_gate_open(gate, serial);
}

void dxvk_gate_open(struct dxvk_gate *gate, UINT64 serial)
{
    AcquireSRWLockExclusive(&gate->lock);
    if (gate->opened < serial) {
        gate->opened = serial;
        WakeAllConditionVariable(&gate->on_change);
    }
    ReleaseSRWLockExclusive(&gate->lock);
}
