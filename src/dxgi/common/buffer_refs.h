/* The reference that a swap chain's buffers hold on it. As on Windows, all of them together hold one, for as
 * long as the program holds any.
 *
 * The buffers are the Direct3D layer's objects, so their counts are read whenever the chain's own changes.
 * Only when that reference is the chain's last one are the buffers watched for their release. */
#pragma once

#include "base/com.h"

#include <dxgi.h>

/* It starts as all zeros. */
struct buffer_refs {
    SRWLOCK lock;
    _Atomic DWORD locking_thread;
    struct {
        IUnknown *identity; /* not referenced; NULL until the program has asked for that buffer */
        ULONG idle_count;   /* its reference count when the program holds none */
    } buffers[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    IID last_iid; /* that the program asked for */
    bool counted; /* the chain's count includes the buffers' reference */
    bool watched;
};

/* GetBuffer is about to give `buffer` to the program. */
void buffer_refs_add(struct buffer_refs *refs, UINT index, IUnknown *buffer, REFIID iid);
/* The buffers are about to be destroyed. */
void buffer_refs_clear(struct buffer_refs *refs, const struct object *chain);
/* The chain's object_class.count. */
LONG buffer_refs_count(struct buffer_refs *refs, struct object *chain, LONG change);

/* Every AddRef and Release of the chain, on any thread, reads the buffers' counts, and raises them for a
 * moment to do so. Whoever else reads them must hold this lock. */
void buffer_refs_lock(struct buffer_refs *refs);
void buffer_refs_unlock(struct buffer_refs *refs);
