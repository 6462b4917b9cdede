#include "dcomp/tree/property.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "dcomp/common/scene.h"

#define MAX_GROUP_SIZE 4096

struct property {
    union {
        IDCompositionValues iface;
        IDCompositionMatrixTransform matrix_iface;
        IDCompositionEffectGroup effect_iface;
    };
    struct object object;
    enum property_kind kind;
    float values[DCOMP_MAX_VALUES];
    size_t part_count;
    struct property *parts[]; /* of a group, referenced; none is a group itself */
};

/* The values of each kind, in the order of its interface's methods. */
static const struct {
    const IID *iid;
    float start[DCOMP_MAX_VALUES];
} kinds[] = {
    [PROPERTY_TRANSLATE] = {&IID_IDCompositionTranslateTransform, {0}}, /* x, y */
    [PROPERTY_SCALE] = {&IID_IDCompositionScaleTransform, {1, 1}},      /* x, y, centre */
    [PROPERTY_ROTATE] = {&IID_IDCompositionRotateTransform, {0}},       /* angle, centre */
    [PROPERTY_SKEW] = {&IID_IDCompositionSkewTransform, {0}},           /* two angles, centre */
    [PROPERTY_MATRIX] = {&IID_IDCompositionMatrixTransform, {1, 0, 0, 1}},
    [PROPERTY_GROUP] = {&IID_IDCompositionTransform, {0}},
    [PROPERTY_CLIP] = {&IID_IDCompositionRectangleClip,
                       {-INFINITY, -INFINITY, INFINITY, INFINITY}}, /* then eight radii */
    [PROPERTY_EFFECT_GROUP] = {&IID_IDCompositionEffectGroup, {1}}, /* opacity */
};

static struct property *from_iface(void *iface)
{
    return CONTAINER_OF(iface, struct property, iface);
}

HRESULT refuse_animation(const IUnknown *animation)
{
    return animation ? refuse(E_NOTIMPL, "animations are not supported")
                     : refuse(E_INVALIDARG, "the animation is NULL");
}

HRESULT matrix_import(const DXGI_MATRIX_3X2_F *from, struct matrix *to)
{
    if (!from || !isfinite(from->_11 * 0 + from->_12 * 0 + from->_21 * 0 + from->_22 * 0 + from->_31 * 0 +
                           from->_32 * 0))
        return refuse(E_INVALIDARG, "the matrix is NULL or not finite");
    *to = (struct matrix){from->_11, from->_12, from->_21, from->_22, from->_31, from->_32};
    return S_OK;
}

static HRESULT set_value(struct property *property, unsigned index, float value)
{
    const bool clip = property->kind == PROPERTY_CLIP;

    if (isnan(value) || (isinf(value) && !clip))
        return refuse(E_INVALIDARG, "the value is not finite");
    scene_lock();
    property->values[index] = value;
    scene_unlock();
    return S_OK;
}

COM_UNKNOWN(values, IDCompositionValues, from_iface)

METHOD(HRESULT, values_Animate, (IDCompositionValues *, iface), (IUnknown *, animation))
{
    return refuse_animation(animation);
}

/* clang-format off */
#define EACH_VALUE(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11)
#define SETTER(index)                                                          \
    METHOD(HRESULT, values_Set##index, (IDCompositionValues *, iface), (float, value)) \
    {                                                                          \
        return set_value(from_iface(iface), index, value);                     \
    }
#define ENTRY(index) {values_Animate, values_Set##index},

EACH_VALUE(SETTER)

static const struct IDCompositionValuesVtbl values_vtbl = {COM_UNKNOWN_METHODS(values), {EACH_VALUE(ENTRY)}};
/* clang-format on */

COM_UNKNOWN(matrix, IDCompositionMatrixTransform, from_iface)

METHOD(HRESULT, matrix_SetMatrix, (IDCompositionMatrixTransform *, iface), (const DXGI_MATRIX_3X2_F *, value))
{
    struct matrix matrix;
    const HRESULT hr = matrix_import(value, &matrix);

    if (FAILED(hr))
        return hr;
    scene_lock();
    memcpy(from_iface(iface)->values, &matrix, sizeof(matrix));
    scene_unlock();
    return S_OK;
}

METHOD(HRESULT, matrix_AnimateMatrixElement, (IDCompositionMatrixTransform *, iface), (int, row),
       (int, column), (IUnknown *, animation))
{
    return refuse_animation(animation);
}

METHOD(HRESULT, matrix_SetMatrixElement, (IDCompositionMatrixTransform *, iface), (int, row), (int, column),
       (float, value))
{
    if (row < 0 || row > 2 || column < 0 || column > 1)
        return refuse(E_INVALIDARG, "a 3x2 matrix has no row %d, column %d", row, column);
    return set_value(from_iface(iface), 2 * row + column, value);
}

static const struct IDCompositionMatrixTransformVtbl matrix_vtbl = {
    COM_UNKNOWN_METHODS(matrix),
    matrix_SetMatrix,
    matrix_AnimateMatrixElement,
    matrix_SetMatrixElement,
};

COM_UNKNOWN(effect, IDCompositionEffectGroup, from_iface)

METHOD(HRESULT, effect_AnimateOpacity, (IDCompositionEffectGroup *, iface), (IUnknown *, animation))
{
    return refuse_animation(animation);
}

METHOD(HRESULT, effect_SetOpacity, (IDCompositionEffectGroup *, iface), (float, opacity))
{
    return set_value(from_iface(iface), 0, opacity);
}

METHOD(HRESULT, effect_SetTransform3D, (IDCompositionEffectGroup *, iface), (IUnknown *, transform))
{
    return transform ? refuse(E_NOTIMPL, "an effect group's transform is not supported") : S_OK;
}

static const struct IDCompositionEffectGroupVtbl effect_vtbl = {
    COM_UNKNOWN_METHODS(effect),
    effect_AnimateOpacity,
    effect_SetOpacity,
    effect_SetTransform3D,
};

static bool property_hides(const struct object *object, REFIID iid)
{
    const enum property_kind kind = CONTAINER_OF(object, struct property, object)->kind;

    if (IsEqualIID(iid, kinds[kind].iid))
        return false;
    if (kind == PROPERTY_CLIP)
        return !IsEqualIID(iid, &IID_IDCompositionClip);
    if (kind == PROPERTY_EFFECT_GROUP)
        return !IsEqualIID(iid, &IID_IDCompositionEffect);
    return !IsEqualIID(iid, &IID_IDCompositionTransform) && !IsEqualIID(iid, &IID_IDCompositionTransform3D) &&
           !IsEqualIID(iid, &IID_IDCompositionEffect);
}

static void property_destroy(struct object *object)
{
    struct property *property = CONTAINER_OF(object, struct property, object);

    for (size_t i = 0; i < property->part_count; i++)
        object_release(&property->parts[i]->object);
    free(property);
}

static const struct interface_entry property_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionTranslateTransform, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionScaleTransform, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionRotateTransform, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionSkewTransform, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionMatrixTransform, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionTransform, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionTransform3D, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionEffect, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionEffectGroup, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionRectangleClip, struct property, iface),
    INTERFACE_ENTRY(IID_IDCompositionClip, struct property, iface),
    {0},
};

static const struct object_class property_class = {.name = "transform, clip or effect",
                                                   .interfaces = property_interfaces,
                                                   .hides = property_hides,
                                                   .destroy = property_destroy};

static struct property *allocate(struct object *device, enum property_kind kind, size_t parts)
{
    struct property *property = calloc(1, sizeof(*property) + parts * sizeof(struct property *));

    if (!property)
        return NULL;
    if (kind == PROPERTY_MATRIX)
        property->matrix_iface.lpVtbl = &matrix_vtbl;
    else if (kind == PROPERTY_EFFECT_GROUP)
        property->effect_iface.lpVtbl = &effect_vtbl;
    else
        property->iface.lpVtbl = &values_vtbl;
    property->kind = kind;
    memcpy(property->values, kinds[kind].start, sizeof(property->values));
    object_init(&property->object, &property_class, device);
    return property;
}

HRESULT property_create(struct object *device, enum property_kind kind, void **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");

    struct property *property = allocate(device, kind, 0);
    *out = property ? &property->iface : NULL;
    return property ? S_OK : refuse(E_OUTOFMEMORY, "no memory for a transform, clip or effect");
}

static void add_part(struct property *group, struct property *part)
{
    object_add_ref(&part->object);
    group->parts[group->part_count++] = part;
}

HRESULT property_create_group(struct object *device, IUnknown **parts, UINT count, IUnknown **out)
{
    size_t size = 0;

    if (out)
        *out = NULL;
    if (!out || !parts || !count || count > MAX_GROUP_SIZE)
        return refuse(E_INVALIDARG, "a pointer is NULL, or the count of %u is out of range", count);
    for (UINT i = 0; i < count; i++) {
        if (!property_is_transform(parts[i], device))
            return refuse(E_INVALIDARG, "part %u is not a transform of this device", i);
        size += MAX(from_iface(parts[i])->part_count, 1);
    }

    struct property *group = size <= MAX_GROUP_SIZE ? allocate(device, PROPERTY_GROUP, size) : NULL;
    if (!group)
        return refuse(E_OUTOFMEMORY, "no room for a group of %u transforms", (UINT)size);
    for (UINT i = 0; i < count; i++) {
        struct property *part = from_iface(parts[i]);

        if (part->kind != PROPERTY_GROUP)
            add_part(group, part);
        for (size_t j = 0; j < part->part_count; j++)
            add_part(group, part->parts[j]);
    }
    *out = (IUnknown *)&group->iface;
    return S_OK;
}

static bool is_property(IUnknown *unknown, const struct object *device)
{
    const void *vtbl = unknown ? unknown->lpVtbl : NULL;

    return (vtbl == &values_vtbl || vtbl == &matrix_vtbl || vtbl == &effect_vtbl) &&
           from_iface(unknown)->object.parent == device;
}

bool property_is_transform(IUnknown *unknown, const struct object *device)
{
    return is_property(unknown, device) && from_iface(unknown)->kind <= PROPERTY_GROUP;
}

bool property_is(IUnknown *unknown, enum property_kind kind, const struct object *device)
{
    return is_property(unknown, device) && from_iface(unknown)->kind == kind;
}

static struct matrix own_matrix(const struct property *property)
{
    const float *v = property->values;

    switch (property->kind) {
    case PROPERTY_TRANSLATE:
        return (struct matrix){1, 0, 0, 1, v[0], v[1]};
    case PROPERTY_SCALE:
        return matrix_about((struct matrix){v[0], 0, 0, v[1], 0, 0}, v[2], v[3]);
    case PROPERTY_ROTATE:
        return matrix_about(matrix_rotation(v[0]), v[1], v[2]);
    case PROPERTY_SKEW:
        return matrix_about(matrix_skew(v[0], v[1]), v[2], v[3]);
    case PROPERTY_MATRIX:
        return (struct matrix){v[0], v[1], v[2], v[3], v[4], v[5]};
    default:
        return MATRIX_IDENTITY;
    }
}

struct matrix property_matrix(IUnknown *transform)
{
    const struct property *property = from_iface(transform);
    struct matrix matrix = own_matrix(property);

    for (size_t i = 0; i < property->part_count; i++)
        matrix = matrix_then(matrix, own_matrix(property->parts[i]));
    return matrix;
}

struct clip property_clip(IUnknown *clip)
{
    const float *v = from_iface(clip)->values;

    return (struct clip){{v[0], v[1], v[2], v[3]},
                         {{v[4], v[5]}, {v[6], v[7]}, {v[8], v[9]}, {v[10], v[11]}}};
}

float property_opacity(IUnknown *effect_group)
{
    return from_iface(effect_group)->values[0];
}
