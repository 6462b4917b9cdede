#include "dxgi/common/buffer_refs.h"

#include <string.h>

#include <d3d11.h>
#include <d3d12.h>

#include "base/log.h"
#include "base/process.h"
#include "dxgi/common/release_watch.h"

void buffer_refs_lock(struct buffer_refs *refs)
{
    AcquireSRWLockExclusive(&refs->lock);
    refs->locking_thread = GetCurrentThreadId();
}

void buffer_refs_unlock(struct buffer_refs *refs)
{
    refs->locking_thread = 0;
    ReleaseSRWLockExclusive(&refs->lock);
}

void buffer_refs_add(struct buffer_refs *refs, UINT index, IUnknown *buffer, REFIID iid)
{
    buffer_refs_lock(refs);
    refs->last_iid = *iid;
    if (!refs->buffers[index].identity) {
        IUnknown *identity = com_peek(buffer, &IID_IUnknown);

        refs->buffers[index].identity = identity;
        refs->buffers[index].idle_count = identity ? com_references(identity) - 1 : 0;
    }
    buffer_refs_unlock(refs);
}

void buffer_refs_clear(struct buffer_refs *refs, const struct object *chain)
{
    buffer_refs_lock(refs);
    if (refs->watched)
        release_watch_forget(chain);
    refs->watched = false;
    memset(refs->buffers, 0, sizeof(refs->buffers));
    buffer_refs_unlock(refs);
}

static bool any_is_held(const struct buffer_refs *refs)
{
    for (size_t i = 0; i < COUNT_OF(refs->buffers); i++) {
        if (refs->buffers[i].identity &&
            com_references(refs->buffers[i].identity) > refs->buffers[i].idle_count)
            return true;
    }
    return false;
}

/* The program may release a buffer through any of its interfaces. */
static bool watch_all(const struct buffer_refs *refs, struct object *chain)
{
    const IID *const iids[] = {&IID_IUnknown,     &IID_ID3D11Texture2D, &IID_ID3D10Texture2D,
                               &IID_IDXGISurface, &IID_IDXGIResource,   &IID_ID3D12Resource,
                               &refs->last_iid};

    for (size_t i = 0; i < COUNT_OF(refs->buffers); i++) {
        IUnknown *identity = refs->buffers[i].identity;

        for (size_t j = 0; identity && j < COUNT_OF(iids); j++) {
            /* DXVK logs each interface that it is asked for in vain. */
            const bool skipped = iids[j] == &IID_ID3D12Resource && com_peek(identity, &IID_ID3D11Texture2D);
            IUnknown *iface = skipped ? NULL : com_peek(identity, iids[j]);

            if (iface && !release_watch_add(chain, iface))
                return false;
        }
    }
    return true;
}

/* Whether the buffers hold a reference, when the chain has `others` besides. */
static bool holds_chain(struct buffer_refs *refs, struct object *chain, LONG others)
{
    const bool held = any_is_held(refs);

    if (!held || others > 0 || refs->watched)
        return held;
    refs->watched = true;
    if (watch_all(refs, chain))
        return any_is_held(refs); /* Another thread may have released it meanwhile. */
    log_warn("the swap chain is destroyed while a buffer is held, because the buffer cannot be watched");
    return false;
}

LONG buffer_refs_count(struct buffer_refs *refs, struct object *chain, LONG change)
{
    /* Reading a watched buffer's count comes back here, through its Release. */
    if (refs->locking_thread == GetCurrentThreadId() || process_is_exiting())
        return InterlockedAdd(&chain->refs, change);

    buffer_refs_lock(refs);
    const LONG others = chain->refs - refs->counted + change;
    /* With fewer than none, the program has released the buffers' reference itself, or the chain is
     * destroyed. */
    if (others >= 0) {
        const bool holds = holds_chain(refs, chain, others);

        change += holds - refs->counted;
        refs->counted = holds;
    }
    const LONG count = InterlockedAdd(&chain->refs, change);
    buffer_refs_unlock(refs);
    return count;
}
