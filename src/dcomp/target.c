#include "dcomp/target.h"

#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "dcomp/property.h"
#include "dcomp/visual.h"

/* A window's topmost target is in front of all of its other one. */
#define TOPMOST_DEPTH 0x40000000

struct target {
    IDCompositionTarget iface;
    struct object object; /* its parent is the device */
    HWND window;
    bool topmost;

    /* Under the scene's lock */
    struct visual *root;
    struct scene_list *items; /* as last committed; NULL before that */
    struct target *next;
};

static struct target *targets;

static struct target *from_iface(IDCompositionTarget *iface)
{
    return CONTAINER_OF(iface, struct target, iface);
}

/* In painting order: a visual, then its children. */
static struct visual *following(struct visual *visual)
{
    if (visual->children)
        return visual->children;
    while (visual && !visual->next)
        visual = visual->parent;
    return visual ? visual->next : NULL;
}

/* The offset comes before the transform, and the clip moves with both. */
static void place_visual(struct visual *visual)
{
    const struct visual *parent = visual->parent;
    const struct matrix own =
        matrix_then((struct matrix){1, 0, 0, 1, visual->x, visual->y},
                    visual->transform ? property_matrix(visual->transform) : visual->matrix);

    visual->placed = parent ? matrix_then(own, parent->placed) : own;
    visual->placed_clip = box_clip(parent ? parent->placed_clip : BOX_ALL,
                                   visual->clip ? property_box(visual->clip) : visual->box, visual->placed);
}

static void add_layer(struct scene_list *items, const struct target *target, const struct visual *visual)
{
    const struct matrix m = visual->placed;
    const struct box box = visual->placed_clip;
    const struct composition_place place = {
        .window = target->window,
        .transform = {m.xx, m.xy, m.yx, m.yy, m.dx, m.dy},
        .clip = {lroundf(box.left), lroundf(box.top), lroundf(box.right), lroundf(box.bottom)},
        .depth = (target->topmost ? TOPMOST_DEPTH : 0) + (UINT)items->count,
    };

    if (!matrix_shows(m) || IsRectEmpty(&place.clip))
        return;
    if (visual->content.chain)
        visual->content.chain->lpVtbl->AddRef(visual->content.chain);
    items->items[items->count++] = (struct scene_item){visual->content, place};
}

static bool has_content(const struct visual *visual)
{
    return visual->content.chain || visual->content.surface;
}

static struct scene_list *flatten(const struct target *target)
{
    struct scene_list *items = calloc(1, sizeof(*items));
    size_t room = 1;

    for (struct visual *visual = target->root; visual; visual = following(visual))
        room += has_content(visual);
    if (!items || !(items->items = calloc(room, sizeof(*items->items)))) {
        free(items);
        return NULL;
    }
    for (struct visual *visual = target->root; visual; visual = following(visual)) {
        place_visual(visual);
        if (has_content(visual))
            add_layer(items, target, visual);
    }
    return items;
}

static bool involves(const struct target *target, const struct object *device)
{
    bool found = target->object.parent == device;

    for (struct visual *visual = target->root; visual && !found; visual = following(visual))
        found = visual->object.parent == device;
    return found;
}

HRESULT target_commit(const struct object *device)
{
    struct scene_list *old = NULL;
    bool complete = true;

    scene_lock();
    for (struct target *target = targets; target; target = target->next) {
        if (!involves(target, device))
            continue;

        struct scene_list *items = flatten(target);
        if (!items) {
            complete = false;
            continue;
        }
        if (target->items) {
            scene_remove(target->items);
            target->items->next = old;
            old = target->items;
        }
        target->items = items;
        scene_add(items);
    }
    const HRESULT hr = scene_update();
    scene_unlock();
    scene_list_free(old);
    return complete ? hr : refuse(E_OUTOFMEMORY, "no memory to commit a tree");
}

COM_UNKNOWN(target, IDCompositionTarget, from_iface)

/* Gives the old root, to be released once the lock is not held. */
static struct visual *replace_root(struct target *target, struct visual *root)
{
    struct visual *old = target->root;

    if (old)
        old->is_root = false;
    if (root) {
        root->is_root = true;
        object_add_ref(&root->object);
    }
    target->root = root;
    return old;
}

METHOD(HRESULT, target_SetRoot, (IDCompositionTarget *, iface), (IDCompositionVisual *, root_iface))
{
    struct target *target = from_iface(iface);
    struct visual *root = visual_from(root_iface);

    if (root_iface && (!root || root->object.parent != target->object.parent))
        return refuse(E_INVALIDARG, "the root is not a visual of this device");

    scene_lock();
    const bool taken = root && root != target->root && (root->parent || root->is_root);
    struct visual *old = taken ? NULL : replace_root(target, root);
    scene_unlock();
    if (old)
        object_release(&old->object);
    return taken ? refuse(E_INVALIDARG, "the visual is already in a tree") : S_OK;
}

static const struct IDCompositionTargetVtbl target_vtbl = {COM_UNKNOWN_METHODS(target), target_SetRoot};

static void target_destroy(struct object *object)
{
    struct target *target = CONTAINER_OF(object, struct target, object);
    struct target **link = &targets;

    scene_lock();
    while (*link && *link != target)
        link = &(*link)->next;
    if (*link)
        *link = target->next;
    struct visual *root = replace_root(target, NULL);
    if (target->items) {
        scene_remove(target->items);
        scene_update();
    }
    scene_unlock();

    scene_list_free(target->items);
    if (root)
        object_release(&root->object);
    free(target);
}

static const struct interface_entry target_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionTarget, struct target, iface), {0}};
static const struct object_class target_class = {
    .name = "composition target", .interfaces = target_interfaces, .destroy = target_destroy};

static bool enlist(struct target *target)
{
    scene_lock();
    const struct target *other = targets;
    while (other && (other->window != target->window || other->topmost != target->topmost))
        other = other->next;
    if (!other) {
        target->next = targets;
        targets = target;
    }
    scene_unlock();
    return !other;
}

HRESULT target_create(struct object *device, HWND window, bool topmost, IDCompositionTarget **out)
{
    DWORD process = 0;

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    if (!GetWindowThreadProcessId(window, &process))
        return refuse(E_INVALIDARG, "%p is not a window", (void *)window);
    if (process != GetCurrentProcessId())
        return refuse(E_ACCESSDENIED, "the window is another process's");

    struct target *target = calloc(1, sizeof(*target));
    if (!target)
        return refuse(E_OUTOFMEMORY, "no memory for a target");
    *target = (struct target){.iface = {&target_vtbl}, .window = window, .topmost = topmost};
    object_init(&target->object, &target_class, device);
    if (!enlist(target)) {
        object_release(&target->object);
        return refuse(DCOMPOSITION_ERROR_WINDOW_ALREADY_COMPOSED, "the window already has such a target");
    }
    *out = &target->iface;
    return S_OK;
}
