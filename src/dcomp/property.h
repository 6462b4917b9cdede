/* Transforms and clips: the objects that hold a visual's numbers. */
#pragma once

#include "base/com.h"
#include "dcomp/geometry.h"
#include "dcomp/interfaces.h"

enum property_kind {
    PROPERTY_TRANSLATE,
    PROPERTY_SCALE,
    PROPERTY_ROTATE,
    PROPERTY_SKEW,
    PROPERTY_MATRIX,
    PROPERTY_GROUP,
    PROPERTY_CLIP
};

HRESULT property_create(struct object *device, enum property_kind kind, void **out);
HRESULT property_create_group(struct object *device, IUnknown **parts, UINT count, IUnknown **out);

/* Whether the program's pointer is one of these, made by that device. */
bool property_is_transform(IUnknown *unknown, const struct object *device);
bool property_is_clip(IUnknown *unknown, const struct object *device);

/* These need the scene's lock. */
struct matrix property_matrix(IUnknown *transform);
struct box property_box(IUnknown *clip);

/* Takes a matrix from the program, unless it is NULL or not finite. */
HRESULT matrix_import(const DXGI_MATRIX_3X2_F *from, struct matrix *to);
HRESULT refuse_animation(const IUnknown *animation);
