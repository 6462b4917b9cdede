#include "dcomp/tree/target.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "dcomp/surface/surface.h"
#include "dcomp/tree/property.h"
#include "dcomp/tree/visual.h"

/* The visuals of a window's topmost target are in front of all those of its other target. */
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

/* The offset applies before the transform, and both move the clip. */
static void place_visual(struct visual *visual)
{
    struct placed *placed = &visual->placed;
    const struct clip clip = visual->clip ? property_clip(visual->clip) : (struct clip){.box = visual->box};
    const float effect = visual->effect ? property_opacity(visual->effect) : 1;
    const struct matrix own =
        matrix_then((struct matrix){1, 0, 0, 1, visual->x, visual->y},
                    visual->transform ? property_matrix(visual->transform) : visual->matrix);

    *placed = visual->parent ? visual->parent->placed
                             : (struct placed){.matrix = MATRIX_IDENTITY, .clip = BOX_ALL, .opacity = 1};
    placed->matrix = matrix_then(own, placed->matrix);
    placed->clip = box_clip(placed->clip, clip.box, placed->matrix);
    clip_add_corners(placed->corners, &clip, placed->matrix);
    if (visual->interpolation != MODE_INHERIT)
        placed->nearest = visual->interpolation == INTERPOLATION_NEAREST;
    placed->opacity *= visual->hidden ? 0 : CLAMP(visual->opacity, 0, 1) * CLAMP(effect, 0, 1);
}

static void add_item(struct scene_list *list, const struct target *target, const struct visual *visual,
                     const struct piece *piece)
{
    const struct placed *placed = &visual->placed;
    const struct matrix m = matrix_then(
        (struct matrix){1, 0, 0, 1, (float)piece->position.x, (float)piece->position.y}, placed->matrix);
    const struct box box = placed->clip;
    struct composition_place place = {
        .window = target->window,
        .transform = {m.xx, m.xy, m.yx, m.yy, m.dx, m.dy},
        .part = piece->part,
        .clip = {lroundf(box.left), lroundf(box.top), lroundf(box.right), lroundf(box.bottom)},
        .opacity = placed->opacity,
        .depth = (target->topmost ? TOPMOST_DEPTH : 0) + (UINT)list->count,
        .nearest = placed->nearest,
    };

    if (!matrix_shows(m) || IsRectEmpty(&place.clip) || place.opacity <= 0)
        return;
    memcpy(place.corners, placed->corners, sizeof(place.corners));
    if (piece->chain)
        piece->chain->lpVtbl->AddRef(piece->chain);
    list->items[list->count++] = (struct scene_item){piece->chain, visual->content.handle, place};
}

/* A drawing surface shows in pieces. Other content is one piece, which is kept in `whole`. */
static struct pieces pieces_of(const struct visual *visual, struct piece *whole)
{
    const struct content *content = &visual->content;

    *whole = (struct piece){.chain = content->chain};
    return content->surface ? surface_pieces(content->surface)
                            : (struct pieces){whole, content->chain || content->handle};
}

static struct scene_list *flatten(const struct target *target)
{
    struct scene_list *list = calloc(1, sizeof(*list));
    struct piece whole;
    size_t room = 1;

    for (struct visual *visual = target->root; visual; visual = following(visual))
        room += pieces_of(visual, &whole).count;
    if (!list || !(list->items = calloc(room, sizeof(*list->items)))) {
        free(list);
        return NULL;
    }
    for (struct visual *visual = target->root; visual; visual = following(visual)) {
        const struct pieces pieces = pieces_of(visual, &whole);

        place_visual(visual);
        for (size_t i = 0; i < pieces.count; i++)
            add_item(list, target, visual, &pieces.items[i]);
    }
    return list;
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
    const HRESULT published = surface_commit(device);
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
    const HRESULT hr = scene_show();
    scene_unlock();
    scene_list_free(old);
    if (FAILED(published))
        return published;
    return complete ? hr : refuse(E_OUTOFMEMORY, "no memory to commit a tree");
}

COM_UNKNOWN(target, IDCompositionTarget, from_iface)

/* Returns the old root, which the caller releases after unlocking the scene. */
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
        scene_show();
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
    if (!GetWindowThreadProcessId(window, &process) || window == GetDesktopWindow())
        return refuse(E_INVALIDARG, "%p is not a window, or is the desktop", (void *)window);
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
