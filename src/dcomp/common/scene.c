#include "dcomp/common/scene.h"

#include <stdlib.h>
#include <string.h>

#include "base/com.h"
#include "base/log.h"
#include "dcomp/common/handle.h"

struct places {
    struct composition_place *items;
    UINT count, capacity;
};

/* A swap chain that has been bound or placed. We hold no reference: it calls unbind before it is destroyed.
 */
struct chain {
    ICompositionContent *content;
    uint64_t handle; /* the surface handle that it is bound to, or zero */
    struct places placed;
    struct places wanted; /* during scene_show */
    bool misplaced;       /* the last Place failed */
    bool unpainted;       /* it has moved or been updated, and its windows do not show that yet */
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

void scene_add(struct scene_list *list)
{
    list->next = committed;
    committed = list;
}

void scene_remove(struct scene_list *list)
{
    struct scene_list **link = &committed;

    while (*link != list)
        link = &(*link)->next;
    *link = list->next;
    list->next = NULL;
}

void scene_list_free(struct scene_list *list)
{
    while (list) {
        struct scene_list *next = list->next;

        for (size_t i = 0; i < list->count; i++)
            com_release(list->items[i].chain);
        free(list->items);
        free(list);
        list = next;
    }
}

/* The link to the record of that chain, or else of the one bound to that handle. It is NULL if there is none.
 */
static struct chain **find_chain(const ICompositionContent *content, uint64_t handle)
{
    struct chain **link = &chains;

    while (*link && (content ? (*link)->content != content : (*link)->handle != handle))
        link = &(*link)->next;
    return link;
}

static struct chain *find_or_add_chain(ICompositionContent *content)
{
    struct chain **link = find_chain(content, 0);

    if (!*link && (*link = calloc(1, sizeof(**link))))
        (*link)->content = content;
    return *link;
}

static bool append(struct places *places, const struct composition_place *place)
{
    if (places->count == places->capacity) {
        const UINT capacity = 2 * places->capacity + 1;
        struct composition_place *items = realloc(places->items, capacity * sizeof(*items));

        if (!items)
            return false;
        places->items = items;
        places->capacity = capacity;
    }
    places->items[places->count++] = *place;
    return true;
}

static bool want_places(const struct scene_list *list)
{
    if (!list->count || !IsWindow(list->items[0].place.window))
        return true;
    for (const struct scene_item *item = list->items; item < list->items + list->count; item++) {
        struct chain *chain = item->chain ? find_or_add_chain(item->chain) : *find_chain(NULL, item->handle);

        if (chain ? !append(&chain->wanted, &item->place) : item->chain != NULL)
            return false;
    }
    return true;
}

static HRESULT move_chain(struct chain *chain)
{
    const struct places wanted = chain->wanted;
    const size_t size = wanted.count * sizeof(*wanted.items);

    if (!chain->misplaced && wanted.count == chain->placed.count &&
        (!size || !memcmp(wanted.items, chain->placed.items, size)))
        return S_OK;

    const HRESULT hr = chain->content->lpVtbl->Place(chain->content, wanted.items, wanted.count);
    chain->wanted = chain->placed;
    chain->placed = wanted;
    chain->misplaced = FAILED(hr);
    chain->unpainted = true;
    return hr;
}

/* Paints for the chains that are shown, or for those that no longer are. Gives the first failure. */
static HRESULT repaint(bool shown)
{
    HRESULT result = S_OK;

    for (struct chain *chain = chains; chain; chain = chain->next) {
        if (!chain->unpainted || shown != (chain->placed.count > 0))
            continue;

        const HRESULT hr = chain->content->lpVtbl->Repaint(chain->content);
        chain->unpainted = FAILED(hr);
        result = FAILED(result) ? result : hr;
    }
    return result;
}

HRESULT scene_show(void)
{
    HRESULT result = S_OK;

    for (struct chain *chain = chains; chain; chain = chain->next)
        chain->wanted.count = 0;
    for (const struct scene_list *list = committed; list; list = list->next) {
        if (!want_places(list))
            return refuse(E_OUTOFMEMORY, "no memory to place a swap chain");
    }
    for (struct chain *chain = chains; chain; chain = chain->next) {
        const HRESULT hr = move_chain(chain);

        result = FAILED(result) ? result : hr;
    }

    /* A window takes one Vulkan swap chain at a time. So a chain that replaces another device's may fail in
     * the first step, and succeeds in the third, once the other has left. */
    repaint(true);
    repaint(false);
    const HRESULT hr = repaint(true);
    return FAILED(result) ? result : hr;
}

HRESULT scene_update_chain(ICompositionContent *content)
{
    const HRESULT hr = content->lpVtbl->Update(content);

    scene_lock();
    struct chain *chain = *find_chain(content, 0);
    if (chain)
        chain->unpainted = true;
    scene_unlock();
    return hr;
}

static HRESULT bind_chain(ICompositionContent *content, HANDLE surface)
{
    const uint64_t handle = handle_id(surface);

    if (!handle)
        return E_INVALIDARG;

    scene_lock();
    struct chain *chain = find_or_add_chain(content);
    if (chain) {
        struct chain *before = *find_chain(NULL, handle);

        if (before)
            before->handle = 0;
        chain->handle = handle;
        scene_show();
    }
    scene_unlock();
    return chain ? S_OK : refuse(E_OUTOFMEMORY, "no memory to bind a swap chain");
}

static void unbind_chain(ICompositionContent *content)
{
    scene_lock();
    struct chain **link = find_chain(content, 0);
    struct chain *chain = *link;
    if (chain) {
        *link = chain->next;
        free(chain->placed.items);
        free(chain->wanted.items);
        free(chain);
    }
    scene_unlock();
}

const struct composition_host scene_host = {bind_chain, unbind_chain};
