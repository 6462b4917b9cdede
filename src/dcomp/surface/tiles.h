/* The pixels of a drawing surface. They lie in a grid of tiles, each of them buffer 0 of a composition swap
 * chain. A tile exists only where something is drawn, so a virtual surface can be of any size. */
#pragma once

#include "dcomp/surface/renderer.h"
#include "present/frame/composition_link.h"

struct tiles {
    struct renderer *renderer;
    DXGI_FORMAT format;
    DXGI_ALPHA_MODE alpha;
    SIZE step;  /* of the grid */
    HRGN drawn; /* the rest of the surface is transparent */
    struct tile *list;
};

/* A drawn rectangle of one tile. */
struct piece {
    ICompositionContent *chain; /* referenced */
    RECT part;                  /* in the tile */
    POINT position;             /* in the surface */
};

struct pieces {
    struct piece *items;
    size_t count;
};

/* All of these need the renderer's lock, and must not have the scene's. Rectangles are in the surface. */
void tiles_destroy(struct tiles *tiles);
/* Makes the tiles that a write to the rectangle will need. */
HRESULT tiles_reserve(struct tiles *tiles, RECT rect);
/* Copies to the rectangle from `texture`, where its corner is at `corner`. */
HRESULT tiles_write(struct tiles *tiles, RECT rect, ID3D11Texture2D *texture, POINT corner);
/* Fills the rectangle with what is at `offset` before it. */
HRESULT tiles_scroll(struct tiles *tiles, RECT rect, POINT offset);
/* Forgets all that is outside the rectangles. */
HRESULT tiles_trim(struct tiles *tiles, const RECT *rects, UINT count);
/* Makes what has been written the last frame of each swap chain, and lists what there is to show. */
HRESULT tiles_publish(struct tiles *tiles, struct pieces *out);

void pieces_free(struct pieces pieces);
