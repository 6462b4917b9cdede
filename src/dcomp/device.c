#include "dcomp/device.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "dcomp/property.h"
#include "dcomp/surface.h"
#include "dcomp/target.h"
#include "dcomp/visual.h"
#include "settings/settings.h"

/* Its three interfaces have the same methods in different orders. */
struct device {
    IDCompositionDevice first;
    IDCompositionDesktopDevice desktop;
    IDCompositionDevice3 third;
    struct object object;
};

static HRESULT unsupported(const char *what, IUnknown **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    return refuse(E_NOTIMPL, "%s are not supported", what);
}

static HRESULT frame_statistics(struct dcomp_frame_statistics *out)
{
    DEVMODEW mode = {.dmSize = sizeof(mode)};

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode);

    const UINT hertz = mode.dmDisplayFrequency > 1 ? mode.dmDisplayFrequency : 60;
    const int64_t period = NS_PER_SECOND / hertz;
    const int64_t now = clock_now();
    *out = (struct dcomp_frame_statistics){.last_frame_time.QuadPart = clock_to_qpc(now / period * period),
                                           .rate = {hertz, 1},
                                           .current_time.QuadPart = clock_to_qpc(now),
                                           .frequency.QuadPart = clock_to_qpc(NS_PER_SECOND),
                                           .next_frame_time.QuadPart =
                                               clock_to_qpc((now / period + 1) * period)};
    return S_OK;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names. */
/* clang-format off */
#define DEVICE(name) (&CONTAINER_OF(iface, struct device, name)->object)
#define DEFINE(name, method, body, ...) METHOD(HRESULT, name##_##method, __VA_ARGS__) { return body; }
#define                                                                                                     \
    DEFINE_PROPERTY(name, Type, method, kind, Out)                                                          \
    DEFINE(name, method, property_create(DEVICE(name), kind, (void **)out), (Type *, iface),                \
           (Out **, out))

/* Commit has done all its work when it returns, so there is never one to wait for. */
#define COMMON_METHODS(name, Type)                                                                          \
    COM_UNKNOWN_OF(name, Type, DEVICE(name))                                                                \
    DEFINE(name, Commit, target_commit(DEVICE(name)), (Type *, iface))                                      \
    DEFINE(name, Wait, S_OK, (Type *, iface))                                                               \
    DEFINE(name, Statistics, frame_statistics(out), (Type *, iface),                                        \
           (struct dcomp_frame_statistics *, out))                                                          \
    DEFINE(name, Visual, visual_create(DEVICE(name), out), (Type *, iface),                                 \
           (IDCompositionVisual **, out))                                                                   \
    DEFINE(name, Surface, unsupported("drawing surfaces", out), (Type *, iface), (UINT, width),             \
           (UINT, height), (DXGI_FORMAT, format), (DXGI_ALPHA_MODE, alpha), (IUnknown **, out))             \
    DEFINE_PROPERTY(name, Type, Translate, PROPERTY_TRANSLATE, IDCompositionValues)                         \
    DEFINE_PROPERTY(name, Type, Scale, PROPERTY_SCALE, IDCompositionValues)                                 \
    DEFINE_PROPERTY(name, Type, Rotate, PROPERTY_ROTATE, IDCompositionValues)                               \
    DEFINE_PROPERTY(name, Type, Skew, PROPERTY_SKEW, IDCompositionValues)                                   \
    DEFINE_PROPERTY(name, Type, Matrix, PROPERTY_MATRIX, IDCompositionMatrixTransform)                      \
    DEFINE_PROPERTY(name, Type, Clip, PROPERTY_CLIP, IDCompositionValues)                                   \
    DEFINE(name, Group, property_create_group(DEVICE(name), parts, count, out), (Type *, iface),            \
           (IUnknown **, parts), (UINT, count), (IUnknown **, out))                                         \
    DEFINE(name, Effect, unsupported("effects and 3D transforms", out), (Type *, iface),                    \
           (IUnknown **, out))                                                                              \
    DEFINE(name, Group3D, unsupported("3D transforms", out), (Type *, iface), (IUnknown **, parts),         \
           (UINT, count), (IUnknown **, out))                                                               \
    DEFINE(name, Animation, unsupported("animations", out), (Type *, iface), (IUnknown **, out))

#define COMMON_ENTRIES(name)                                                                                \
    COM_UNKNOWN_METHODS(name),                                                                              \
    .Commit = name##_Commit,                       .WaitForCommitCompletion = name##_Wait,                  \
    .GetFrameStatistics = name##_Statistics,       .CreateVisual = name##_Visual,                           \
    .CreateSurface = name##_Surface,               .CreateVirtualSurface = name##_Surface,                  \
    .CreateTranslateTransform = name##_Translate,  .CreateScaleTransform = name##_Scale,                    \
    .CreateRotateTransform = name##_Rotate,        .CreateSkewTransform = name##_Skew,                      \
    .CreateMatrixTransform = name##_Matrix,        .CreateTransformGroup = name##_Group,                    \
    .CreateTranslateTransform3D = name##_Effect,   .CreateScaleTransform3D = name##_Effect,                 \
    .CreateRotateTransform3D = name##_Effect,      .CreateMatrixTransform3D = name##_Effect,                \
    .CreateTransform3DGroup = name##_Group3D,      .CreateEffectGroup = name##_Effect,                      \
    .CreateRectangleClip = name##_Clip,            .CreateAnimation = name##_Animation

#define WINDOW_METHODS(name, Type)                                                                          \
    DEFINE(name, Target, target_create(DEVICE(name), window, topmost, out), (Type *, iface),                \
           (HWND, window), (BOOL, topmost), (IDCompositionTarget **, out))                                  \
    DEFINE(name, FromHandle, surface_create(DEVICE(name), handle, out), (Type *, iface),                    \
           (HANDLE, handle), (IUnknown **, out))                                                            \
    DEFINE(name, FromWindow, unsupported("surfaces of layered windows", out), (Type *, iface),              \
           (HWND, window), (IUnknown **, out))

#define WINDOW_ENTRIES(name)                                                                                \
    .CreateTargetForHwnd = name##_Target,          .CreateSurfaceFromHandle = name##_FromHandle,            \
    .CreateSurfaceFromHwnd = name##_FromWindow

#define FACTORY_METHOD(name, Type)                                                                          \
    DEFINE(name, Factory, unsupported("drawing surfaces", out), (Type *, iface), (IUnknown *, device),      \
           (IUnknown **, out))

COMMON_METHODS(first, IDCompositionDevice)
WINDOW_METHODS(first, IDCompositionDevice)

COMMON_METHODS(desktop, IDCompositionDesktopDevice)
WINDOW_METHODS(desktop, IDCompositionDesktopDevice)
FACTORY_METHOD(desktop, IDCompositionDesktopDevice)

COMMON_METHODS(third, IDCompositionDevice3)
FACTORY_METHOD(third, IDCompositionDevice3)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The device draws nothing itself, so it has nothing to lose. */
METHOD(HRESULT, first_CheckDeviceState, (IDCompositionDevice *, iface), (BOOL *, valid))
{
    if (!valid)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *valid = TRUE;
    return S_OK;
}
/* clang-format on */

static const struct IDCompositionDeviceVtbl first_vtbl = {
    COMMON_ENTRIES(first),
    WINDOW_ENTRIES(first),
    .CheckDeviceState = first_CheckDeviceState,
};

static const struct IDCompositionDesktopDeviceVtbl desktop_vtbl = {
    COMMON_ENTRIES(desktop),
    WINDOW_ENTRIES(desktop),
    .CreateSurfaceFactory = desktop_Factory,
};

static const struct IDCompositionDevice3Vtbl third_vtbl = {
    COMMON_ENTRIES(third),
    .CreateSurfaceFactory = third_Factory,
    .CreateFilterEffect = {third_Effect, third_Effect, third_Effect, third_Effect, third_Effect, third_Effect,
                           third_Effect, third_Effect, third_Effect, third_Effect, third_Effect, third_Effect,
                           third_Effect},
};

static void device_destroy(struct object *object)
{
    free(CONTAINER_OF(object, struct device, object));
}

static const struct interface_entry device_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionDevice, struct device, first),
    INTERFACE_ENTRY(IID_IDCompositionDevice2, struct device, desktop),
    INTERFACE_ENTRY(IID_IDCompositionDesktopDevice, struct device, desktop),
    INTERFACE_ENTRY(IID_IDCompositionDevice3, struct device, third),
    {0},
};

static const struct object_class device_class = {
    .name = "composition device", .interfaces = device_interfaces, .destroy = device_destroy};

HRESULT device_create(REFIID iid, void **out)
{
    (void)settings(); /* Reading them sets the log up. */
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;

    struct device *device = calloc(1, sizeof(*device));
    if (!device)
        return refuse(E_OUTOFMEMORY, "no memory for a composition device");
    *device = (struct device){.first = {&first_vtbl}, .desktop = {&desktop_vtbl}, .third = {&third_vtbl}};
    object_init(&device->object, &device_class, NULL);
    return object_hand_out(&device->object, iid, out);
}
