#include "dxgi/debug/state.h"

#include <stdio.h>
#include <string.h>

#include "base/log.h"

#define ALL_PRODUCERS ((1U << PRODUCER_COUNT) - 1)
#define MAX_LIST_LENGTH 65536

/* Not the headers' constants: mingw-w64 has a wrong byte in DXGI_DEBUG_APP, and lacks Direct3D's. */
static const struct {
    GUID id;
    char name[6];
} producer_table[PRODUCER_COUNT] = {
    {{0x25cddaa4, 0xb1c6, 0x47e1, {0xac, 0x3e, 0x98, 0x87, 0x5b, 0x5a, 0x2e, 0x2a}}, "DXGI"},
    {{0x06cd6e01, 0x4219, 0x4ebd, {0x87, 0x09, 0x27, 0xed, 0x23, 0x36, 0x0c, 0x62}}, "APP"},
    {{0x243b4c52, 0x3606, 0x4d3a, {0x99, 0xd7, 0xa7, 0xe7, 0xb3, 0x3e, 0xd7, 0x06}}, "D3D10"},
    {{0x4b99317b, 0xac39, 0x4aa6, {0xbb, 0x0b, 0xba, 0xa0, 0x47, 0x84, 0x79, 0x8f}}, "D3D11"},
    {{0xcf59a98c, 0xa950, 0x4326, {0x91, 0xef, 0x9b, 0xba, 0xa1, 0x7b, 0xfd, 0x95}}, "D3D12"},
};

static SRWLOCK lock;
static struct debug_store the_store;
static bool started;

struct debug_store *debug_lock(void)
{
    AcquireSRWLockExclusive(&lock);
    if (!started)
        debug_store_init(&the_store);
    started = true;
    return &the_store;
}

void debug_unlock(void)
{
    ReleaseSRWLockExclusive(&lock);
}

unsigned debug_producers(const GUID *id)
{
    for (size_t i = 0; i < PRODUCER_COUNT; i++) {
        if (IsEqualGUID(id, &producer_table[i].id))
            return 1U << i;
    }
    if (IsEqualGUID(id, &DXGI_DEBUG_APP)) /* from a program that was built with that wrong byte */
        return 1U << PRODUCER_APP;
    if (IsEqualGUID(id, &DXGI_DEBUG_DX))
        return ALL_PRODUCERS & ~(1U << PRODUCER_APP);
    return IsEqualGUID(id, &DXGI_DEBUG_ALL) ? ALL_PRODUCERS : 0;
}

HRESULT debug_post(enum producer producer, DXGI_INFO_QUEUE_MESSAGE_CATEGORY category,
                   DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity, DXGI_INFO_QUEUE_MESSAGE_ID id, const char *text)
{
    static const char *const severities[] = {"CORRUPTION", "ERROR", "WARNING", "INFO", "MESSAGE"};
    const int32_t traits[TRAIT_COUNT] = {(int32_t)category, (int32_t)severity, id};
    struct debug_store *store = debug_lock();
    const struct debug_channel *channel = &store->channels[producer];
    const bool mute = channel->mute;
    bool passed = false;
    bool breaks = false;
    char line[1024];

    const bool stored = debug_store_add(store, producer, traits, text, &passed);
    for (size_t i = 0; i < TRAIT_COUNT; i++)
        breaks |= value_list_has(&channel->breaks[i], traits[i]);
    debug_unlock();

    if (passed && !mute) {
        (void)snprintf(line, sizeof(line), "%s %s: %.1000s\n", producer_table[producer].name,
                       severities[severity], text);
        OutputDebugStringA(line);
    }
    if (passed && breaks && IsDebuggerPresent())
        DebugBreak();
    return stored ? S_OK : E_OUTOFMEMORY;
}

/* GetMessage and the filter getters are called twice: first with no buffer, to learn the size. */
static HRESULT check_room(const void *out, SIZE_T *size, size_t needed)
{
    const SIZE_T room = *size;

    *size = needed;
    if (!out)
        return S_FALSE;
    return room < needed ? DXGI_ERROR_MORE_DATA : S_OK;
}

static HRESULT copy_message(const struct debug_message *message, DXGI_INFO_QUEUE_MESSAGE *out, SIZE_T *size)
{
    const size_t length = strlen(message->text) + 1;
    const HRESULT hr = check_room(out, size, sizeof(*out) + length);

    if (hr == S_OK)
        *out =
            (DXGI_INFO_QUEUE_MESSAGE){producer_table[message->producer].id,   message->traits[TRAIT_CATEGORY],
                                      message->traits[TRAIT_SEVERITY],        message->traits[TRAIT_ID],
                                      memcpy(out + 1, message->text, length), length};
    return hr;
}

HRESULT debug_read_message(const GUID *id, UINT64 index, DXGI_INFO_QUEUE_MESSAGE *out, SIZE_T *size)
{
    if (!size)
        return refuse(E_INVALIDARG, "the size pointer is NULL");

    const struct debug_message *message = debug_store_get(debug_lock(), debug_producers(id), index);
    const HRESULT hr = message ? copy_message(message, out, size) : E_INVALIDARG;
    debug_unlock();

    /* This failure is not logged. It would add a message, and a program that reads until failure would never
     * stop. */
    if (FAILED(hr))
        log_debug("%s", message ? "the buffer is too small" : "there is no message with that index");
    return hr;
}

static bool view_lists(const DXGI_INFO_QUEUE_FILTER_DESC *desc, struct value_list lists[TRAIT_COUNT])
{
    lists[TRAIT_CATEGORY] = (struct value_list){(int32_t *)desc->pCategoryList, desc->NumCategories};
    lists[TRAIT_SEVERITY] = (struct value_list){(int32_t *)desc->pSeverityList, desc->NumSeverities};
    lists[TRAIT_ID] = (struct value_list){desc->pIDList, desc->NumIDs};
    for (size_t i = 0; i < TRAIT_COUNT; i++) {
        if (lists[i].count > (lists[i].values ? MAX_LIST_LENGTH : 0))
            return false;
    }
    return true;
}

static bool change_stack(struct debug_filter **top, enum filter_change change,
                         const struct debug_filter *filter)
{
    int32_t severities[] = {0, 1, 2, 3, 4};
    const struct debug_filter deny_all = {.deny[TRAIT_SEVERITY] = {severities, COUNT_OF(severities)}};

    switch (change) {
    case FILTER_ADD:
        return debug_filter_extend(top, filter);
    case FILTER_PUSH:
    case FILTER_PUSH_EMPTY:
        return debug_filter_push(top, filter);
    case FILTER_PUSH_DENY_ALL:
        return debug_filter_push(top, &deny_all);
    case FILTER_PUSH_COPY:
        return debug_filter_push(top, *top);
    case FILTER_CLEAR:
        if (*top)
            debug_filter_empty(*top);
        break;
    case FILTER_POP:
        debug_filter_pop(top);
        break;
    }
    return true;
}

HRESULT debug_change_filter(const GUID *id, enum filter_use use, enum filter_change change,
                            const DXGI_INFO_QUEUE_FILTER *filter)
{
    const unsigned producers = debug_producers(id);
    struct debug_filter view = {0};
    bool done = true;

    if (!producers)
        return refuse_producer();
    if (!filter && (change == FILTER_ADD || change == FILTER_PUSH))
        return refuse(E_INVALIDARG, "the filter is NULL");
    if (filter && !(view_lists(&filter->AllowList, view.allow) && view_lists(&filter->DenyList, view.deny)))
        return refuse(E_INVALIDARG, "a list of the filter is NULL but has a length, or is longer than %d",
                      MAX_LIST_LENGTH);

    struct debug_store *store = debug_lock();
    for (unsigned rest = producers; rest;)
        done &= change_stack(&store->channels[debug_take_producer(&rest)].filters[use], change, &view);
    debug_unlock();
    return done ? S_OK : refuse(E_OUTOFMEMORY, "no memory for the filter");
}

static void *copy_list(const struct value_list *list, int32_t **space)
{
    if (!list->count)
        return NULL;
    *space += list->count;
    return memcpy(*space - list->count, list->values, list->count * sizeof(int32_t));
}

static void copy_lists(const struct value_list lists[TRAIT_COUNT], DXGI_INFO_QUEUE_FILTER_DESC *desc,
                       int32_t **space)
{
    desc->NumCategories = (UINT)lists[TRAIT_CATEGORY].count;
    desc->pCategoryList = copy_list(&lists[TRAIT_CATEGORY], space);
    desc->NumSeverities = (UINT)lists[TRAIT_SEVERITY].count;
    desc->pSeverityList = copy_list(&lists[TRAIT_SEVERITY], space);
    desc->NumIDs = (UINT)lists[TRAIT_ID].count;
    desc->pIDList = copy_list(&lists[TRAIT_ID], space);
}

HRESULT debug_read_filter(const GUID *id, enum filter_use use, DXGI_INFO_QUEUE_FILTER *out, SIZE_T *size)
{
    static const struct debug_filter empty;
    const unsigned producers = debug_producers(id);
    size_t needed = sizeof(*out);

    if (!producers)
        return refuse_producer();
    if (!size)
        return refuse(E_INVALIDARG, "the size pointer is NULL");

    const struct debug_filter *top = debug_lock()->channels[__builtin_ctz(producers)].filters[use];
    const struct debug_filter *filter = top ? top : &empty;
    for (size_t i = 0; i < TRAIT_COUNT; i++)
        needed += (filter->allow[i].count + filter->deny[i].count) * sizeof(int32_t);

    const HRESULT hr = check_room(out, size, needed);
    if (hr == S_OK) {
        int32_t *space = (int32_t *)(out + 1);

        copy_lists(filter->allow, &out->AllowList, &space);
        copy_lists(filter->deny, &out->DenyList, &space);
    }
    debug_unlock();
    return FAILED(hr) ? refuse(hr, "the filter needs %u bytes", (unsigned)needed) : hr;
}
