#include "dxgi/debug/store.h"

#include <stdlib.h>
#include <string.h>

static size_t position(const struct value_list *list, int32_t value)
{
    size_t i = 0;

    while (i < list->count && list->values[i] != value)
        i++;
    return i;
}

bool value_list_has(const struct value_list *list, int32_t value)
{
    return position(list, value) < list->count;
}

static bool append(struct value_list *list, const struct value_list *more)
{
    if (!more->count)
        return true;

    int32_t *values = realloc(list->values, (list->count + more->count) * sizeof(*values));
    if (!values)
        return false;
    memcpy(values + list->count, more->values, more->count * sizeof(*values));
    *list = (struct value_list){values, list->count + more->count};
    return true;
}

bool value_list_set(struct value_list *list, int32_t value, bool present)
{
    const size_t at = position(list, value);

    if (at == list->count)
        return !present || append(list, &(struct value_list){&value, 1});
    if (!present)
        list->values[at] = list->values[--list->count];
    return true;
}

void debug_filter_empty(struct debug_filter *filter)
{
    for (size_t i = 0; i < TRAIT_COUNT; i++) {
        free(filter->allow[i].values);
        free(filter->deny[i].values);
    }
    *filter = (struct debug_filter){.below = filter->below};
}

void debug_filter_pop(struct debug_filter **top)
{
    struct debug_filter *filter = *top;

    if (!filter)
        return;
    *top = filter->below;
    debug_filter_empty(filter);
    free(filter);
}

static bool append_lists(struct debug_filter *filter, const struct debug_filter *more)
{
    for (size_t i = 0; more && i < TRAIT_COUNT; i++) {
        if (!append(&filter->allow[i], &more->allow[i]) || !append(&filter->deny[i], &more->deny[i]))
            return false;
    }
    return true;
}

bool debug_filter_push(struct debug_filter **top, const struct debug_filter *filter)
{
    struct debug_filter *copy = calloc(1, sizeof(*copy));

    if (!copy)
        return false;
    copy->below = *top;
    *top = copy;
    if (append_lists(copy, filter))
        return true;
    debug_filter_pop(top);
    return false;
}

bool debug_filter_extend(struct debug_filter **top, const struct debug_filter *more)
{
    return *top ? append_lists(*top, more) : debug_filter_push(top, more);
}

static bool passes(const struct debug_filter *filter, const int32_t traits[TRAIT_COUNT])
{
    for (size_t i = 0; filter && i < TRAIT_COUNT; i++) {
        if ((filter->allow[i].count && !value_list_has(&filter->allow[i], traits[i])) ||
            value_list_has(&filter->deny[i], traits[i]))
            return false;
    }
    return true;
}

void debug_store_init(struct debug_store *store)
{
    memset(store, 0, sizeof(*store));
    for (size_t i = 0; i < PRODUCER_COUNT; i++)
        store->channels[i].limit = DEFAULT_MESSAGE_LIMIT;
}

static void drop_oldest(struct debug_store *store, unsigned producers, uint64_t count)
{
    size_t kept = 0;

    for (size_t i = 0; i < store->count; i++) {
        struct debug_message *message = store->messages[i];

        if (count && producers >> message->producer & 1) {
            count--;
            store->channels[message->producer].stored--;
            free(message);
        } else {
            store->messages[kept++] = message;
        }
    }
    store->count = kept;
}

void debug_store_clear(struct debug_store *store, unsigned producers)
{
    drop_oldest(store, producers, UINT64_MAX);
}

void debug_store_free(struct debug_store *store)
{
    debug_store_clear(store, ~0U);
    free(store->messages);
    for (struct debug_channel *channel = store->channels; channel < store->channels + PRODUCER_COUNT;
         channel++) {
        for (size_t use = 0; use < COUNT_OF(channel->filters); use++) {
            while (channel->filters[use])
                debug_filter_pop(&channel->filters[use]);
        }
        for (size_t i = 0; i < TRAIT_COUNT; i++)
            free(channel->breaks[i].values);
    }
    debug_store_init(store);
}

void debug_store_set_limit(struct debug_store *store, enum producer producer, uint64_t limit)
{
    struct debug_channel *channel = &store->channels[producer];

    channel->limit = limit;
    if (channel->stored > limit) {
        channel->discarded += channel->stored - limit;
        drop_oldest(store, 1U << producer, channel->stored - limit);
    }
}

static bool make_room(struct debug_store *store)
{
    if (store->count < store->capacity)
        return true;

    const size_t capacity = MAX(store->capacity * 2, 64);
    struct debug_message **messages = realloc(store->messages, capacity * sizeof(*messages));
    if (!messages)
        return false;
    store->messages = messages;
    store->capacity = capacity;
    return true;
}

bool debug_store_add(struct debug_store *store, enum producer producer, const int32_t traits[TRAIT_COUNT],
                     const char *text, bool *passed)
{
    struct debug_channel *channel = &store->channels[producer];
    const size_t size = strlen(text) + 1;

    *passed = passes(channel->filters[FILTER_STORAGE], traits);
    if (!*passed) {
        channel->denied++;
        return true;
    }

    struct debug_message *message = make_room(store) ? malloc(sizeof(*message) + size) : NULL;
    if (!message)
        return false;
    message->producer = producer;
    memcpy(message->traits, traits, sizeof(message->traits));
    memcpy(message->text, text, size);
    store->messages[store->count++] = message;
    channel->allowed++;
    channel->stored++;
    debug_store_set_limit(store, producer, channel->limit);
    return true;
}

static bool is_retrieved(const struct debug_store *store, unsigned producers,
                         const struct debug_message *message)
{
    return producers >> message->producer & 1 &&
           passes(store->channels[message->producer].filters[FILTER_RETRIEVAL], message->traits);
}

size_t debug_store_count(const struct debug_store *store, unsigned producers)
{
    size_t count = 0;

    for (size_t i = 0; i < store->count; i++)
        count += is_retrieved(store, producers, store->messages[i]);
    return count;
}

const struct debug_message *debug_store_get(const struct debug_store *store, unsigned producers,
                                            uint64_t index)
{
    for (size_t i = 0; i < store->count; i++) {
        if (is_retrieved(store, producers, store->messages[i]) && !index--)
            return store->messages[i];
    }
    return NULL;
}
