#include "dcomp/scene.h"

#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"
#include "dcomp/surface.h"

/* A swap chain that has been bound or placed. It is not referenced: it tells us before it goes. */
struct chain {
    ICompositionContent *content;
    uint64_t surface;                /* that it is bound to, or zero */
    struct composition_place placed; /* where it is */
    struct composition_place wanted; /* during scene_update */
    struct chain *next;
};

static SRWLOCK lock;
static struct scene_list *committed;
static struct chain *chains;

void scene_lock(void)
{
    AcquireSRWLockExclusive(&lock);
}

void scene_unlock(void)
{
    ReleaseSRWLockExclusive(&lock);
}

void scene_add(struct scene_list *items)
{
    items->next = committed;
    committed = items;
}

void scene_remove(struct scene_list *items)
{
    struct scene_list **link = &committed;

    while (*link != items)
        link = &(*link)->next;
    *link = items->next;
    items->next = NULL;
}

void scene_list_free(struct scene_list *list)
{
    while (list) {
        struct scene_list *next = list->next;

        for (size_t i = 0; i < list->count; i++)
            com_release(list->items[i].content.chain);
        free(list->items);
        free(list);
        list = next;
    }
}

/* The link to its record, which is NULL if there is none. */
static struct chain **find_chain(struct content content)
{
    struct chain **link = &chains;

    while (*link && (content.chain ? (*link)->content != content.chain : (*link)->surface != content.surface))
        link = &(*link)->next;
    return link;
}

static struct chain *find_or_add_chain(ICompositionContent *content)
{
    struct chain **link = find_chain((struct content){.chain = content});

    if (!*link && (*link = calloc(1, sizeof(**link))))
        (*link)->content = content;
    return *link;
}

/* A swap chain is in one place at a time: of several, the one in front. */
static HRESULT find_wanted_places(void)
{
    for (struct chain *chain = chains; chain; chain = chain->next)
        chain->wanted = (struct composition_place){0};

    for (const struct scene_list *items = committed; items; items = items->next) {
        for (const struct scene_item *item = items->items; item < items->items + items->count; item++) {
            struct chain *chain =
                item->content.chain ? find_or_add_chain(item->content.chain) : *find_chain(item->content);

            if (!chain && item->content.chain)
                return refuse(E_OUTOFMEMORY, "no memory to place a swap chain");
            if (chain && IsWindow(item->place.window))
                chain->wanted = item->place;
        }
    }
    return S_OK;
}

static bool same_place(const struct composition_place *a, const struct composition_place *b)
{
    const DXGI_MATRIX_3X2_F *m = &a->transform;
    const DXGI_MATRIX_3X2_F *n = &b->transform;

    return a->window == b->window && a->depth == b->depth && EqualRect(&a->clip, &b->clip) &&
           m->_11 == n->_11 && m->_12 == n->_12 && m->_21 == n->_21 && m->_22 == n->_22 && m->_31 == n->_31 &&
           m->_32 == n->_32;
}

/* Gives the first failure. A chain that could not be placed is tried again at the next call. */
static HRESULT move_chains(bool leaving)
{
    HRESULT result = S_OK;

    for (struct chain *chain = chains; chain; chain = chain->next) {
        if (leaving != !chain->wanted.window || same_place(&chain->placed, &chain->wanted))
            continue;

        const HRESULT hr = chain->content->lpVtbl->Place(chain->content, &chain->wanted);
        if (SUCCEEDED(hr))
            chain->placed = chain->wanted;
        else if (SUCCEEDED(result))
            result = hr;
    }
    return result;
}

HRESULT scene_update(void)
{
    const HRESULT hr = find_wanted_places();

    if (FAILED(hr))
        return hr;
    /* Arrivals come first, so that a window does not flash empty when one chain replaces another. Those that
     * need the window's last device to have left succeed in the third step. */
    move_chains(false);
    move_chains(true);
    return move_chains(false);
}

static HRESULT bind_chain(ICompositionContent *content, HANDLE handle)
{
    const uint64_t surface = surface_handle_id(handle);

    if (!surface)
        return E_INVALIDARG;

    scene_lock();
    struct chain *chain = find_or_add_chain(content);
    if (chain) {
        struct chain *before = *find_chain((struct content){.surface = surface});

        if (before)
            before->surface = 0;
        chain->surface = surface;
        scene_update();
    }
    scene_unlock();
    return chain ? S_OK : refuse(E_OUTOFMEMORY, "no memory to bind a swap chain");
}

static void unbind_chain(ICompositionContent *content)
{
    scene_lock();
    struct chain **link = find_chain((struct content){.chain = content});
    struct chain *chain = *link;
    if (chain)
        *link = chain->next;
    scene_unlock();
    free(chain);
}

const struct composition_host scene_host = {bind_chain, unbind_chain};
