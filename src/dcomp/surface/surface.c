/* BeginDraw hands out a scratch texture, as Windows hands out a part of an atlas. EndDraw copies the update
 * rectangle from it to the tiles, and Commit publishes those. */
#include "dcomp/surface/surface.h"

#include <stdlib.h>

#include "base/log.h"
#include "dcomp/common/scene.h"
#include "dcomp/surface/direct2d.h"

#define MAX_SIZE D3D11_REQ_TEXTURE2D_U_OR_V_DIMENSION
#define MAX_VIRTUAL_SIZE 16777216
#define VIRTUAL_TILE_SIZE 1024

/* One BeginDraw, until its EndDraw. */
struct update {
    ID3D11Texture2D *scratch; /* NULL: there is none */
    IUnknown *direct2d;       /* the device context, if the program asked for one */
    RECT rect;
    POINT offset; /* of that rectangle in the scratch texture */
    bool suspended;
};

struct surface {
    IDCompositionSurface iface;
    struct object object; /* its parent is the device */
    bool is_virtual;

    /* Under the renderer's lock */
    RECT bounds;
    struct tiles tiles;
    struct update update;

    /* Under the scene's lock */
    struct pieces pieces;
    bool changed; /* it is in the list below, for the next commit */
    struct surface *next_changed;
};

static struct surface *changed_surfaces;

static struct surface *from_iface(IDCompositionSurface *iface)
{
    return CONTAINER_OF(iface, struct surface, iface);
}

static struct surface *lock(IDCompositionSurface *iface)
{
    AcquireSRWLockExclusive(&from_iface(iface)->tiles.renderer->lock);
    return from_iface(iface);
}

static HRESULT unlock(IDCompositionSurface *iface, HRESULT hr)
{
    ReleaseSRWLockExclusive(&from_iface(iface)->tiles.renderer->lock);
    return hr;
}

static void note_change(struct surface *surface)
{
    scene_lock();
    if (!surface->changed) {
        surface->changed = true;
        surface->next_changed = changed_surfaces;
        changed_surfaces = surface;
    }
    scene_unlock();
}

static bool contains(const RECT *outer, const RECT *inner)
{
    return inner->left >= outer->left && inner->top >= outer->top && inner->right <= outer->right &&
           inner->bottom <= outer->bottom;
}

static HRESULT check_update(const struct surface *surface, RECT rect)
{
    if (surface->update.scratch || surface->tiles.renderer->drawing)
        return refuse(DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED, "an earlier BeginDraw has had no EndDraw");
    if (IsRectEmpty(&rect) || !contains(&surface->bounds, &rect) || rect.right - rect.left > MAX_SIZE ||
        rect.bottom - rect.top > MAX_SIZE)
        return refuse(E_INVALIDARG,
                      "(%ld, %ld)-(%ld, %ld) is empty, outside the surface or larger than a texture",
                      rect.left, rect.top, rect.right, rect.bottom);
    if (!surface->is_virtual && !EqualRect(&rect, &surface->bounds) &&
        !RectInRegion(surface->tiles.drawn, &surface->bounds))
        return refuse(E_INVALIDARG, "the first update must cover the whole surface");
    return S_OK;
}

/* Gives the failure of Direct2D's drawing, if it had one. */
static HRESULT end_direct2d(struct update *update)
{
    IUnknown *context = update->direct2d;

    update->direct2d = NULL;
    return context ? direct2d_end(context) : S_OK;
}

static void drop_update(struct surface *surface)
{
    struct renderer *renderer = surface->tiles.renderer;

    end_direct2d(&surface->update);
    renderer_return_scratch(renderer, surface->update.scratch);
    if (!surface->update.suspended)
        renderer->drawing = false;
    surface->update = (struct update){0};
}

static HRESULT query_update(struct surface *surface, REFIID iid, void **out)
{
    struct update *update = &surface->update;
    IUnknown *direct2d = surface->tiles.renderer->direct2d;

    if (SUCCEEDED(ID3D11Texture2D_QueryInterface(update->scratch, iid, out)))
        return S_OK;

    const HRESULT hr =
        direct2d ? direct2d_begin(direct2d, update->scratch, surface->tiles.alpha, &update->direct2d) : S_OK;
    if (FAILED(hr) || (direct2d && SUCCEEDED(IUnknown_QueryInterface(update->direct2d, iid, out))))
        return hr;
    return refuse(E_INVALIDARG, "the rendering device has no interface %08lx to draw with", iid->Data1);
}

static HRESULT begin_draw(struct surface *surface, const RECT *part, REFIID iid, void **out, POINT *offset)
{
    struct tiles *tiles = &surface->tiles;
    const RECT rect = part ? *part : surface->bounds;
    HRESULT hr = check_update(surface, rect);

    if (FAILED(hr))
        return hr;

    /* Chromium wraps the texture in an EGL surface of the whole size, even for a partial update. */
    const RECT covered = surface->is_virtual ? rect : surface->bounds;
    const SIZE size = {covered.right - covered.left, covered.bottom - covered.top};
    const bool for_gdi = IsEqualIID(iid, &IID_IDXGISurface1) && tiles->format == DXGI_FORMAT_B8G8R8A8_UNORM;
    struct update update = {.rect = rect, .offset = {rect.left - covered.left, rect.top - covered.top}};
    hr = tiles_reserve(tiles, rect);
    if (SUCCEEDED(hr))
        hr = renderer_take_scratch(tiles->renderer, size, tiles->format, for_gdi, &update.scratch);
    if (FAILED(hr))
        return hr;

    surface->update = update;
    tiles->renderer->drawing = true;
    hr = query_update(surface, iid, out);
    if (FAILED(hr))
        drop_update(surface);
    else
        *offset = update.offset;
    return hr;
}

#define refuse_idle() refuse(DCOMPOSITION_ERROR_SURFACE_NOT_BEING_RENDERED, "there has been no BeginDraw")

static HRESULT end_draw(struct surface *surface)
{
    struct update *update = &surface->update;
    RECT rect;

    if (!update->scratch)
        return refuse_idle();

    HRESULT hr = end_direct2d(update);
    if (SUCCEEDED(hr) &&
        IntersectRect(&rect, &update->rect, &surface->bounds)) /* Resize may have come between */
        hr = tiles_write(&surface->tiles, rect, update->scratch, update->offset);
    drop_update(surface);
    note_change(surface);
    return hr;
}

static HRESULT suspend(struct surface *surface, bool suspended)
{
    struct renderer *renderer = surface->tiles.renderer;

    if (!surface->update.scratch)
        return refuse_idle();
    if (suspended ? surface->update.suspended : renderer->drawing)
        return refuse(DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED, "%s",
                      suspended ? "the drawing is already suspended" : "a surface is already being drawn");
    surface->update.suspended = suspended;
    renderer->drawing = !suspended;
    return S_OK;
}

static HRESULT scroll(struct surface *surface, const RECT *area, const RECT *clip, int x, int y)
{
    RECT rect = area ? *area : surface->bounds;

    if (surface->update.scratch)
        return refuse(DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED, "the surface is being drawn");
    if (!contains(&surface->bounds, &rect))
        return refuse(E_INVALIDARG, "the rectangle to scroll is outside the surface");

    const POINT offset = {CLAMP(x, -MAX_VIRTUAL_SIZE, MAX_VIRTUAL_SIZE),
                          CLAMP(y, -MAX_VIRTUAL_SIZE, MAX_VIRTUAL_SIZE)};
    OffsetRect(&rect, offset.x, offset.y);
    if (!IntersectRect(&rect, &rect, &surface->bounds) || (clip && !IntersectRect(&rect, &rect, clip)))
        return S_OK;
    note_change(surface);
    return tiles_scroll(&surface->tiles, rect, offset);
}

static HRESULT trim(struct surface *surface, const RECT *rects, UINT count)
{
    note_change(surface);
    return tiles_trim(&surface->tiles, rects, count);
}

COM_UNKNOWN(surface, IDCompositionSurface, from_iface)

METHOD(HRESULT, surface_BeginDraw, (IDCompositionSurface *, iface), (const RECT *, rect), (REFIID, iid),
       (void **, out), (POINT *, offset))
{
    if (out)
        *out = NULL;
    if (!iid || !out || !offset)
        return refuse(E_INVALIDARG, "the interface ID or an out pointer is NULL");
    return unlock(iface, begin_draw(lock(iface), rect, iid, out, offset));
}

METHOD(HRESULT, surface_EndDraw, (IDCompositionSurface *, iface))
{
    return unlock(iface, end_draw(lock(iface)));
}

METHOD(HRESULT, surface_SuspendDraw, (IDCompositionSurface *, iface))
{
    return unlock(iface, suspend(lock(iface), true));
}

METHOD(HRESULT, surface_ResumeDraw, (IDCompositionSurface *, iface))
{
    return unlock(iface, suspend(lock(iface), false));
}

METHOD(HRESULT, surface_Scroll, (IDCompositionSurface *, iface), (const RECT *, rect), (const RECT *, clip),
       (int, x), (int, y))
{
    return unlock(iface, scroll(lock(iface), rect, clip, x, y));
}

METHOD(HRESULT, surface_Resize, (IDCompositionSurface *, iface), (UINT, width), (UINT, height))
{
    if (width > MAX_VIRTUAL_SIZE || height > MAX_VIRTUAL_SIZE)
        return refuse(E_INVALIDARG, "the size is %ux%u; a side is at most %u", width, height,
                      MAX_VIRTUAL_SIZE);

    struct surface *surface = lock(iface);
    surface->bounds = (RECT){0, 0, (LONG)width, (LONG)height};
    return unlock(iface, trim(surface, &surface->bounds, 1));
}

METHOD(HRESULT, surface_Trim, (IDCompositionSurface *, iface), (const RECT *, rects), (UINT, count))
{
    if (count && !rects)
        return refuse(E_INVALIDARG, "the rectangles are NULL");
    return unlock(iface, trim(lock(iface), rects, count));
}

static const struct IDCompositionSurfaceVtbl surface_vtbl = {
    COM_UNKNOWN_METHODS(surface), surface_BeginDraw, surface_EndDraw, surface_SuspendDraw,
    surface_ResumeDraw,           surface_Scroll,    surface_Resize,  surface_Trim,
};

static bool surface_hides(const struct object *object, REFIID iid)
{
    return IsEqualIID(iid, &IID_IDCompositionVirtualSurface) &&
           !CONTAINER_OF(object, struct surface, object)->is_virtual;
}

static void surface_destroy(struct object *object)
{
    struct surface *surface = CONTAINER_OF(object, struct surface, object);
    struct surface **link = &changed_surfaces;

    scene_lock();
    while (*link && *link != surface)
        link = &(*link)->next_changed;
    if (*link)
        *link = surface->next_changed;
    scene_unlock();

    if (lock(&surface->iface)->update.scratch)
        drop_update(surface);
    tiles_destroy(&surface->tiles);
    unlock(&surface->iface, S_OK);
    pieces_free(surface->pieces);
    object_release(&surface->tiles.renderer->object);
    free(surface);
}

static const struct interface_entry surface_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionSurface, struct surface, iface),
    INTERFACE_ENTRY(IID_IDCompositionVirtualSurface, struct surface, iface),
    {0},
};

static const struct object_class surface_class = {.name = "drawing surface",
                                                  .interfaces = surface_interfaces,
                                                  .hides = surface_hides,
                                                  .destroy = surface_destroy};

static HRESULT check_desc(struct surface_desc desc)
{
    const UINT least = !desc.is_virtual;
    const UINT most = desc.is_virtual ? MAX_VIRTUAL_SIZE : MAX_SIZE;

    if (MIN(desc.width, desc.height) < least || MAX(desc.width, desc.height) > most)
        return refuse(E_INVALIDARG, "the size is %ux%u; a side is %u to %u", desc.width, desc.height, least,
                      most);
    if (desc.format != DXGI_FORMAT_B8G8R8A8_UNORM && desc.format != DXGI_FORMAT_R8G8B8A8_UNORM &&
        desc.format != DXGI_FORMAT_R16G16B16A16_FLOAT)
        return refuse(E_INVALIDARG, "the format is %u, not BGRA8, RGBA8 or FP16", desc.format);
    if (desc.alpha == DXGI_ALPHA_MODE_STRAIGHT || (UINT)desc.alpha > DXGI_ALPHA_MODE_IGNORE)
        return refuse(E_INVALIDARG, "a surface cannot have the alpha mode %u", desc.alpha);
    return S_OK;
}

HRESULT surface_create(struct object *device, struct renderer *renderer, struct surface_desc desc,
                       IDCompositionSurface **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    if (!renderer)
        return refuse(E_UNEXPECTED, "the composition device has no Direct3D 11 or Direct2D rendering device");

    HRESULT hr = check_desc(desc);
    struct surface *surface = SUCCEEDED(hr) ? malloc(sizeof(*surface)) : NULL;
    if (!surface)
        return FAILED(hr) ? hr : refuse(E_OUTOFMEMORY, "no memory for a surface");

    const SIZE size = {(LONG)desc.width, (LONG)desc.height};
    *surface = (struct surface){
        .iface = {&surface_vtbl},
        .is_virtual = desc.is_virtual,
        .bounds = {0, 0, size.cx, size.cy},
        .tiles = {.renderer = renderer,
                  .format = desc.format,
                  .alpha = desc.alpha,
                  .step = desc.is_virtual ? (SIZE){VIRTUAL_TILE_SIZE, VIRTUAL_TILE_SIZE} : size,
                  .drawn = CreateRectRgn(0, 0, 0, 0)},
    };
    object_init(&surface->object, &surface_class, device);
    object_add_ref(&renderer->object);
    if (!surface->tiles.drawn)
        hr = refuse(E_OUTOFMEMORY, "no memory for the surface's region");
    else if (!desc.is_virtual)
        hr = unlock(&surface->iface, tiles_reserve(&lock(&surface->iface)->tiles, surface->bounds));
    if (FAILED(hr))
        object_release(&surface->object);
    else
        *out = &surface->iface;
    return hr;
}

struct object *surface_object(IUnknown *unknown)
{
    return (const void *)unknown->lpVtbl == &surface_vtbl
               ? &from_iface((IDCompositionSurface *)unknown)->object
               : NULL;
}

struct pieces surface_pieces(const struct object *surface)
{
    return CONTAINER_OF(surface, struct surface, object)->pieces;
}

/* Takes one of the device's surfaces off the list, with a reference. */
static struct surface *take_changed(const struct object *device)
{
    struct surface **link = &changed_surfaces;

    scene_lock();
    while (*link && ((*link)->object.parent != device || !object_try_add_ref(&(*link)->object)))
        link = &(*link)->next_changed;
    struct surface *surface = *link;
    if (surface) {
        *link = surface->next_changed;
        surface->changed = false;
    }
    scene_unlock();
    return surface;
}

static HRESULT publish(struct surface *surface)
{
    struct pieces pieces;
    const HRESULT hr = tiles_publish(&surface->tiles, &pieces);

    if (SUCCEEDED(hr)) {
        scene_lock();
        const struct pieces old = surface->pieces;
        surface->pieces = pieces;
        scene_unlock();
        pieces = old;
    }
    pieces_free(pieces);
    return hr;
}

HRESULT surface_commit(const struct object *device)
{
    HRESULT result = S_OK;

    for (struct surface *surface; (surface = take_changed(device));) {
        const HRESULT hr = unlock(&surface->iface, publish(lock(&surface->iface)));

        object_release(&surface->object);
        result = FAILED(result) ? result : hr;
    }
    return result;
}
