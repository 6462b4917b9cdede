#include "dcomp/device.h"

#include <stdlib.h>

#include "base/log.h"
#include "dcomp/surface/factory.h"
#include "dcomp/surface/surface.h"
#include "dcomp/tree/property.h"
#include "dcomp/clock.h"
#include "dcomp/common/handle.h"
#include "dcomp/tree/target.h"
#include "dcomp/tree/visual.h"
#include "settings/settings.h"

/* The first three interfaces have the same methods in different orders. */
struct device {
    IDCompositionDevice first;
    IDCompositionDesktopDevice desktop;
    IDCompositionDevice3 third;
    IDCompositionDeviceDebug debug;
    struct object object;
    struct renderer *renderer; /* NULL: it makes no drawing surfaces */
};

static HRESULT unsupported(const char *what, IUnknown **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    return refuse(E_NOTIMPL, "%s are not supported", what);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names. */
/* clang-format off */
#define DEVICE(name) CONTAINER_OF(iface, struct device, name)
#define OBJECT(name) (&DEVICE(name)->object)
#define DEFINE(name, method, body, ...) METHOD(HRESULT, name##_##method, __VA_ARGS__) { return body; }
#define DEFINE_PROPERTY(name, Type, method, kind, Out)                                                      \
    DEFINE(name, method, property_create(OBJECT(name), kind, (void **)out), (Type *, iface), (Out **, out))
#define DEFINE_SURFACE(name, Type, method, is_virtual)                                                      \
    DEFINE(name, method, surface_create(OBJECT(name), DEVICE(name)->renderer,                               \
                                        (struct surface_desc){width, height, format, alpha, is_virtual}, out),\
           (Type *, iface), (UINT, width), (UINT, height), (DXGI_FORMAT, format), (DXGI_ALPHA_MODE, alpha), \
           (IDCompositionSurface **, out))

/* Commit has done all its work when it returns, so there is never one to wait for. */
#define COMMON_METHODS(name, Type)                                                                          \
    COM_UNKNOWN_OF(name, Type, OBJECT(name))                                                                \
    DEFINE(name, Commit, target_commit(OBJECT(name)), (Type *, iface))                                      \
    DEFINE(name, WaitForCommitCompletion, S_OK, (Type *, iface))                                            \
    DEFINE(name, GetFrameStatistics, compositor_frame_statistics(out), (Type *, iface),                     \
           (struct dcomp_frame_statistics *, out))                                                          \
    DEFINE(name, CreateVisual, visual_create(OBJECT(name), out), (Type *, iface),                           \
           (IDCompositionVisual **, out))                                                                   \
    DEFINE_SURFACE(name, Type, CreateSurface, false)                                                        \
    DEFINE_SURFACE(name, Type, CreateVirtualSurface, true)                                                  \
    DEFINE_PROPERTY(name, Type, CreateTranslateTransform, PROPERTY_TRANSLATE, IDCompositionValues)          \
    DEFINE_PROPERTY(name, Type, CreateScaleTransform, PROPERTY_SCALE, IDCompositionValues)                  \
    DEFINE_PROPERTY(name, Type, CreateRotateTransform, PROPERTY_ROTATE, IDCompositionValues)                \
    DEFINE_PROPERTY(name, Type, CreateSkewTransform, PROPERTY_SKEW, IDCompositionValues)                    \
    DEFINE_PROPERTY(name, Type, CreateMatrixTransform, PROPERTY_MATRIX, IDCompositionMatrixTransform)       \
    DEFINE_PROPERTY(name, Type, CreateRectangleClip, PROPERTY_CLIP, IDCompositionValues)                    \
    DEFINE_PROPERTY(name, Type, CreateEffectGroup, PROPERTY_EFFECT_GROUP, IDCompositionEffectGroup)         \
    DEFINE(name, CreateTransformGroup, property_create_group(OBJECT(name), parts, count, out),              \
           (Type *, iface), (IUnknown **, parts), (UINT, count), (IUnknown **, out))                        \
    DEFINE(name, CreateTransform3D, unsupported("3D transforms", out), (Type *, iface), (IUnknown **, out)) \
    DEFINE(name, CreateTransform3DGroup, unsupported("3D transforms", out), (Type *, iface),                \
           (IUnknown **, parts), (UINT, count), (IUnknown **, out))                                         \
    DEFINE(name, CreateAnimation, unsupported("animations", out), (Type *, iface), (IUnknown **, out))

#define ENTRY(name, method) .method = name##_##method
#define COMMON_ENTRIES(name)                                                                                \
    COM_UNKNOWN_METHODS(name),                                                                              \
    ENTRY(name, Commit),                                    ENTRY(name, WaitForCommitCompletion),           \
    ENTRY(name, GetFrameStatistics),                        ENTRY(name, CreateVisual),                      \
    ENTRY(name, CreateSurface),                             ENTRY(name, CreateVirtualSurface),              \
    ENTRY(name, CreateTranslateTransform),                  ENTRY(name, CreateScaleTransform),              \
    ENTRY(name, CreateRotateTransform),                     ENTRY(name, CreateSkewTransform),               \
    ENTRY(name, CreateMatrixTransform),                     ENTRY(name, CreateTransformGroup),              \
    .CreateTranslateTransform3D = name##_CreateTransform3D, .CreateScaleTransform3D = name##_CreateTransform3D,\
    .CreateRotateTransform3D = name##_CreateTransform3D,    .CreateMatrixTransform3D = name##_CreateTransform3D,\
    ENTRY(name, CreateTransform3DGroup),                    ENTRY(name, CreateEffectGroup),                 \
    ENTRY(name, CreateRectangleClip),                       ENTRY(name, CreateAnimation)

#define WINDOW_METHODS(name, Type)                                                                          \
    DEFINE(name, CreateTargetForHwnd, target_create(OBJECT(name), window, topmost, out), (Type *, iface),   \
           (HWND, window), (BOOL, topmost), (IDCompositionTarget **, out))                                  \
    DEFINE(name, CreateSurfaceFromHandle, handle_surface_create(OBJECT(name), handle, out),                 \
           (Type *, iface), (HANDLE, handle), (IUnknown **, out))                                           \
    DEFINE(name, CreateSurfaceFromHwnd, unsupported("surfaces of layered windows", out), (Type *, iface),   \
           (HWND, window), (IUnknown **, out))

#define WINDOW_ENTRIES(name)                                                                                \
    ENTRY(name, CreateTargetForHwnd), ENTRY(name, CreateSurfaceFromHandle), ENTRY(name, CreateSurfaceFromHwnd)

#define FACTORY_METHOD(name, Type)                                                                          \
    DEFINE(name, CreateSurfaceFactory, surface_factory_create(OBJECT(name), device, out), (Type *, iface),  \
           (IUnknown *, device), (IDCompositionSurfaceFactory **, out))

COMMON_METHODS(first, IDCompositionDevice)
WINDOW_METHODS(first, IDCompositionDevice)

COMMON_METHODS(desktop, IDCompositionDesktopDevice)
WINDOW_METHODS(desktop, IDCompositionDesktopDevice)
FACTORY_METHOD(desktop, IDCompositionDesktopDevice)

COMMON_METHODS(third, IDCompositionDevice3)
FACTORY_METHOD(third, IDCompositionDevice3)
DEFINE(third, CreateFilterEffect, unsupported("filter effects", out), (IDCompositionDevice3 *, iface),
       (IUnknown **, out))

COM_UNKNOWN_OF(debug, IDCompositionDeviceDebug, OBJECT(debug))
DEFINE(debug, DisableDebugCounters, S_OK, (IDCompositionDeviceDebug *, iface))
/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */

METHOD(HRESULT, debug_EnableDebugCounters, (IDCompositionDeviceDebug *, iface))
{
    log_warn("the debug counters are not drawn");
    return S_OK;
}

METHOD(HRESULT, first_CheckDeviceState, (IDCompositionDevice *, iface), (BOOL *, valid))
{
    const struct renderer *renderer = DEVICE(first)->renderer;

    if (!valid)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *valid = !renderer || SUCCEEDED(ID3D11Device_GetDeviceRemovedReason(renderer->device));
    return S_OK;
}

static const struct IDCompositionDeviceVtbl first_vtbl = {
    COMMON_ENTRIES(first),
    WINDOW_ENTRIES(first),
    .CheckDeviceState = first_CheckDeviceState,
};

static const struct IDCompositionDesktopDeviceVtbl desktop_vtbl = {
    COMMON_ENTRIES(desktop),
    WINDOW_ENTRIES(desktop),
    ENTRY(desktop, CreateSurfaceFactory),
};

static const struct IDCompositionDevice3Vtbl third_vtbl = {
    COMMON_ENTRIES(third),
    ENTRY(third, CreateSurfaceFactory),
    .CreateFilterEffect = {third_CreateFilterEffect, third_CreateFilterEffect, third_CreateFilterEffect,
                           third_CreateFilterEffect, third_CreateFilterEffect, third_CreateFilterEffect,
                           third_CreateFilterEffect, third_CreateFilterEffect, third_CreateFilterEffect,
                           third_CreateFilterEffect, third_CreateFilterEffect, third_CreateFilterEffect,
                           third_CreateFilterEffect},
};

static const struct IDCompositionDeviceDebugVtbl debug_vtbl = {
    COM_UNKNOWN_METHODS(debug),
    debug_EnableDebugCounters,
    debug_DisableDebugCounters,
};

static void device_destroy(struct object *object)
{
    struct device *device = CONTAINER_OF(object, struct device, object);

    if (device->renderer)
        object_release(&device->renderer->object);
    free(device);
}

static const struct interface_entry device_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionDevice, struct device, first),
    INTERFACE_ENTRY(IID_IDCompositionDevice2, struct device, desktop),
    INTERFACE_ENTRY(IID_IDCompositionDesktopDevice, struct device, desktop),
    INTERFACE_ENTRY(IID_IDCompositionDevice3, struct device, third),
    INTERFACE_ENTRY(IID_IDCompositionDeviceDebug, struct device, debug),
    {0},
};

static const struct object_class device_class = {
    .name = "composition device", .interfaces = device_interfaces, .destroy = device_destroy};

HRESULT device_create(IUnknown *rendering_device, REFIID iid, void **out)
{
    (void)settings(); /* Reading them sets the log up. */
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;

    struct device *device = calloc(1, sizeof(*device));
    if (!device)
        return refuse(E_OUTOFMEMORY, "no memory for a composition device");
    *device = (struct device){
        .first = {&first_vtbl}, .desktop = {&desktop_vtbl}, .third = {&third_vtbl}, .debug = {&debug_vtbl}};
    object_init(&device->object, &device_class, NULL);
    /* A program that only places swap chains may pass any device. */
    if (rendering_device && FAILED(renderer_create(rendering_device, &device->renderer)))
        log_info("the rendering device is not one that drawing surfaces can be made on");
    return object_hand_out(&device->object, iid, out);
}
