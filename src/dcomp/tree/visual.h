/* A visual: one node of the tree that a target shows. */
#pragma once

#include "base/com.h"
#include "dcomp/common/geometry.h"
#include "dcomp/common/interfaces.h"
#include "dcomp/common/scene.h"

#define MODE_INHERIT 0xffffffff
#define INTERPOLATION_NEAREST 0

/* What a visual shows. At most one of the last three is set; none is for a window's swap chain. */
struct content {
    IUnknown *object;             /* as the program gave it; referenced */
    ICompositionContent *chain;   /* referenced */
    const struct object *surface; /* a drawing surface */
    uint64_t handle;
};

/* A visual's properties combined with those of its ancestors, in the window's client area. */
struct placed {
    struct matrix matrix;
    struct box clip;
    struct composition_corner corners[4];
    float opacity;
    bool nearest;
};

/* All under the scene's lock. */
struct visual {
    IDCompositionVisual iface;
    struct object object; /* its parent is the device */

    float x, y;
    struct matrix matrix;
    struct box box;
    IUnknown *transform, *clip; /* referenced; each replaces the plain value above */
    float opacity;
    IUnknown *effect; /* an effect group, referenced; its opacity multiplies the visual's own */
    bool hidden;
    UINT interpolation;
    struct content content;

    bool is_root;
    struct visual *parent;
    struct visual *children, *next; /* back to front; a parent references its children */

    struct placed placed; /* set during a commit */
};

HRESULT visual_create(struct object *device, IDCompositionVisual **out);
/* NULL if the program's pointer is not a visual. */
struct visual *visual_from(IDCompositionVisual *iface);
