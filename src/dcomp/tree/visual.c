#include "dcomp/tree/visual.h"

#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "dcomp/tree/property.h"
#include "dcomp/common/handle.h"
#include "dcomp/surface/surface.h"

#define DEPTH_MODE_SPATIAL 1
#define DEPTH_MODE_SORTED 3

static struct visual *from_iface(IDCompositionVisual *iface)
{
    return CONTAINER_OF(iface, struct visual, iface);
}

COM_UNKNOWN(visual, IDCompositionVisual, from_iface)

METHOD(HRESULT, visual_Animate, (IDCompositionVisual *, iface), (IUnknown *, animation))
{
    return refuse_animation(animation);
}

static HRESULT set_number(float *field, float value)
{
    if (!isfinite(value))
        return refuse(E_INVALIDARG, "the value is not finite");
    scene_lock();
    *field = value;
    scene_unlock();
    return S_OK;
}

METHOD(HRESULT, visual_SetOffsetX, (IDCompositionVisual *, iface), (float, offset))
{
    return set_number(&from_iface(iface)->x, offset);
}

METHOD(HRESULT, visual_SetOffsetY, (IDCompositionVisual *, iface), (float, offset))
{
    return set_number(&from_iface(iface)->y, offset);
}

/* Returns the old value, which the caller releases after unlocking the scene. */
static IUnknown *replace(IUnknown **field, IUnknown *value)
{
    IUnknown *old = *field;

    if (value)
        IUnknown_AddRef(value);
    *field = value;
    return old;
}

static HRESULT set_transform(struct visual *visual, IUnknown *transform, struct matrix matrix)
{
    scene_lock();
    IUnknown *old = replace(&visual->transform, transform);
    visual->matrix = matrix;
    scene_unlock();
    com_release(old);
    return S_OK;
}

METHOD(HRESULT, visual_SetTransformObject, (IDCompositionVisual *, iface), (IUnknown *, transform))
{
    struct visual *visual = from_iface(iface);

    if (transform && !property_is_transform(transform, visual->object.parent))
        return refuse(E_INVALIDARG, "that is not a transform of this device");
    return set_transform(visual, transform, MATRIX_IDENTITY);
}

METHOD(HRESULT, visual_SetTransform, (IDCompositionVisual *, iface), (const DXGI_MATRIX_3X2_F *, value))
{
    struct matrix matrix;
    const HRESULT hr = matrix_import(value, &matrix);

    return FAILED(hr) ? hr : set_transform(from_iface(iface), NULL, matrix);
}

METHOD(HRESULT, visual_SetTransformParent, (IDCompositionVisual *, iface), (IDCompositionVisual *, parent))
{
    return parent ? refuse(E_NOTIMPL, "a transform parent is not supported") : S_OK;
}

METHOD(HRESULT, visual_SetEffect, (IDCompositionVisual *, iface), (IUnknown *, effect))
{
    struct visual *visual = from_iface(iface);

    if (effect && property_is_transform(effect, visual->object.parent))
        return refuse(E_NOTIMPL, "a transform is not supported as an effect");
    if (effect && !property_is(effect, PROPERTY_EFFECT_GROUP, visual->object.parent))
        return refuse(E_INVALIDARG, "that is not an effect of this device");
    scene_lock();
    IUnknown *old = replace(&visual->effect, effect);
    scene_unlock();
    com_release(old);
    return S_OK;
}

static HRESULT check_mode(UINT mode)
{
    return mode <= 1 || mode == MODE_INHERIT ? S_OK : refuse(E_INVALIDARG, "the mode %u is unknown", mode);
}

METHOD(HRESULT, visual_SetBitmapInterpolationMode, (IDCompositionVisual *, iface), (UINT, mode))
{
    const HRESULT hr = check_mode(mode);

    if (FAILED(hr))
        return hr;
    scene_lock();
    from_iface(iface)->interpolation = mode;
    scene_unlock();
    return S_OK;
}

/* The border, opacity and back-face modes are checked, and change nothing. */
METHOD(HRESULT, visual_SetHint, (IDCompositionVisual *, iface), (UINT, mode))
{
    return check_mode(mode);
}

static HRESULT set_clip(struct visual *visual, IUnknown *clip, struct box box)
{
    scene_lock();
    IUnknown *old = replace(&visual->clip, clip);
    visual->box = box;
    scene_unlock();
    com_release(old);
    return S_OK;
}

static const struct box no_clip = {-INFINITY, -INFINITY, INFINITY, INFINITY};

METHOD(HRESULT, visual_SetClipObject, (IDCompositionVisual *, iface), (IUnknown *, clip))
{
    struct visual *visual = from_iface(iface);

    if (clip && !property_is(clip, PROPERTY_CLIP, visual->object.parent))
        return refuse(E_INVALIDARG, "that is not a clip of this device");
    return set_clip(visual, clip, no_clip);
}

METHOD(HRESULT, visual_SetClip, (IDCompositionVisual *, iface), (const struct dcomp_rect *, rect))
{
    if (!rect || isnan(rect->left) || isnan(rect->top) || isnan(rect->right) || isnan(rect->bottom))
        return refuse(E_INVALIDARG, "the rectangle is NULL, or an edge is not a number");
    return set_clip(from_iface(iface), NULL, (struct box){rect->left, rect->top, rect->right, rect->bottom});
}

static void release_content(struct content content)
{
    com_release(content.chain);
    com_release(content.object);
}

static HRESULT identify_content(const struct visual *visual, IUnknown *object, struct content *content)
{
    *content = (struct content){object, NULL, surface_object(object), handle_surface_id(object)};
    if (content->surface && content->surface->parent != visual->object.parent)
        return refuse(E_INVALIDARG, "the surface is another device's");
    if (content->surface || content->handle ||
        SUCCEEDED(IUnknown_QueryInterface(object, &IID_ICompositionContent, (void **)&content->chain)))
        return S_OK;
    if (!com_peek(object, &IID_IDXGISwapChain))
        return refuse(E_INVALIDARG, "the content is not a swap chain or a surface");
    /* Windows accepts this too. */
    log_warn("the content is not a composition swap chain of vkdxgi's, so the visual does not show it");
    return S_OK;
}

METHOD(HRESULT, visual_SetContent, (IDCompositionVisual *, iface), (IUnknown *, object))
{
    struct visual *visual = from_iface(iface);
    struct content content = {0};
    const HRESULT hr = object ? identify_content(visual, object, &content) : S_OK;

    if (FAILED(hr))
        return hr;
    if (object)
        IUnknown_AddRef(object);
    scene_lock();
    const struct content old = visual->content;
    visual->content = content;
    scene_unlock();
    release_content(old);
    return S_OK;
}

/* The list pointer that points to `child`; for NULL, the one at the end of the list. */
static struct visual **link_to(struct visual *parent, const struct visual *child)
{
    struct visual **link = &parent->children;

    while (*link != child)
        link = &(*link)->next;
    return link;
}

static HRESULT add_child(struct visual *parent, struct visual *child, bool above, struct visual *sibling)
{
    const struct visual *ancestor = child->children ? parent->parent : NULL;

    while (ancestor && ancestor != child)
        ancestor = ancestor->parent;
    if (child->parent || child->is_root || child == parent || ancestor)
        return refuse(E_INVALIDARG, "the visual is already in a tree, or would contain itself");
    if (sibling && sibling->parent != parent)
        return refuse(E_INVALIDARG, "the reference visual is not a child of this one");

    /* With no reference visual, `above` puts the child behind all the others, as Microsoft documents. */
    struct visual **link = !above ? link_to(parent, sibling) : sibling ? &sibling->next : &parent->children;
    object_add_ref(&child->object);
    child->parent = parent;
    child->next = *link;
    *link = child;
    return S_OK;
}

METHOD(HRESULT, visual_AddVisual, (IDCompositionVisual *, iface), (IDCompositionVisual *, child),
       (BOOL, above), (IDCompositionVisual *, sibling))
{
    if (!visual_from(child) || (sibling && !visual_from(sibling)))
        return refuse(E_INVALIDARG, "the child or the reference is not a visual");

    scene_lock();
    const HRESULT hr = add_child(from_iface(iface), visual_from(child), above, visual_from(sibling));
    scene_unlock();
    return hr;
}

METHOD(HRESULT, visual_RemoveVisual, (IDCompositionVisual *, iface), (IDCompositionVisual *, child_iface))
{
    struct visual *visual = from_iface(iface);
    struct visual *child = visual_from(child_iface);

    scene_lock();
    const bool found = child && child->parent == visual;
    if (found) {
        *link_to(visual, child) = child->next;
        child->parent = child->next = NULL;
    }
    scene_unlock();
    if (!found)
        return refuse(E_INVALIDARG, "that is not a child of this visual");
    object_release(&child->object);
    return S_OK;
}

/* Removes the first child. If it is about to be destroyed, its own children move up to `visual`, so that
 * destroying a deep tree does not recurse. */
static struct visual *take_child(struct visual *visual)
{
    scene_lock();
    struct visual *child = visual->children;
    if (child) {
        visual->children = child->next;
        child->parent = child->next = NULL;
    }
    while (child && child->object.refs == 1 && child->children) {
        struct visual *orphan = child->children;

        child->children = orphan->next;
        orphan->parent = visual;
        orphan->next = visual->children;
        visual->children = orphan;
    }
    scene_unlock();
    return child;
}

static void remove_children(struct visual *visual)
{
    for (struct visual *child; (child = take_child(visual));)
        object_release(&child->object);
}

METHOD(HRESULT, visual_RemoveAllVisuals, (IDCompositionVisual *, iface))
{
    remove_children(from_iface(iface));
    return S_OK;
}

METHOD(HRESULT, visual_SetCompositeMode, (IDCompositionVisual *, iface), (UINT, mode))
{
    if (!mode || mode == MODE_INHERIT)
        return S_OK;
    return mode <= 2 ? refuse(E_NOTIMPL, "only source-over blending is supported")
                     : refuse(E_INVALIDARG, "the mode %u is unknown", mode);
}

METHOD(HRESULT, visual_EnableHeatMap, (IDCompositionVisual *, iface), (const DXGI_RGBA *, color))
{
    log_warn("the heat map is not drawn");
    return S_OK;
}

METHOD(HRESULT, visual_EnableRedrawRegions, (IDCompositionVisual *, iface))
{
    log_warn("redraw regions are not drawn");
    return S_OK;
}

METHOD(HRESULT, visual_DisableDebugView, (IDCompositionVisual *, iface))
{
    return S_OK;
}

/* Visuals are always drawn in the tree's order. */
METHOD(HRESULT, visual_SetDepthMode, (IDCompositionVisual *, iface), (UINT, mode))
{
    if (mode == DEPTH_MODE_SPATIAL || mode == DEPTH_MODE_SORTED)
        return refuse(E_NOTIMPL, "visuals are not sorted by depth");
    return !mode || mode == MODE_INHERIT ? S_OK : refuse(E_INVALIDARG, "the mode %u is unknown", mode);
}

/* Without perspective or sorting by depth, it moves nothing on the screen. */
METHOD(HRESULT, visual_SetOffsetZ, (IDCompositionVisual *, iface), (float, offset))
{
    return isfinite(offset) ? S_OK : refuse(E_INVALIDARG, "the value is not finite");
}

METHOD(HRESULT, visual_SetOpacity, (IDCompositionVisual *, iface), (float, opacity))
{
    return set_number(&from_iface(iface)->opacity, opacity);
}

/* The content lies in the plane z = 0, so the third row and column drop out. Chromium aborts if this fails,
 * so perspective is accepted and approximated by the affine transform that matches it at the visual's origin.
 */
METHOD(HRESULT, visual_SetTransform3D, (IDCompositionVisual *, iface), (const struct dcomp_matrix4 *, value))
{
    bool finite = value;

    for (unsigned i = 0; finite && i < 16; i++)
        finite = isfinite(value->rows[i / 4][i % 4]);
    if (!finite)
        return refuse(E_INVALIDARG, "the matrix is NULL or not finite");
    if (value->rows[0][3] != 0 || value->rows[1][3] != 0)
        log_warn("perspective is approximated by an affine transform");
    return set_transform(from_iface(iface), NULL, matrix_flatten(value->rows));
}

METHOD(HRESULT, visual_SetVisible, (IDCompositionVisual *, iface), (BOOL, visible))
{
    scene_lock();
    from_iface(iface)->hidden = !visible;
    scene_unlock();
    return S_OK;
}

static const struct IDCompositionVisualVtbl visual_vtbl = {
    COM_UNKNOWN_METHODS(visual),
    .AnimateOffsetX = visual_Animate,
    .SetOffsetX = visual_SetOffsetX,
    .AnimateOffsetY = visual_Animate,
    .SetOffsetY = visual_SetOffsetY,
    .SetTransformObject = visual_SetTransformObject,
    .SetTransform = visual_SetTransform,
    .SetTransformParent = visual_SetTransformParent,
    .SetEffect = visual_SetEffect,
    .SetBitmapInterpolationMode = visual_SetBitmapInterpolationMode,
    .SetBorderMode = visual_SetHint,
    .SetClipObject = visual_SetClipObject,
    .SetClip = visual_SetClip,
    .SetContent = visual_SetContent,
    .AddVisual = visual_AddVisual,
    .RemoveVisual = visual_RemoveVisual,
    .RemoveAllVisuals = visual_RemoveAllVisuals,
    .SetCompositeMode = visual_SetCompositeMode,
    .SetOpacityMode = visual_SetHint,
    .SetBackFaceVisibility = visual_SetHint,
    .EnableHeatMap = visual_EnableHeatMap,
    .DisableHeatMap = visual_DisableDebugView,
    .EnableRedrawRegions = visual_EnableRedrawRegions,
    .DisableRedrawRegions = visual_DisableDebugView,
    .SetDepthMode = visual_SetDepthMode,
    .AnimateOffsetZ = visual_Animate,
    .SetOffsetZ = visual_SetOffsetZ,
    .AnimateOpacity = visual_Animate,
    .SetOpacity = visual_SetOpacity,
    .SetTransform3DObject = visual_SetTransformObject,
    .SetTransform3D = visual_SetTransform3D,
    .SetVisible = visual_SetVisible,
};

static void visual_destroy(struct object *object)
{
    struct visual *visual = CONTAINER_OF(object, struct visual, object);

    remove_children(visual);
    release_content(visual->content);
    com_release(visual->effect);
    com_release(visual->transform);
    com_release(visual->clip);
    free(visual);
}

static const struct interface_entry visual_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionVisual, struct visual, iface),
    INTERFACE_ENTRY(IID_IDCompositionVisual2, struct visual, iface),
    INTERFACE_ENTRY(IID_IDCompositionVisualDebug, struct visual, iface),
    INTERFACE_ENTRY(IID_IDCompositionVisual3, struct visual, iface),
    {0},
};

static const struct object_class visual_class = {
    .name = "visual", .interfaces = visual_interfaces, .destroy = visual_destroy};

HRESULT visual_create(struct object *device, IDCompositionVisual **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;

    struct visual *visual = calloc(1, sizeof(*visual));
    if (!visual)
        return refuse(E_OUTOFMEMORY, "no memory for a visual");
    visual->iface.lpVtbl = &visual_vtbl;
    visual->matrix = MATRIX_IDENTITY;
    visual->box = no_clip;
    visual->opacity = 1;
    visual->interpolation = MODE_INHERIT;
    object_init(&visual->object, &visual_class, device);
    *out = &visual->iface;
    return S_OK;
}

struct visual *visual_from(IDCompositionVisual *iface)
{
    return iface && iface->lpVtbl == &visual_vtbl ? from_iface(iface) : NULL;
}
