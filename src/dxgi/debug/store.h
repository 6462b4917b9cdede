/* The messages, filters and counts behind IDXGIInfoQueue. It has no lock. */
#pragma once

#include "base/util.h"

enum producer { PRODUCER_DXGI, PRODUCER_APP, PRODUCER_D3D10, PRODUCER_D3D11, PRODUCER_D3D12, PRODUCER_COUNT };
enum trait { TRAIT_CATEGORY, TRAIT_SEVERITY, TRAIT_ID, TRAIT_COUNT };
enum filter_use { FILTER_STORAGE, FILTER_RETRIEVAL };

#define DEFAULT_MESSAGE_LIMIT 1024

struct debug_message {
    enum producer producer;
    int32_t traits[TRAIT_COUNT];
    char text[];
};

struct value_list {
    int32_t *values;
    size_t count;
};

/* A message passes if its category, severity and ID are each on the allow list (or that list is empty), and
 * none is on a deny list. */
struct debug_filter {
    struct value_list allow[TRAIT_COUNT], deny[TRAIT_COUNT];
    struct debug_filter *below;
};

/* One producer's filters, limit and counts. */
struct debug_channel {
    uint64_t limit, stored, allowed, denied, discarded;
    struct debug_filter *filters[2]; /* the top of the stack for each filter_use; NULL passes all */
    struct value_list breaks[TRAIT_COUNT];
    bool mute;
};

struct debug_store {
    struct debug_channel channels[PRODUCER_COUNT];
    struct debug_message **messages; /* the oldest first */
    size_t count, capacity;
};

/* A function that returns bool returns false when memory runs out. `producers` is a bit mask. */
void debug_store_init(struct debug_store *store);
void debug_store_free(struct debug_store *store);
/* `*passed` is set to whether the storage filter accepted the message. */
bool debug_store_add(struct debug_store *store, enum producer producer, const int32_t traits[TRAIT_COUNT],
                     const char *text, bool *passed);
void debug_store_clear(struct debug_store *store, unsigned producers);
void debug_store_set_limit(struct debug_store *store, enum producer producer, uint64_t limit);
/* These two count and index only the messages that pass the retrieval filters. */
size_t debug_store_count(const struct debug_store *store, unsigned producers);
const struct debug_message *debug_store_get(const struct debug_store *store, unsigned producers,
                                            uint64_t index);

/* Pushes a copy of `filter`; NULL is an empty one. */
bool debug_filter_push(struct debug_filter **top, const struct debug_filter *filter);
/* Adds entries to the top filter, and creates that if the stack is empty. */
bool debug_filter_extend(struct debug_filter **top, const struct debug_filter *more);
void debug_filter_empty(struct debug_filter *filter);
void debug_filter_pop(struct debug_filter **top);

bool value_list_has(const struct value_list *list, int32_t value);
bool value_list_set(struct value_list *list, int32_t value, bool present);
