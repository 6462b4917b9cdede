/* A visual: one node of the tree that a target shows. */
#pragma once

#include "base/com.h"
#include "dcomp/geometry.h"
#include "dcomp/interfaces.h"
#include "dcomp/scene.h"

/* All under the scene's lock. */
struct visual {
    IDCompositionVisual iface;
    struct object object; /* its parent is the device */

    float x, y;
    struct matrix matrix;
    struct box box;
    IUnknown *transform, *clip; /* referenced; each stands in for the plain value above */
    struct content content;

    bool is_root;
    struct visual *parent;
    struct visual *children, *next; /* back to front; a parent references its children */

    /* While a tree is flattened: the way from this visual to the window. */
    struct matrix placed;
    struct box placed_clip;
};

HRESULT visual_create(struct object *device, IDCompositionVisual **out);
/* NULL if the program's pointer is not a visual. */
struct visual *visual_from(IDCompositionVisual *iface);
