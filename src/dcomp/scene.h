/* What has been committed, and the placing of swap chains to match it. */
#pragma once

#include "base/util.h"
#include "present/frame/composition_link.h"

/* Guards the scene and all of the program's objects. Nothing is released under it: the last release of a swap
 * chain, or of one of our own objects, takes it. */
void scene_lock(void);
void scene_unlock(void);

/* What a visual shows: a swap chain, or whichever one is bound to a surface handle, or nothing. */
struct content {
    ICompositionContent *chain; /* referenced */
    uint64_t surface;
};

struct scene_item {
    struct content content;
    struct composition_place place;
};

/* The committed state of one target, back to front. */
struct scene_list {
    struct scene_item *items;
    size_t count;
    struct scene_list *next;
};

/* These three need the lock. A change shows at the next scene_update, which must come before the layers that
 * were removed are freed. */
void scene_add(struct scene_list *items);
void scene_remove(struct scene_list *items);
HRESULT scene_update(void);

/* Frees a list of them, and releases their swap chains. Without the lock. */
void scene_list_free(struct scene_list *list);

extern const struct composition_host scene_host;
