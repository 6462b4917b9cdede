/* Transforms, clips and effect groups: the objects that a visual takes its numbers from. */
#pragma once

#include "base/com.h"
#include "dcomp/common/geometry.h"
#include "dcomp/common/interfaces.h"

enum property_kind {
    PROPERTY_TRANSLATE,
    PROPERTY_SCALE,
    PROPERTY_ROTATE,
    PROPERTY_SKEW,
    PROPERTY_MATRIX,
    PROPERTY_GROUP,
    PROPERTY_CLIP,
    PROPERTY_EFFECT_GROUP
};

HRESULT property_create(struct object *device, enum property_kind kind, void **out);
HRESULT property_create_group(struct object *device, IUnknown **parts, UINT count, IUnknown **out);

/* Whether the program's pointer is one of these, made by that device. */
bool property_is_transform(IUnknown *unknown, const struct object *device);
bool property_is(IUnknown *unknown, enum property_kind kind, const struct object *device);

/* These need the scene's lock. */
struct matrix property_matrix(IUnknown *transform);
struct clip property_clip(IUnknown *clip);
float property_opacity(IUnknown *effect_group);

/* Takes a matrix from the program, unless it is NULL or not finite. */
HRESULT matrix_import(const DXGI_MATRIX_3X2_F *from, struct matrix *to);
HRESULT refuse_animation(const IUnknown *animation);
