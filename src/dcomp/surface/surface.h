/* Drawing surfaces: IDCompositionSurface and IDCompositionVirtualSurface. */
#pragma once

#include "dcomp/common/interfaces.h"
#include "dcomp/surface/tiles.h"

struct surface_desc {
    UINT width, height;
    DXGI_FORMAT format;
    DXGI_ALPHA_MODE alpha;
    bool is_virtual;
};

/* `renderer` is NULL for a composition device that was made without one, and that is refused. */
HRESULT surface_create(struct object *device, struct renderer *renderer, struct surface_desc desc,
                       IDCompositionSurface **out);
/* The object behind the program's pointer, if that is a drawing surface; else NULL. */
struct object *surface_object(IUnknown *unknown);
/* What the surface shows since its last commit. It needs the scene's lock. */
struct pieces surface_pieces(const struct object *surface);

/* The first step of Commit: publishes the device's changed surfaces. Without the scene's lock. */
HRESULT surface_commit(const struct object *device);
