/* DirectComposition's interfaces in C: the system's dcomp.h is C++ only. Where C++ overloads a name, the
 * method that takes an object comes first in the table. */
#pragma once

#include <windows.h>

#include <dxgi1_3.h>

#define DCOMP_IID(name, ...) static const IID IID_##name = {__VA_ARGS__}

/* clang-format off */
DCOMP_IID(IDCompositionDevice,             0xc37ea93a, 0xe7aa, 0x450d, {0xb1, 0x6f, 0x97, 0x46, 0xcb, 0x04, 0x07, 0xf3});
DCOMP_IID(IDCompositionDevice2,            0x75f6468d, 0x1b8e, 0x447c, {0x9b, 0xc6, 0x75, 0xfe, 0xa8, 0x0b, 0x5b, 0x25});
DCOMP_IID(IDCompositionDevice3,            0x0987cb06, 0xf916, 0x48bf, {0x8d, 0x35, 0xce, 0x76, 0x41, 0x78, 0x1b, 0xd9});
DCOMP_IID(IDCompositionDesktopDevice,      0x5f4633fe, 0x1e08, 0x4cb8, {0x8c, 0x75, 0xce, 0x24, 0x33, 0x3f, 0x56, 0x02});
DCOMP_IID(IDCompositionDeviceDebug,        0xa1a3c64a, 0x224f, 0x4a81, {0x97, 0x73, 0x4f, 0x03, 0xa8, 0x9d, 0x3c, 0x6c});
DCOMP_IID(IDCompositionTarget,             0xeacdd04c, 0x117e, 0x4e17, {0x88, 0xf4, 0xd1, 0xb1, 0x2b, 0x0e, 0x3d, 0x89});
DCOMP_IID(IDCompositionVisual,             0x4d93059d, 0x097b, 0x4651, {0x9a, 0x60, 0xf0, 0xf2, 0x51, 0x16, 0xe2, 0xf3});
DCOMP_IID(IDCompositionVisual2,            0xe8de1639, 0x4331, 0x4b26, {0xbc, 0x5f, 0x6a, 0x32, 0x1d, 0x34, 0x7a, 0x85});
DCOMP_IID(IDCompositionVisualDebug,        0xfed2b808, 0x5eb4, 0x43a0, {0xae, 0xa3, 0x35, 0xf6, 0x52, 0x80, 0xf9, 0x1b});
DCOMP_IID(IDCompositionVisual3,            0x2775f462, 0xb6c1, 0x4015, {0xb0, 0xbe, 0xb3, 0xe7, 0xd6, 0xa4, 0x97, 0x6d});
DCOMP_IID(IDCompositionSurface,            0xbb8a4953, 0x2c99, 0x4f5a, {0x96, 0xf5, 0x48, 0x19, 0x02, 0x7f, 0xa3, 0xac});
DCOMP_IID(IDCompositionVirtualSurface,     0xae471c51, 0x5f53, 0x4a24, {0x8d, 0x3e, 0xd0, 0xc3, 0x9c, 0x30, 0xb3, 0xf0});
DCOMP_IID(IDCompositionSurfaceFactory,     0xe334bc12, 0x3937, 0x4e02, {0x85, 0xeb, 0xfc, 0xf4, 0xeb, 0x30, 0xd2, 0xc8});
DCOMP_IID(IDCompositionClip,               0x64ac3703, 0x9d3f, 0x45ec, {0xa1, 0x09, 0x7c, 0xac, 0x0e, 0x7a, 0x13, 0xa7});
DCOMP_IID(IDCompositionRectangleClip,      0x9842ad7d, 0xd9cf, 0x4908, {0xae, 0xd7, 0x48, 0xb5, 0x1d, 0xa5, 0xe7, 0xc2});
DCOMP_IID(IDCompositionEffect,             0xec81b08f, 0xbfcb, 0x4e8d, {0xb1, 0x93, 0xa9, 0x15, 0x58, 0x79, 0x99, 0xe8});
DCOMP_IID(IDCompositionEffectGroup,        0xa7929a74, 0xe6b2, 0x4bd6, {0x8b, 0x95, 0x40, 0x40, 0x11, 0x9c, 0xa3, 0x4d});
DCOMP_IID(IDCompositionTransform3D,        0x71185722, 0x246b, 0x41f2, {0xaa, 0xd1, 0x04, 0x43, 0xf7, 0xf4, 0xbf, 0xc2});
DCOMP_IID(IDCompositionTransform,          0xfd55faa7, 0x37e0, 0x4c20, {0x95, 0xd2, 0x9b, 0xe4, 0x5b, 0xc3, 0x3f, 0x55});
DCOMP_IID(IDCompositionTranslateTransform, 0x06791122, 0xc6f0, 0x417d, {0x83, 0x23, 0x26, 0x9e, 0x98, 0x7f, 0x59, 0x54});
DCOMP_IID(IDCompositionScaleTransform,     0x71fde914, 0x40ef, 0x45ef, {0xbd, 0x51, 0x68, 0xb0, 0x37, 0xc3, 0x39, 0xf9});
DCOMP_IID(IDCompositionRotateTransform,    0x641ed83c, 0xae96, 0x46c5, {0x90, 0xdc, 0x32, 0x77, 0x4c, 0xc5, 0xc6, 0xd5});
DCOMP_IID(IDCompositionSkewTransform,      0xe57aa735, 0xdcdb, 0x4c72, {0x9c, 0x61, 0x05, 0x91, 0xf5, 0x88, 0x89, 0xee});
DCOMP_IID(IDCompositionMatrixTransform,    0x16cdff07, 0xc503, 0x419c, {0x83, 0xf2, 0x09, 0x65, 0xc7, 0xaf, 0x1f, 0xa6});
/* clang-format on */

#ifndef DCOMPOSITION_ERROR_WINDOW_ALREADY_COMPOSED
#define DCOMPOSITION_ERROR_WINDOW_ALREADY_COMPOSED ((HRESULT)0x88980800)
#define DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED ((HRESULT)0x88980801)
#define DCOMPOSITION_ERROR_SURFACE_NOT_BEING_RENDERED ((HRESULT)0x88980802)
#endif
#define COMPOSITIONOBJECT_ALL_ACCESS 3

struct dcomp_rect {
    float left, top, right, bottom;
};

struct dcomp_matrix4 {
    float rows[4][4];
};

struct dcomp_frame_statistics {
    LARGE_INTEGER last_frame_time;
    DXGI_RATIONAL rate;
    LARGE_INTEGER current_time, frequency, next_frame_time;
};

/* COMPOSITION_FRAME_STATS, in the performance counter's units. */
struct dcomp_frame_times {
    UINT64 start, target, period;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names. */
#define DCOMP_INTERFACE(Type)            \
    typedef struct Type {                \
        const struct Type##Vtbl *lpVtbl; \
    } Type
#define DCOMP_METHOD(name, ...) HRESULT(STDMETHODCALLTYPE *name)(__VA_ARGS__)
#define DCOMP_UNKNOWN(Type)                                \
    DCOMP_METHOD(QueryInterface, Type *, REFIID, void **); \
    ULONG(STDMETHODCALLTYPE *AddRef)(Type *);              \
    ULONG(STDMETHODCALLTYPE *Release)(Type *)
/* NOLINTEND(bugprone-macro-parentheses) */

DCOMP_INTERFACE(IDCompositionDevice);
DCOMP_INTERFACE(IDCompositionDesktopDevice);
DCOMP_INTERFACE(IDCompositionDevice3);
DCOMP_INTERFACE(IDCompositionDeviceDebug);
DCOMP_INTERFACE(IDCompositionSurface); /* and IDCompositionVirtualSurface */
DCOMP_INTERFACE(IDCompositionSurfaceFactory);
DCOMP_INTERFACE(IDCompositionEffectGroup);
DCOMP_INTERFACE(IDCompositionTarget);
DCOMP_INTERFACE(IDCompositionVisual);
typedef IDCompositionVisual IDCompositionVisual3; /* one table serves every version */
DCOMP_INTERFACE(IDCompositionMatrixTransform);
/* The rectangle clip and the translate, scale, rotate and skew transforms: each is only a row of numbers. */
DCOMP_INTERFACE(IDCompositionValues);

#define DCOMP_MAX_VALUES 12

struct IDCompositionValuesVtbl {
    DCOMP_UNKNOWN(IDCompositionValues);
    struct {
        DCOMP_METHOD(Animate, IDCompositionValues *, IUnknown *animation);
        DCOMP_METHOD(Set, IDCompositionValues *, float value);
    } values[DCOMP_MAX_VALUES];
};

struct IDCompositionMatrixTransformVtbl {
    DCOMP_UNKNOWN(IDCompositionMatrixTransform);
    DCOMP_METHOD(SetMatrix, IDCompositionMatrixTransform *, const DXGI_MATRIX_3X2_F *matrix);
    DCOMP_METHOD(AnimateMatrixElement, IDCompositionMatrixTransform *, int row, int column,
                 IUnknown *animation);
    DCOMP_METHOD(SetMatrixElement, IDCompositionMatrixTransform *, int row, int column, float value);
};

struct IDCompositionEffectGroupVtbl {
    DCOMP_UNKNOWN(IDCompositionEffectGroup);
    DCOMP_METHOD(AnimateOpacity, IDCompositionEffectGroup *, IUnknown *animation);
    DCOMP_METHOD(SetOpacity, IDCompositionEffectGroup *, float opacity);
    DCOMP_METHOD(SetTransform3D, IDCompositionEffectGroup *, IUnknown *transform);
};

struct IDCompositionSurfaceVtbl {
    DCOMP_UNKNOWN(IDCompositionSurface);
    DCOMP_METHOD(BeginDraw, IDCompositionSurface *, const RECT *rect, REFIID iid, void **out, POINT *offset);
    DCOMP_METHOD(EndDraw, IDCompositionSurface *);
    DCOMP_METHOD(SuspendDraw, IDCompositionSurface *);
    DCOMP_METHOD(ResumeDraw, IDCompositionSurface *);
    DCOMP_METHOD(Scroll, IDCompositionSurface *, const RECT *rect, const RECT *clip, int x, int y);
    /* IDCompositionVirtualSurface */
    DCOMP_METHOD(Resize, IDCompositionSurface *, UINT width, UINT height);
    DCOMP_METHOD(Trim, IDCompositionSurface *, const RECT *rects, UINT count);
};

struct IDCompositionTargetVtbl {
    DCOMP_UNKNOWN(IDCompositionTarget);
    DCOMP_METHOD(SetRoot, IDCompositionTarget *, IDCompositionVisual *root);
};

struct IDCompositionVisualVtbl {
    DCOMP_UNKNOWN(IDCompositionVisual);
    DCOMP_METHOD(AnimateOffsetX, IDCompositionVisual *, IUnknown *animation);
    DCOMP_METHOD(SetOffsetX, IDCompositionVisual *, float offset);
    DCOMP_METHOD(AnimateOffsetY, IDCompositionVisual *, IUnknown *animation);
    DCOMP_METHOD(SetOffsetY, IDCompositionVisual *, float offset);
    DCOMP_METHOD(SetTransformObject, IDCompositionVisual *, IUnknown *transform);
    DCOMP_METHOD(SetTransform, IDCompositionVisual *, const DXGI_MATRIX_3X2_F *matrix);
    DCOMP_METHOD(SetTransformParent, IDCompositionVisual *, IDCompositionVisual *parent);
    DCOMP_METHOD(SetEffect, IDCompositionVisual *, IUnknown *effect);
    DCOMP_METHOD(SetBitmapInterpolationMode, IDCompositionVisual *, UINT mode);
    DCOMP_METHOD(SetBorderMode, IDCompositionVisual *, UINT mode);
    DCOMP_METHOD(SetClipObject, IDCompositionVisual *, IUnknown *clip);
    DCOMP_METHOD(SetClip, IDCompositionVisual *, const struct dcomp_rect *rect);
    DCOMP_METHOD(SetContent, IDCompositionVisual *, IUnknown *content);
    DCOMP_METHOD(AddVisual, IDCompositionVisual *, IDCompositionVisual *child, BOOL above,
                 IDCompositionVisual *sibling);
    DCOMP_METHOD(RemoveVisual, IDCompositionVisual *, IDCompositionVisual *child);
    DCOMP_METHOD(RemoveAllVisuals, IDCompositionVisual *);
    DCOMP_METHOD(SetCompositeMode, IDCompositionVisual *, UINT mode);
    /* IDCompositionVisual2 */
    DCOMP_METHOD(SetOpacityMode, IDCompositionVisual *, UINT mode);
    DCOMP_METHOD(SetBackFaceVisibility, IDCompositionVisual *, UINT visibility);
    /* IDCompositionVisualDebug */
    DCOMP_METHOD(EnableHeatMap, IDCompositionVisual *, const DXGI_RGBA *color);
    DCOMP_METHOD(DisableHeatMap, IDCompositionVisual *);
    DCOMP_METHOD(EnableRedrawRegions, IDCompositionVisual *);
    DCOMP_METHOD(DisableRedrawRegions, IDCompositionVisual *);
    /* IDCompositionVisual3 */
    DCOMP_METHOD(SetDepthMode, IDCompositionVisual *, UINT mode);
    DCOMP_METHOD(AnimateOffsetZ, IDCompositionVisual *, IUnknown *animation);
    DCOMP_METHOD(SetOffsetZ, IDCompositionVisual *, float offset);
    DCOMP_METHOD(AnimateOpacity, IDCompositionVisual *, IUnknown *animation);
    DCOMP_METHOD(SetOpacity, IDCompositionVisual *, float opacity);
    DCOMP_METHOD(SetTransform3DObject, IDCompositionVisual *, IUnknown *transform);
    DCOMP_METHOD(SetTransform3D, IDCompositionVisual *, const struct dcomp_matrix4 *matrix);
    DCOMP_METHOD(SetVisible, IDCompositionVisual *, BOOL visible);
};

/* NOLINTBEGIN(bugprone-macro-parentheses) */
/* Every version of the device has these three runs of methods. */
#define DCOMP_DEVICE_START(Type)                   \
    DCOMP_UNKNOWN(Type);                           \
    DCOMP_METHOD(Commit, Type *);                  \
    DCOMP_METHOD(WaitForCommitCompletion, Type *); \
    DCOMP_METHOD(GetFrameStatistics, Type *, struct dcomp_frame_statistics *out)
#define DCOMP_DEVICE_SURFACES(Type)                                                      \
    DCOMP_METHOD(CreateSurface, Type *, UINT, UINT, DXGI_FORMAT, DXGI_ALPHA_MODE,        \
                 IDCompositionSurface **out);                                            \
    DCOMP_METHOD(CreateVirtualSurface, Type *, UINT, UINT, DXGI_FORMAT, DXGI_ALPHA_MODE, \
                 IDCompositionSurface **out)
#define DCOMP_DEVICE_END(Type)                                                            \
    DCOMP_METHOD(CreateTranslateTransform, Type *, IDCompositionValues **out);            \
    DCOMP_METHOD(CreateScaleTransform, Type *, IDCompositionValues **out);                \
    DCOMP_METHOD(CreateRotateTransform, Type *, IDCompositionValues **out);               \
    DCOMP_METHOD(CreateSkewTransform, Type *, IDCompositionValues **out);                 \
    DCOMP_METHOD(CreateMatrixTransform, Type *, IDCompositionMatrixTransform **out);      \
    DCOMP_METHOD(CreateTransformGroup, Type *, IUnknown **parts, UINT, IUnknown **out);   \
    DCOMP_METHOD(CreateTranslateTransform3D, Type *, IUnknown **out);                     \
    DCOMP_METHOD(CreateScaleTransform3D, Type *, IUnknown **out);                         \
    DCOMP_METHOD(CreateRotateTransform3D, Type *, IUnknown **out);                        \
    DCOMP_METHOD(CreateMatrixTransform3D, Type *, IUnknown **out);                        \
    DCOMP_METHOD(CreateTransform3DGroup, Type *, IUnknown **parts, UINT, IUnknown **out); \
    DCOMP_METHOD(CreateEffectGroup, Type *, IDCompositionEffectGroup **out);              \
    DCOMP_METHOD(CreateRectangleClip, Type *, IDCompositionValues **out);                 \
    DCOMP_METHOD(CreateAnimation, Type *, IUnknown **out)
#define DCOMP_DEVICE2(Type)                                                                          \
    DCOMP_DEVICE_START(Type);                                                                        \
    DCOMP_METHOD(CreateVisual, Type *, IDCompositionVisual **out);                                   \
    DCOMP_METHOD(CreateSurfaceFactory, Type *, IUnknown *device, IDCompositionSurfaceFactory **out); \
    DCOMP_DEVICE_SURFACES(Type);                                                                     \
    DCOMP_DEVICE_END(Type)
/* NOLINTEND(bugprone-macro-parentheses) */

struct IDCompositionSurfaceFactoryVtbl {
    DCOMP_UNKNOWN(IDCompositionSurfaceFactory);
    DCOMP_DEVICE_SURFACES(IDCompositionSurfaceFactory);
};

struct IDCompositionDeviceDebugVtbl {
    DCOMP_UNKNOWN(IDCompositionDeviceDebug);
    DCOMP_METHOD(EnableDebugCounters, IDCompositionDeviceDebug *);
    DCOMP_METHOD(DisableDebugCounters, IDCompositionDeviceDebug *);
};

struct IDCompositionDeviceVtbl {
    DCOMP_DEVICE_START(IDCompositionDevice);
    DCOMP_METHOD(CreateTargetForHwnd, IDCompositionDevice *, HWND window, BOOL topmost,
                 IDCompositionTarget **out);
    DCOMP_METHOD(CreateVisual, IDCompositionDevice *, IDCompositionVisual **out);
    DCOMP_DEVICE_SURFACES(IDCompositionDevice);
    DCOMP_METHOD(CreateSurfaceFromHandle, IDCompositionDevice *, HANDLE handle, IUnknown **out);
    DCOMP_METHOD(CreateSurfaceFromHwnd, IDCompositionDevice *, HWND window, IUnknown **out);
    DCOMP_DEVICE_END(IDCompositionDevice);
    DCOMP_METHOD(CheckDeviceState, IDCompositionDevice *, BOOL *valid);
};

struct IDCompositionDesktopDeviceVtbl {
    DCOMP_DEVICE2(IDCompositionDesktopDevice);
    DCOMP_METHOD(CreateTargetForHwnd, IDCompositionDesktopDevice *, HWND window, BOOL topmost,
                 IDCompositionTarget **out);
    DCOMP_METHOD(CreateSurfaceFromHandle, IDCompositionDesktopDevice *, HANDLE handle, IUnknown **out);
    DCOMP_METHOD(CreateSurfaceFromHwnd, IDCompositionDesktopDevice *, HWND window, IUnknown **out);
};

struct IDCompositionDevice3Vtbl {
    DCOMP_DEVICE2(IDCompositionDevice3);
    DCOMP_METHOD(CreateFilterEffect[13], IDCompositionDevice3 *, IUnknown **out);
};

HRESULT WINAPI DCompositionCreateDevice(IDXGIDevice *device, REFIID iid, void **out);
HRESULT WINAPI DCompositionCreateDevice2(IUnknown *device, REFIID iid, void **out);
HRESULT WINAPI DCompositionCreateDevice3(IUnknown *device, REFIID iid, void **out);
HRESULT WINAPI DCompositionCreateSurfaceHandle(DWORD access, SECURITY_ATTRIBUTES *security, HANDLE *out);
HRESULT WINAPI DCompositionAttachMouseDragToHwnd(IDCompositionVisual *visual, HWND window, BOOL enable);
HRESULT WINAPI DCompositionAttachMouseWheelToHwnd(IDCompositionVisual *visual, HWND window, BOOL enable);
HRESULT WINAPI DCompositionGetFrameId(UINT type, UINT64 *id);
HRESULT WINAPI DCompositionGetStatistics(UINT64 id, struct dcomp_frame_times *out, UINT room, void *targets,
                                         UINT *target_count);
DWORD WINAPI DCompositionWaitForCompositorClock(UINT count, const HANDLE *handles, DWORD timeout);
