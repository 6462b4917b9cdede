/* IDXGIInfoQueue: a view of the process's store of debug messages. */
#include <stdlib.h>

#include "base/log.h"
#include "dxgi/debug/state.h"

struct queue {
    struct object object;
    IDXGIInfoQueue iface;
};

static struct queue *queue_from(IDXGIInfoQueue *iface)
{
    return CONTAINER_OF(iface, struct queue, iface);
}

/* A producer's message counts. For a group of producers, their sums, with the first member's limit and mute
 * flag. */
static struct debug_channel summary(const GUID *id)
{
    const unsigned producers = debug_producers(id);
    const struct debug_store *store = debug_lock();
    struct debug_channel sum = {0};

    for (unsigned rest = producers; rest;) {
        const int i = debug_take_producer(&rest);
        const struct debug_channel *channel = &store->channels[i];

        sum.stored += channel->stored;
        sum.allowed += channel->allowed;
        sum.denied += channel->denied;
        sum.discarded += channel->discarded;
        if (i == __builtin_ctz(producers)) {
            sum.limit = channel->limit;
            sum.mute = channel->mute;
        }
    }
    debug_unlock();
    return sum;
}

static UINT stack_size(const GUID *id, enum filter_use use)
{
    const unsigned producers = debug_producers(id);
    UINT size = 0;

    if (!producers)
        return 0;
    for (const struct debug_filter *filter = debug_lock()->channels[__builtin_ctz(producers)].filters[use];
         filter; filter = filter->below)
        size++;
    debug_unlock();
    return size;
}

static HRESULT check_trait(enum trait trait, int32_t value)
{
    if (trait == TRAIT_CATEGORY && (value < 0 || value > DXGI_INFO_QUEUE_MESSAGE_CATEGORY_SHADER))
        return refuse(E_INVALIDARG, "there is no category %d", (int)value);
    if (trait == TRAIT_SEVERITY && (value < 0 || value > DXGI_INFO_QUEUE_MESSAGE_SEVERITY_MESSAGE))
        return refuse(E_INVALIDARG, "there is no severity %d", (int)value);
    return S_OK;
}

static HRESULT add_message(unsigned producers, DXGI_INFO_QUEUE_MESSAGE_CATEGORY category,
                           DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity, DXGI_INFO_QUEUE_MESSAGE_ID id,
                           const char *text)
{
    if (!producers || producers & (producers - 1))
        return refuse(E_INVALIDARG, "a message needs the ID of one producer");
    if (!text)
        return refuse(E_INVALIDARG, "the description is NULL");
    if (FAILED(check_trait(TRAIT_CATEGORY, category)) || FAILED(check_trait(TRAIT_SEVERITY, severity)))
        return E_INVALIDARG;
    return debug_post(__builtin_ctz(producers), category, severity, id, text);
}

static HRESULT set_break(const GUID *id, enum trait trait, int32_t value, BOOL enable)
{
    const unsigned producers = debug_producers(id);
    bool done = true;

    if (!producers)
        return refuse_producer();
    if (FAILED(check_trait(trait, value)))
        return E_INVALIDARG;

    struct debug_store *store = debug_lock();
    for (unsigned rest = producers; rest;)
        done &= value_list_set(&store->channels[debug_take_producer(&rest)].breaks[trait], value, enable);
    debug_unlock();
    return done ? S_OK : refuse(E_OUTOFMEMORY, "no memory for the break");
}

static BOOL get_break(const GUID *id, enum trait trait, int32_t value)
{
    const unsigned producers = debug_producers(id);
    const struct debug_store *store = debug_lock();
    bool set = producers != 0;

    for (unsigned rest = producers; rest;)
        set &= value_list_has(&store->channels[debug_take_producer(&rest)].breaks[trait], value);
    debug_unlock();
    return set;
}

COM_UNKNOWN(queue, IDXGIInfoQueue, queue_from)

METHOD(HRESULT, queue_SetMessageCountLimit, (IDXGIInfoQueue *, iface), (GUID, producer), (UINT64, limit))
{
    const unsigned producers = debug_producers(&producer);
    struct debug_store *store = debug_lock();

    for (unsigned rest = producers; rest;)
        debug_store_set_limit(store, debug_take_producer(&rest), limit);
    debug_unlock();
    return producers ? S_OK : refuse_producer();
}

VOID_METHOD(queue_ClearStoredMessages, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    debug_store_clear(debug_lock(), debug_producers(&producer));
    debug_unlock();
}

METHOD(HRESULT, queue_GetMessage, (IDXGIInfoQueue *, iface), (GUID, producer), (UINT64, index),
       (DXGI_INFO_QUEUE_MESSAGE *, message), (SIZE_T *, size))
{
    return debug_read_message(&producer, index, message, size);
}

METHOD(UINT64, queue_GetNumStoredMessagesAllowedByRetrievalFilters, (IDXGIInfoQueue *, iface),
       (GUID, producer))
{
    const size_t count = debug_store_count(debug_lock(), debug_producers(&producer));

    debug_unlock();
    return count;
}

METHOD(UINT64, queue_GetNumStoredMessages, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    return summary(&producer).stored;
}

METHOD(UINT64, queue_GetNumMessagesDiscardedByMessageCountLimit, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    return summary(&producer).discarded;
}

METHOD(UINT64, queue_GetMessageCountLimit, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    return summary(&producer).limit;
}

METHOD(UINT64, queue_GetNumMessagesAllowedByStorageFilter, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    return summary(&producer).allowed;
}

METHOD(UINT64, queue_GetNumMessagesDeniedByStorageFilter, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    return summary(&producer).denied;
}

/* The storage and retrieval filter stacks have the same nine methods. */
#define FILTER_METHODS(Kind, use)                                                                 \
    METHOD(HRESULT, queue_Add##Kind##FilterEntries, (IDXGIInfoQueue *, iface), (GUID, producer),  \
           (DXGI_INFO_QUEUE_FILTER *, filter))                                                    \
    {                                                                                             \
        return debug_change_filter(&producer, use, FILTER_ADD, filter);                           \
    }                                                                                             \
    METHOD(HRESULT, queue_Get##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer),         \
           (DXGI_INFO_QUEUE_FILTER *, filter), (SIZE_T *, size))                                  \
    {                                                                                             \
        return debug_read_filter(&producer, use, filter, size);                                   \
    }                                                                                             \
    VOID_METHOD(queue_Clear##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer))           \
    {                                                                                             \
        debug_change_filter(&producer, use, FILTER_CLEAR, NULL);                                  \
    }                                                                                             \
    METHOD(HRESULT, queue_PushEmpty##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer))   \
    {                                                                                             \
        return debug_change_filter(&producer, use, FILTER_PUSH_EMPTY, NULL);                      \
    }                                                                                             \
    METHOD(HRESULT, queue_PushDenyAll##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer)) \
    {                                                                                             \
        return debug_change_filter(&producer, use, FILTER_PUSH_DENY_ALL, NULL);                   \
    }                                                                                             \
    METHOD(HRESULT, queue_PushCopyOf##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer))  \
    {                                                                                             \
        return debug_change_filter(&producer, use, FILTER_PUSH_COPY, NULL);                       \
    }                                                                                             \
    METHOD(HRESULT, queue_Push##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer),        \
           (DXGI_INFO_QUEUE_FILTER *, filter))                                                    \
    {                                                                                             \
        return debug_change_filter(&producer, use, FILTER_PUSH, filter);                          \
    }                                                                                             \
    VOID_METHOD(queue_Pop##Kind##Filter, (IDXGIInfoQueue *, iface), (GUID, producer))             \
    {                                                                                             \
        debug_change_filter(&producer, use, FILTER_POP, NULL);                                    \
    }                                                                                             \
    METHOD(UINT, queue_Get##Kind##FilterStackSize, (IDXGIInfoQueue *, iface), (GUID, producer))   \
    {                                                                                             \
        return stack_size(&producer, use);                                                        \
    }

FILTER_METHODS(Storage, FILTER_STORAGE)
FILTER_METHODS(Retrieval, FILTER_RETRIEVAL)

METHOD(HRESULT, queue_AddMessage, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_CATEGORY, category), (DXGI_INFO_QUEUE_MESSAGE_SEVERITY, severity),
       (DXGI_INFO_QUEUE_MESSAGE_ID, id), (const char *, text))
{
    return add_message(debug_producers(&producer), category, severity, id, text);
}

METHOD(HRESULT, queue_AddApplicationMessage, (IDXGIInfoQueue *, iface),
       (DXGI_INFO_QUEUE_MESSAGE_SEVERITY, severity), (const char *, text))
{
    return add_message(1U << PRODUCER_APP, DXGI_INFO_QUEUE_MESSAGE_CATEGORY_UNKNOWN, severity, 0, text);
}

METHOD(HRESULT, queue_SetBreakOnCategory, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_CATEGORY, category), (BOOL, enable))
{
    return set_break(&producer, TRAIT_CATEGORY, category, enable);
}

METHOD(HRESULT, queue_SetBreakOnSeverity, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_SEVERITY, severity), (BOOL, enable))
{
    return set_break(&producer, TRAIT_SEVERITY, severity, enable);
}

METHOD(HRESULT, queue_SetBreakOnID, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_ID, id), (BOOL, enable))
{
    return set_break(&producer, TRAIT_ID, id, enable);
}

METHOD(BOOL, queue_GetBreakOnCategory, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_CATEGORY, category))
{
    return get_break(&producer, TRAIT_CATEGORY, category);
}

METHOD(BOOL, queue_GetBreakOnSeverity, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_SEVERITY, severity))
{
    return get_break(&producer, TRAIT_SEVERITY, severity);
}

METHOD(BOOL, queue_GetBreakOnID, (IDXGIInfoQueue *, iface), (GUID, producer),
       (DXGI_INFO_QUEUE_MESSAGE_ID, id))
{
    return get_break(&producer, TRAIT_ID, id);
}

VOID_METHOD(queue_SetMuteDebugOutput, (IDXGIInfoQueue *, iface), (GUID, producer), (BOOL, mute))
{
    const unsigned producers = debug_producers(&producer);
    struct debug_store *store = debug_lock();

    for (unsigned rest = producers; rest;)
        store->channels[debug_take_producer(&rest)].mute = mute;
    debug_unlock();
}

METHOD(BOOL, queue_GetMuteDebugOutput, (IDXGIInfoQueue *, iface), (GUID, producer))
{
    return summary(&producer).mute;
}

static const IDXGIInfoQueueVtbl queue_vtable = {
    COM_UNKNOWN_METHODS(queue),
    queue_SetMessageCountLimit,
    queue_ClearStoredMessages,
    queue_GetMessage,
    queue_GetNumStoredMessagesAllowedByRetrievalFilters,
    queue_GetNumStoredMessages,
    queue_GetNumMessagesDiscardedByMessageCountLimit,
    queue_GetMessageCountLimit,
    queue_GetNumMessagesAllowedByStorageFilter,
    queue_GetNumMessagesDeniedByStorageFilter,
    queue_AddStorageFilterEntries,
    queue_GetStorageFilter,
    queue_ClearStorageFilter,
    queue_PushEmptyStorageFilter,
    queue_PushDenyAllStorageFilter,
    queue_PushCopyOfStorageFilter,
    queue_PushStorageFilter,
    queue_PopStorageFilter,
    queue_GetStorageFilterStackSize,
    queue_AddRetrievalFilterEntries,
    queue_GetRetrievalFilter,
    queue_ClearRetrievalFilter,
    queue_PushEmptyRetrievalFilter,
    queue_PushDenyAllRetrievalFilter,
    queue_PushCopyOfRetrievalFilter,
    queue_PushRetrievalFilter,
    queue_PopRetrievalFilter,
    queue_GetRetrievalFilterStackSize,
    queue_AddMessage,
    queue_AddApplicationMessage,
    queue_SetBreakOnCategory,
    queue_SetBreakOnSeverity,
    queue_SetBreakOnID,
    queue_GetBreakOnCategory,
    queue_GetBreakOnSeverity,
    queue_GetBreakOnID,
    queue_SetMuteDebugOutput,
    queue_GetMuteDebugOutput,
};

static void queue_destroy(struct object *object)
{
    free(CONTAINER_OF(object, struct queue, object));
}

static const struct interface_entry queue_interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIInfoQueue, struct queue, iface), {0}};

const struct object_class info_queue_class = {
    .name = "IDXGIInfoQueue", .interfaces = queue_interfaces, .destroy = queue_destroy};

HRESULT info_queue_create(REFIID iid, void **out)
{
    struct queue *queue = calloc(1, sizeof(*queue));

    if (!queue)
        return refuse(E_OUTOFMEMORY, "no memory for the info queue");
    queue->iface.lpVtbl = &queue_vtable;
    object_init(&queue->object, &info_queue_class, NULL);
    return object_hand_out(&queue->object, iid, out);
}
