#include "dcomp/surface/tiles.h"

#include <stdlib.h>

#include "base/log.h"
#include "dcomp/common/scene.h"

/* A tile is only as large as what is drawn in it, and grows by this much. */
#define GROWTH 128

struct tile {
    RECT area; /* in the surface */
    ICompositionContent *chain;
    ID3D11Resource *buffer;
    bool changed; /* since it was last published */
    struct tile *next;
};

static void release_tile(struct tile *tile)
{
    com_release(tile->buffer);
    com_release(tile->chain);
}

static void remove_tile(struct tile **link)
{
    struct tile *tile = *link;

    *link = tile->next;
    release_tile(tile);
    free(tile);
}

void tiles_destroy(struct tiles *tiles)
{
    while (tiles->list)
        remove_tile(&tiles->list);
    if (tiles->drawn)
        DeleteObject(tiles->drawn);
}

/* Copies a rectangle of the surface between two textures, whose corners lie at those points of the surface.
 */
static void copy(const struct tiles *tiles, RECT rect, void *to, POINT to_origin, void *from,
                 POINT from_origin)
{
    const D3D11_BOX box = {rect.left - from_origin.x,  rect.top - from_origin.y,    0,
                           rect.right - from_origin.x, rect.bottom - from_origin.y, 1};

    ID3D11DeviceContext_CopySubresourceRegion(tiles->renderer->context, to, 0, rect.left - to_origin.x,
                                              rect.top - to_origin.y, 0, from, 0, &box);
}

static POINT corner_of(RECT rect)
{
    return (POINT){rect.left, rect.top};
}

static HRESULT create_chain(const struct tiles *tiles, struct tile *tile)
{
    const struct renderer *renderer = tiles->renderer;
    const DXGI_SWAP_CHAIN_DESC1 desc = {.Width = tile->area.right - tile->area.left,
                                        .Height = tile->area.bottom - tile->area.top,
                                        .Format = tiles->format,
                                        .SampleDesc = {1, 0},
                                        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                        .BufferCount = 2,
                                        /* vkdxgi then leaves buffer 0 as it is from frame to frame. */
                                        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
                                        .AlphaMode = tiles->alpha};
    IDXGISwapChain1 *chain = NULL;
    HRESULT hr = IDXGIFactory2_CreateSwapChainForComposition(renderer->factory, (IUnknown *)renderer->device,
                                                             &desc, NULL, &chain);

    if (SUCCEEDED(hr))
        hr = IDXGISwapChain1_QueryInterface(chain, &IID_ICompositionContent, (void **)&tile->chain);
    if (SUCCEEDED(hr))
        hr = IDXGISwapChain1_GetBuffer(chain, 0, &IID_ID3D11Resource, (void **)&tile->buffer);
    com_release(chain);
    if (SUCCEEDED(hr))
        return S_OK;
    release_tile(tile);
    return refuse(hr, "no %ux%u composition swap chain could be made for the surface", desc.Width,
                  desc.Height);
}

static LONG extent(LONG needed, LONG step)
{
    return MIN((needed + GROWTH - 1) / GROWTH * GROWTH, step);
}

/* Makes or grows the tile at that point of the grid, until it holds its part of `rect`. */
static HRESULT reserve_tile(struct tiles *tiles, POINT origin, RECT rect)
{
    struct tile *tile = tiles->list;
    struct tile larger = {.area = {origin.x, origin.y,
                                   origin.x + extent(rect.right - origin.x, tiles->step.cx),
                                   origin.y + extent(rect.bottom - origin.y, tiles->step.cy)},
                          .changed = true};

    while (tile && (tile->area.left != origin.x || tile->area.top != origin.y))
        tile = tile->next;
    if (tile) {
        UnionRect(&larger.area, &larger.area, &tile->area);
        if (EqualRect(&larger.area, &tile->area))
            return S_OK;
    }

    const HRESULT hr = create_chain(tiles, &larger);
    if (FAILED(hr))
        return hr;
    if (tile) {
        copy(tiles, tile->area, larger.buffer, origin, tile->buffer, origin);
        release_tile(tile);
        larger.next = tile->next;
    } else if ((tile = malloc(sizeof(*tile)))) {
        larger.next = tiles->list;
        tiles->list = tile;
    } else {
        release_tile(&larger);
        return refuse(E_OUTOFMEMORY, "no memory for a tile of the surface");
    }
    *tile = larger;
    return S_OK;
}

HRESULT tiles_reserve(struct tiles *tiles, RECT rect)
{
    const SIZE step = tiles->step;
    HRESULT hr = S_OK;

    for (LONG y = rect.top / step.cy * step.cy; y < rect.bottom && SUCCEEDED(hr); y += step.cy) {
        for (LONG x = rect.left / step.cx * step.cx; x < rect.right && SUCCEEDED(hr); x += step.cx)
            hr = reserve_tile(tiles, (POINT){x, y}, rect);
    }
    return hr;
}

/* `result` becomes `region` combined with the rectangle. */
static HRESULT combine(HRGN result, HRGN region, RECT rect, int mode)
{
    HRGN other = CreateRectRgnIndirect(&rect);
    const bool done = other && CombineRgn(result, region, other, mode) != ERROR;

    if (other)
        DeleteObject(other);
    return done ? S_OK : refuse(E_OUTOFMEMORY, "no memory for the surface's region");
}

HRESULT tiles_write(struct tiles *tiles, RECT rect, ID3D11Texture2D *texture, POINT corner)
{
    const POINT origin = {rect.left - corner.x, rect.top - corner.y};
    const HRESULT hr = tiles_reserve(tiles, rect);
    RECT part;

    if (FAILED(hr))
        return hr;
    for (struct tile *tile = tiles->list; tile; tile = tile->next) {
        if (IntersectRect(&part, &rect, &tile->area)) {
            copy(tiles, part, tile->buffer, corner_of(tile->area), texture, origin);
            tile->changed = true;
        }
    }
    return combine(tiles->drawn, tiles->drawn, rect, RGN_OR);
}

/* The drawn rectangles within `rect`, to be freed; NULL if memory runs out. */
static RGNDATA *drawn_within(const struct tiles *tiles, RECT rect)
{
    HRGN region = CreateRectRgn(0, 0, 0, 0);
    const DWORD size = region && SUCCEEDED(combine(region, tiles->drawn, rect, RGN_AND))
                           ? GetRegionData(region, 0, NULL)
                           : 0;
    RGNDATA *data = size ? calloc(1, MAX(size, sizeof(*data))) : NULL;

    if (data)
        GetRegionData(region, size, data);
    if (region)
        DeleteObject(region);
    return data;
}

static const RECT *rects_of(const RGNDATA *data)
{
    return (const RECT *)(const void *)data->Buffer;
}

static RECT moved(RECT rect, LONG x, LONG y)
{
    return (RECT){rect.left + x, rect.top + y, rect.right + x, rect.bottom + y};
}

/* Source and destination overlap, so the pixels go by way of a scratch texture. */
static HRESULT move_rects(struct tiles *tiles, const RGNDATA *source, POINT offset)
{
    const RECT bounds = source->rdh.rcBound;
    const SIZE size = {bounds.right - bounds.left, bounds.bottom - bounds.top};
    ID3D11Texture2D *scratch;
    HRESULT hr = renderer_take_scratch(tiles->renderer, size, tiles->format, false, &scratch);
    RECT part;

    if (FAILED(hr))
        return hr;
    for (const struct tile *tile = tiles->list; tile; tile = tile->next) {
        if (IntersectRect(&part, &bounds, &tile->area))
            copy(tiles, part, scratch, corner_of(bounds), tile->buffer, corner_of(tile->area));
    }
    for (DWORD i = 0; i < source->rdh.nCount && SUCCEEDED(hr); i++) {
        part = rects_of(source)[i];
        hr = tiles_write(tiles, moved(part, offset.x, offset.y), scratch,
                         (POINT){part.left - bounds.left, part.top - bounds.top});
    }
    renderer_return_scratch(tiles->renderer, scratch);
    return hr;
}

HRESULT tiles_scroll(struct tiles *tiles, RECT rect, POINT offset)
{
    RGNDATA *source = drawn_within(tiles, moved(rect, -offset.x, -offset.y));
    HRESULT hr = source ? combine(tiles->drawn, tiles->drawn, rect, RGN_DIFF)
                        : refuse(E_OUTOFMEMORY, "no memory to scroll the surface");

    if (SUCCEEDED(hr) && source->rdh.nCount)
        hr = move_rects(tiles, source, offset);
    free(source);
    return hr;
}

HRESULT tiles_trim(struct tiles *tiles, const RECT *rects, UINT count)
{
    HRGN kept = CreateRectRgn(0, 0, 0, 0);
    HRESULT hr = kept ? S_OK : refuse(E_OUTOFMEMORY, "no memory to trim the surface");

    for (UINT i = 0; i < count && SUCCEEDED(hr); i++)
        hr = IsRectEmpty(&rects[i]) ? S_OK : combine(kept, kept, rects[i], RGN_OR);
    if (SUCCEEDED(hr))
        CombineRgn(tiles->drawn, tiles->drawn, kept, RGN_AND);
    if (kept)
        DeleteObject(kept);
    return hr;
}

static HRESULT add_pieces(const struct tiles *tiles, const struct tile *tile, struct pieces *pieces)
{
    RGNDATA *drawn = drawn_within(tiles, tile->area);
    struct piece *items =
        drawn ? realloc(pieces->items, (pieces->count + drawn->rdh.nCount + 1) * sizeof(*items)) : NULL;

    for (DWORD i = 0; items && i < drawn->rdh.nCount; i++) {
        const RECT rect = rects_of(drawn)[i];

        tile->chain->lpVtbl->AddRef(tile->chain);
        items[pieces->count++] =
            (struct piece){tile->chain, moved(rect, -tile->area.left, -tile->area.top), corner_of(rect)};
    }
    free(drawn);
    if (!items)
        return refuse(E_OUTOFMEMORY, "no memory to commit the surface");
    pieces->items = items;
    return S_OK;
}

HRESULT tiles_publish(struct tiles *tiles, struct pieces *out)
{
    HRESULT hr = S_OK;

    *out = (struct pieces){0};
    for (struct tile **link = &tiles->list; *link && SUCCEEDED(hr);) {
        struct tile *tile = *link;

        if (!RectInRegion(tiles->drawn, &tile->area)) {
            remove_tile(link);
            continue;
        }
        if (tile->changed)
            hr = scene_update_chain(tile->chain);
        tile->changed = FAILED(hr);
        if (SUCCEEDED(hr))
            hr = add_pieces(tiles, tile, out);
        link = &tile->next;
    }
    return hr;
}

void pieces_free(struct pieces pieces)
{
    for (size_t i = 0; i < pieces.count; i++)
        com_release(pieces.items[i].chain);
    free(pieces.items);
}
