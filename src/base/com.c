#include "base/com.h"

#include <limits.h>
#include <string.h>

#include <dxgi.h>

#include "base/log.h"
#include "base/process.h"

/* The count of an object whose last reference has gone: no stray AddRef or Release brings it to zero again.
 */
#define DEAD (LONG_MIN / 2)

static SRWLOCK live_lock;
static struct object *live;
static DWORD untracked_threads[64]; /* under live_lock; 0 is a free place */

/* An ID that only this copy of the DLL answers, and only for objects of one class. Wrappers pass an ID that
 * they do not know to the object within. */
static IID class_iid(const struct object_class *class)
{
    const uint64_t address = (uintptr_t)class;
    IID iid = {0x8f0c52d1, 0x6be4, 0x4a37, {0}};

    memcpy(iid.Data4, &address, sizeof(address));
    return iid;
}

static void *interface_at(struct object *object, const struct interface_entry *entry)
{
    return (char *)object + entry->offset;
}

static DWORD *find_untracked(DWORD thread)
{
    for (size_t i = 0; i < COUNT_OF(untracked_threads); i++) {
        if (untracked_threads[i] == thread)
            return &untracked_threads[i];
    }
    return NULL;
}

void object_track_thread(bool track)
{
    const DWORD thread = GetCurrentThreadId();

    AcquireSRWLockExclusive(&live_lock);
    DWORD *place = find_untracked(thread);
    if (!place)
        place = find_untracked(0);
    if (place)
        *place = track ? 0 : thread;
    ReleaseSRWLockExclusive(&live_lock);
}

bool object_thread_is_tracked(void)
{
    AcquireSRWLockShared(&live_lock);
    const bool tracked = !find_untracked(GetCurrentThreadId());
    ReleaseSRWLockShared(&live_lock);
    return tracked;
}

static struct object *from_notifier(ID3DDestructionNotifier *iface)
{
    return CONTAINER_OF(iface, struct object, notifier);
}

COM_UNKNOWN_OF(notifier, ID3DDestructionNotifier, from_notifier(iface))

METHOD(HRESULT, notifier_RegisterDestructionCallback, (ID3DDestructionNotifier *, iface),
       (PFN_DESTRUCTION_CALLBACK, callback), (void *, data), (UINT *, id))
{
    return destruction_register(&from_notifier(iface)->callbacks, callback, data, id);
}

METHOD(HRESULT, notifier_UnregisterDestructionCallback, (ID3DDestructionNotifier *, iface), (UINT, id))
{
    return destruction_unregister(&from_notifier(iface)->callbacks, id);
}

static const ID3DDestructionNotifierVtbl notifier_vtbl = {
    COM_UNKNOWN_METHODS(notifier),
    notifier_RegisterDestructionCallback,
    notifier_UnregisterDestructionCallback,
};

void object_init(struct object *object, const struct object_class *class, struct object *parent)
{
    *object = (struct object){.class = class, .refs = 1, .parent = parent, .notifier = {&notifier_vtbl}};
    if (parent)
        object_add_ref(parent);

    AcquireSRWLockExclusive(&live_lock);
    object->untracked = find_untracked(GetCurrentThreadId()) != NULL;
    object->next = live;
    if (live)
        live->previous = object;
    live = object;
    ReleaseSRWLockExclusive(&live_lock);
}

static LONG change_count(struct object *object, LONG change)
{
    return object->class->count ? object->class->count(object, change)
                                : InterlockedAdd(&object->refs, change);
}

/* A destroyed object goes on counting from zero, as on Windows: one Release too many gives -1. */
static ULONG reported(LONG refs)
{
    return refs < 0 ? (ULONG)refs - (ULONG)DEAD : (ULONG)refs;
}

ULONG object_add_ref(struct object *object)
{
    return reported(change_count(object, 1));
}

bool object_try_add_ref(struct object *object)
{
    for (LONG refs = object->refs; refs > 0; refs = object->refs) {
        if (InterlockedCompareExchange(&object->refs, refs + 1, refs) == refs)
            return true;
    }
    return false;
}

static void destroy(struct object *object)
{
    destruction_notify(&object->callbacks);
    /* At exit the other threads have been killed, perhaps with locks of ours, Wine's or the driver's held. */
    if (process_is_exiting())
        return;

    AcquireSRWLockExclusive(&live_lock);
    *(object->previous ? &object->previous->next : &live) = object->next;
    if (object->next)
        object->next->previous = object->previous;
    ReleaseSRWLockExclusive(&live_lock);

    private_data_clear(&object->data);
    object->class->destroy(object);
}

ULONG object_release(struct object *object)
{
    const LONG refs = change_count(object, -1);

    for (LONG left = refs; !left;) {
        struct object *parent = object->parent;

        InterlockedExchange(&object->refs, DEAD);
        destroy(object);
        object = parent;
        left = object ? change_count(object, -1) : 1;
    }
    return reported(refs);
}

static const struct interface_entry *find_interface(const struct object *object, REFIID iid)
{
    static const struct interface_entry notifier = {&IID_ID3DDestructionNotifier,
                                                    offsetof(struct object, notifier)};
    const struct object_class *class = object->class;
    const IID own = class_iid(class);
    const bool notifies = IsEqualIID(iid, notifier.iid);

    if (IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &own))
        return class->interfaces;
    for (const struct interface_entry *entry = class->interfaces; entry->iid; entry++) {
        if (notifies && IsEqualIID(entry->iid, &IID_IDXGIObject))
            return &notifier;
        if (IsEqualIID(iid, entry->iid))
            return class->hides && class->hides(object, iid) ? NULL : entry;
    }
    return NULL;
}

HRESULT object_query(struct object *object, REFIID iid, void **out)
{
    if (!out)
        return refuse(E_POINTER, "the out pointer is NULL");
    *out = NULL;
    if (!iid)
        return refuse(E_INVALIDARG, "the interface ID is NULL");

    const struct interface_entry *entry = find_interface(object, iid);
    if (!entry) { /* Programs probe for interfaces all the time: this is an answer, not a mistake. */
        log_debug("%s has no interface %08lx-%04x-%04x", object->class->name, iid->Data1, iid->Data2,
                  iid->Data3);
        return E_NOINTERFACE;
    }
    object_add_ref(object);
    *out = interface_at(object, entry);
    return S_OK;
}

/* Outside QueryInterface, a missing interface fails the call that the program made. */
static HRESULT demand(struct object *object, REFIID iid, void **out)
{
    const HRESULT hr = object_query(object, iid, out);

    if (hr == E_NOINTERFACE)
        return refuse(hr, "%s has no interface %08lx", object->class->name, iid->Data1);
    return hr;
}

HRESULT object_hand_out(struct object *object, REFIID iid, void **out)
{
    const HRESULT hr = demand(object, iid, out);

    object_release(object);
    return hr;
}

HRESULT object_get_parent(struct object *object, REFIID iid, void **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    if (!object->parent || object->refs <= 0)
        return refuse(E_NOINTERFACE, "this %s has no parent", object->class->name);
    return demand(object->parent, iid, out);
}

struct object *object_unwrap(void *unknown, const struct object_class *class)
{
    const IID iid = class_iid(class);
    void *first = NULL;

    if (!unknown || FAILED(IUnknown_QueryInterface((IUnknown *)unknown, &iid, &first)) || !first)
        return NULL;

    /* A careless wrapper answers every ID with itself, so the answer is believed only if it is a live object.
     */
    AcquireSRWLockShared(&live_lock);
    struct object *object = live;
    while (object && (object->class != class || interface_at(object, class->interfaces) != first))
        object = object->next;
    ReleaseSRWLockShared(&live_lock);

    if (object)
        object_release(object);
    else
        com_release(first);
    return object;
}

void object_for_each(void (*visit)(const struct object *object, void *context), void *context)
{
    AcquireSRWLockShared(&live_lock);
    for (const struct object *object = live; object; object = object->next)
        visit(object, context);
    ReleaseSRWLockShared(&live_lock);
}

HRESULT STDMETHODCALLTYPE com_query_unknown(IUnknown *iface, REFIID iid, void **out)
{
    if (!out)
        return E_POINTER;
    *out = iid && IsEqualIID(iid, &IID_IUnknown) ? iface : NULL;
    if (!*out)
        return E_NOINTERFACE;
    IUnknown_AddRef(iface);
    return S_OK;
}

ULONG com_references(void *unknown)
{
    IUnknown_AddRef((IUnknown *)unknown);
    return IUnknown_Release((IUnknown *)unknown);
}

void *com_peek(void *unknown, REFIID iid)
{
    void *found;

    if (FAILED(IUnknown_QueryInterface((IUnknown *)unknown, iid, &found)))
        return NULL;
    com_release(found);
    return found;
}

void com_release(void *unknown)
{
    if (unknown)
        IUnknown_Release((IUnknown *)unknown);
}
