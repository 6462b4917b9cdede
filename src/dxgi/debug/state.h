/* The process's one store of debug messages, in the terms of IDXGIInfoQueue. Thread-safe.
 * A producer's ID may name a group: a change then applies to each member, and a count is their sum. */
#pragma once

#include "base/com.h"
#include "dxgi/debug/interfaces.h"
#include "dxgi/debug/store.h"

/* A bit mask of the producers that the ID names; zero for an unknown ID. */
unsigned debug_producers(const GUID *id);

/* Stores a message, sends it to the debugger, and breaks there if that was asked for. */
HRESULT debug_post(enum producer producer, DXGI_INFO_QUEUE_MESSAGE_CATEGORY category,
                   DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity, DXGI_INFO_QUEUE_MESSAGE_ID id,
                   const char *text);
HRESULT debug_read_message(const GUID *id, UINT64 index, DXGI_INFO_QUEUE_MESSAGE *out, SIZE_T *size);

/* Nothing may be logged while the store is locked, since logging takes the same lock. */
struct debug_store *debug_lock(void);
void debug_unlock(void);

enum filter_change {
    FILTER_ADD,
    FILTER_CLEAR,
    FILTER_PUSH,
    FILTER_PUSH_EMPTY,
    FILTER_PUSH_DENY_ALL,
    FILTER_PUSH_COPY,
    FILTER_POP
};

/* `filter` is for FILTER_ADD and FILTER_PUSH. */
HRESULT debug_change_filter(const GUID *id, enum filter_use use, enum filter_change change,
                            const DXGI_INFO_QUEUE_FILTER *filter);
/* For a group of producers, it reads the first member's filter. */
HRESULT debug_read_filter(const GUID *id, enum filter_use use, DXGI_INFO_QUEUE_FILTER *out, SIZE_T *size);

/* In info_queue.c: a new IDXGIInfoQueue over the store. */
extern const struct object_class info_queue_class;
HRESULT info_queue_create(REFIID iid, void **out);

/* Removes the lowest producer from a bit mask that is not empty, and returns it. */
static inline enum producer debug_take_producer(unsigned *producers)
{
    const enum producer lowest = __builtin_ctz(*producers);

    *producers &= *producers - 1;
    return lowest;
}

#define refuse_producer() refuse(E_INVALIDARG, "the producer is not one of the DXGI_DEBUG_* IDs")
