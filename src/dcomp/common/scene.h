/* The scene: what all targets have committed. It places the swap chains to match. */
#pragma once

#include "base/util.h"
#include "present/frame/composition_link.h"

/* Guards the scene and the trees of visuals. Nothing may be released under it, because the last Release of a
 * swap chain or a visual takes it. */
void scene_lock(void);
void scene_unlock(void);

/* One place of a swap chain, or of whichever chain is bound to a surface handle. */
struct scene_item {
    ICompositionContent *chain; /* referenced; NULL for a surface handle */
    uint64_t handle;
    struct composition_place place;
};

/* The committed state of one target, back to front. */
struct scene_list {
    struct scene_item *items;
    size_t count;
    struct scene_list *next;
};

/* These three need the lock. A change shows at the next scene_show, which must come before a list that was
 * removed is freed. */
void scene_add(struct scene_list *list);
void scene_remove(struct scene_list *list);
HRESULT scene_show(void);

/* Makes buffer 0 the last frame of a drawing surface's chain, for the next scene_show. Without the lock. */
HRESULT scene_update_chain(ICompositionContent *content);
/* Frees a list and those linked to it, and releases their swap chains. Without the lock. */
void scene_list_free(struct scene_list *list);

extern const struct composition_host scene_host;
