#include "dxgi/swapchain/decode.h"

#include <stdlib.h>
#include <wchar.h>

#include <d3d11.h>

#include "base/clock.h"
#include "base/log.h"
#include "dxgi/output/output.h"
#include "dxgi/swapchain/composition.h"

#define MAX_SIZE D3D11_REQ_TEXTURE2D_U_OR_V_DIMENSION
#define MAX_LATENCY 3

#define CHAIN_FLAGS                                                                                   \
    (DXGI_SWAP_CHAIN_FLAG_RESTRICTED_CONTENT | DXGI_SWAP_CHAIN_FLAG_RESTRICT_SHARED_RESOURCE_DRIVER | \
     DXGI_SWAP_CHAIN_FLAG_DISPLAY_ONLY | DXGI_SWAP_CHAIN_FLAG_FULLSCREEN_VIDEO |                      \
     DXGI_SWAP_CHAIN_FLAG_YUV_VIDEO | DXGI_SWAP_CHAIN_FLAG_HW_PROTECTED)
#define PRESENT_FLAGS                                                                                     \
    (DXGI_PRESENT_TEST | DXGI_PRESENT_DO_NOT_SEQUENCE | DXGI_PRESENT_RESTART | DXGI_PRESENT_DO_NOT_WAIT | \
     DXGI_PRESENT_RESTRICT_TO_OUTPUT | DXGI_PRESENT_USE_DURATION)
#define COLOR_FLAGS                                                                                \
    (DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_NOMINAL_RANGE | DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_BT709 | \
     DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_xvYCC)

/* What the program has set, for the next present. */
struct layout {
    RECT source;
    RECT target; /* empty until it is set */
    SIZE dest;   /* zero until it is set */
    UINT color;
};

struct decode_chain {
    IDXGIDecodeSwapChain iface;
    struct object object;
    struct composition composition;
    struct presenter *presenter;
    IUnknown *device;
    ID3D11Texture2D *buffers;
    D3D11_TEXTURE2D_DESC desc;
    WCHAR restrict_to[32]; /* a monitor's name, or empty */

    SRWLOCK present_lock;
    SRWLOCK layout_lock;
    struct layout layout;
};

static struct decode_chain *from_iface(IDXGIDecodeSwapChain *iface)
{
    return CONTAINER_OF(iface, struct decode_chain, iface);
}

static SIZE size_of(RECT rect)
{
    return (SIZE){rect.right - rect.left, rect.bottom - rect.top};
}

/* If only one of the target rectangle and the destination size was set, the other matches it. If neither was,
 * both match the buffers. */
static struct layout current_layout(struct decode_chain *chain)
{
    AcquireSRWLockShared(&chain->layout_lock);
    struct layout layout = chain->layout;
    ReleaseSRWLockShared(&chain->layout_lock);

    const bool has_target = !IsRectEmpty(&layout.target);
    if (!layout.dest.cx && has_target)
        layout.dest = (SIZE){MAX(layout.target.right, 1), MAX(layout.target.bottom, 1)};
    else if (!layout.dest.cx)
        layout.dest = (SIZE){(LONG)chain->desc.Width, (LONG)chain->desc.Height};
    if (!has_target)
        layout.target = (RECT){0, 0, layout.dest.cx, layout.dest.cy};
    return layout;
}

static DXGI_COLOR_SPACE_TYPE color_space(UINT flags)
{
    static const DXGI_COLOR_SPACE_TYPE spaces[2][2] = {
        {DXGI_COLOR_SPACE_YCBCR_FULL_G22_LEFT_P601, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P601},
        {DXGI_COLOR_SPACE_YCBCR_FULL_G22_LEFT_P709, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P709},
    };
    const bool bt709 = flags & DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_BT709;
    /* xvYCC is studio range that also uses the codes beyond it. */
    const bool studio =
        flags & (DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_NOMINAL_RANGE | DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_xvYCC);

    return spaces[bt709][studio];
}

/* The part of the target rectangle outside the destination size is cut off, with the matching part of the
 * source. */
static struct picture make_picture(const struct layout *layout)
{
    const RECT dest = {0, 0, layout->dest.cx, layout->dest.cy};
    const SIZE from = size_of(layout->source);
    const SIZE to = size_of(layout->target);
    struct picture picture = {.source = layout->source,
                              .rotation = DXGI_MODE_ROTATION_IDENTITY,
                              .scaling = DXGI_SCALING_STRETCH,
                              .background = {0, 0, 0, 1},
                              .color_space = color_space(layout->color)};
    RECT shown;

    if (IntersectRect(&shown, &layout->target, &dest)) {
        /* These round down, so a pixel of the source is always left. */
        picture.source.left += (shown.left - layout->target.left) * from.cx / to.cx;
        picture.source.top += (shown.top - layout->target.top) * from.cy / to.cy;
        picture.source.right -= (layout->target.right - shown.right) * from.cx / to.cx;
        picture.source.bottom -= (layout->target.bottom - shown.bottom) * from.cy / to.cy;
    } else {
        shown = dest;
        picture.black = true;
    }
    picture.size = size_of(shown);
    picture.transform = (DXGI_MATRIX_3X2_F){1, 0, 0, 1, (float)shown.left, (float)shown.top};
    return picture;
}

static HRESULT check_present(const struct decode_chain *chain, UINT slice, UINT interval, UINT flags)
{
    if (slice >= chain->desc.ArraySize)
        return refuse(DXGI_ERROR_INVALID_CALL, "the slice is %u; the array has %u", slice,
                      chain->desc.ArraySize);
    if (interval > 4)
        return refuse(DXGI_ERROR_INVALID_CALL, "the interval is %u; the most is 4", interval);
    if (flags & ~PRESENT_FLAGS)
        return refuse(DXGI_ERROR_INVALID_CALL, "a decode swap chain does not take the flags %#x", flags);
    if (flags & DXGI_PRESENT_RESTRICT_TO_OUTPUT && !chain->restrict_to[0])
        return refuse(DXGI_ERROR_INVALID_CALL, "the swap chain was made with no output to restrict it to");
    return chain->presenter->ops->status ? chain->presenter->ops->status(chain->presenter) : S_OK;
}

COM_UNKNOWN(decode, IDXGIDecodeSwapChain, from_iface)

METHOD(HRESULT, decode_PresentBuffer, (IDXGIDecodeSwapChain *, iface), (UINT, slice), (UINT, interval),
       (UINT, flags))
{
    struct decode_chain *chain = from_iface(iface);
    const struct layout layout = current_layout(chain);
    struct monitor monitor = {0};
    int64_t resume = 0;

    monitor_by_window(composition_window(&chain->composition), &monitor);
    struct frame frame = {.interval = interval,
                          .flags = flags & (DXGI_PRESENT_RESTART | DXGI_PRESENT_DO_NOT_WAIT),
                          .picture = make_picture(&layout),
                          .refresh_period = monitor_refresh_period(&monitor),
                          .max_latency = MAX_LATENCY,
                          .slice = slice};
    if (flags & DXGI_PRESENT_RESTRICT_TO_OUTPUT && wcscmp(chain->restrict_to, monitor.name) != 0)
        frame.picture.black = true;

    AcquireSRWLockExclusive(&chain->present_lock);
    HRESULT hr = check_present(chain, slice, interval, flags);
    if (SUCCEEDED(hr) && !(flags & DXGI_PRESENT_TEST))
        hr = presenter_present(chain->presenter, &frame, &resume);
    ReleaseSRWLockExclusive(&chain->present_lock);
    clock_sleep_until(resume);
    return hr;
}

static HRESULT set_rect(struct decode_chain *chain, RECT *field, const RECT *rect, RECT bounds)
{
    if (!rect)
        return refuse(DXGI_ERROR_INVALID_CALL, "the rectangle is NULL");

    const RECT value = *rect;
    if (IsRectEmpty(&value) || value.left < bounds.left || value.top < bounds.top ||
        value.right > bounds.right || value.bottom > bounds.bottom)
        return refuse(DXGI_ERROR_INVALID_CALL, "(%ld, %ld)-(%ld, %ld) is empty, or reaches beyond %ldx%ld",
                      value.left, value.top, value.right, value.bottom, bounds.right, bounds.bottom);
    AcquireSRWLockExclusive(&chain->layout_lock);
    *field = value;
    ReleaseSRWLockExclusive(&chain->layout_lock);
    return S_OK;
}

METHOD(HRESULT, decode_SetSourceRect, (IDXGIDecodeSwapChain *, iface), (const RECT *, rect))
{
    struct decode_chain *chain = from_iface(iface);

    return set_rect(chain, &chain->layout.source, rect,
                    (RECT){0, 0, (LONG)chain->desc.Width, (LONG)chain->desc.Height});
}

METHOD(HRESULT, decode_SetTargetRect, (IDXGIDecodeSwapChain *, iface), (const RECT *, rect))
{
    struct decode_chain *chain = from_iface(iface);

    return set_rect(chain, &chain->layout.target, rect, (RECT){-MAX_SIZE, -MAX_SIZE, MAX_SIZE, MAX_SIZE});
}

METHOD(HRESULT, decode_SetDestSize, (IDXGIDecodeSwapChain *, iface), (UINT, width), (UINT, height))
{
    struct decode_chain *chain = from_iface(iface);

    if (!width || !height || width > MAX_SIZE || height > MAX_SIZE)
        return refuse(DXGI_ERROR_INVALID_CALL, "the size is %ux%u; a side is 1 to %u", width, height,
                      MAX_SIZE);
    AcquireSRWLockExclusive(&chain->layout_lock);
    chain->layout.dest = (SIZE){(LONG)width, (LONG)height};
    ReleaseSRWLockExclusive(&chain->layout_lock);
    return S_OK;
}

METHOD(HRESULT, decode_GetSourceRect, (IDXGIDecodeSwapChain *, iface), (RECT *, rect))
{
    if (!rect)
        return refuse(DXGI_ERROR_INVALID_CALL, "the rectangle pointer is NULL");
    *rect = current_layout(from_iface(iface)).source;
    return S_OK;
}

METHOD(HRESULT, decode_GetTargetRect, (IDXGIDecodeSwapChain *, iface), (RECT *, rect))
{
    if (!rect)
        return refuse(DXGI_ERROR_INVALID_CALL, "the rectangle pointer is NULL");
    *rect = current_layout(from_iface(iface)).target;
    return S_OK;
}

METHOD(HRESULT, decode_GetDestSize, (IDXGIDecodeSwapChain *, iface), (UINT *, width), (UINT *, height))
{
    if (!width || !height)
        return refuse(DXGI_ERROR_INVALID_CALL, "a size pointer is NULL");

    const SIZE dest = current_layout(from_iface(iface)).dest;
    *width = dest.cx;
    *height = dest.cy;
    return S_OK;
}

METHOD(HRESULT, decode_SetColorSpace, (IDXGIDecodeSwapChain *, iface),
       (DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAGS, flags))
{
    struct decode_chain *chain = from_iface(iface);

    if (flags & ~COLOR_FLAGS)
        return refuse(DXGI_ERROR_INVALID_CALL, "the colour space flags %#x are unknown", flags);
    AcquireSRWLockExclusive(&chain->layout_lock);
    chain->layout.color = flags;
    ReleaseSRWLockExclusive(&chain->layout_lock);
    return S_OK;
}

METHOD(DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAGS, decode_GetColorSpace, (IDXGIDecodeSwapChain *, iface))
{
    return current_layout(from_iface(iface)).color;
}

static const IDXGIDecodeSwapChainVtbl decode_vtbl = {
    COM_UNKNOWN_METHODS(decode), decode_PresentBuffer, decode_SetSourceRect, decode_SetTargetRect,
    decode_SetDestSize,          decode_GetSourceRect, decode_GetTargetRect, decode_GetDestSize,
    decode_SetColorSpace,        decode_GetColorSpace,
};

static void decode_destroy(struct object *object)
{
    struct decode_chain *chain = CONTAINER_OF(object, struct decode_chain, object);

    composition_destroy_presenter(&chain->composition);
    com_release(chain->buffers);
    com_release(chain->device);
    free(chain);
}

static const struct interface_entry decode_interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIDecodeSwapChain, struct decode_chain, iface),
    INTERFACE_ENTRY(IID_IDXGISwapChainMedia, struct decode_chain, composition.media),
    INTERFACE_ENTRY(IID_ICompositionContent, struct decode_chain, composition.content),
    {0},
};

static const struct object_class decode_class = {
    .name = "decode swap chain", .interfaces = decode_interfaces, .destroy = decode_destroy};

static HRESULT take_buffers(struct decode_chain *chain, const struct decode_request *request)
{
    const D3D11_TEXTURE2D_DESC *desc = &chain->desc;
    ID3D11Device *owner = NULL;

    if (FAILED(IUnknown_QueryInterface(request->device, &IID_ID3D11Device, (void **)&chain->device)))
        return refuse(DXGI_ERROR_INVALID_CALL, "the device is not a Direct3D 11 device");
    if (FAILED(
            IDXGIResource_QueryInterface(request->buffers, &IID_ID3D11Texture2D, (void **)&chain->buffers)))
        return refuse(DXGI_ERROR_INVALID_CALL, "the buffers are not a 2D texture");

    ID3D11Texture2D_GetDesc(chain->buffers, &chain->desc);
    if (!(desc->BindFlags & D3D11_BIND_DECODER))
        return refuse(DXGI_ERROR_INVALID_CALL, "the buffers lack D3D11_BIND_DECODER");
    if (desc->Format != DXGI_FORMAT_NV12 && desc->Format != DXGI_FORMAT_YUY2 &&
        desc->Format != DXGI_FORMAT_P010)
        return refuse(DXGI_ERROR_INVALID_CALL, "the format is %u, not NV12, YUY2 or P010", desc->Format);

    ID3D11Texture2D_GetDevice(chain->buffers, &owner);
    const bool same_device = (IUnknown *)owner == chain->device;
    com_release(owner);
    return same_device ? S_OK : refuse(DXGI_ERROR_INVALID_CALL, "the buffers are another device's");
}

static HRESULT decode_init(struct decode_chain *chain, const struct decode_request *request)
{
    struct monitor monitor = {0};

    if (request->restrict_to && !output_get_monitor(request->restrict_to, &monitor))
        return refuse(DXGI_ERROR_INVALID_CALL, "the output to restrict to is not on the desktop");
    wcscpy(chain->restrict_to, monitor.name);

    HRESULT hr = take_buffers(chain, request);
    if (FAILED(hr))
        return hr;
    chain->layout.source = (RECT){0, 0, (LONG)chain->desc.Width, (LONG)chain->desc.Height};

    const struct presenter_info info = {.device = chain->device,
                                        .desc = {.Width = chain->desc.Width,
                                                 .Height = chain->desc.Height,
                                                 .Format = chain->desc.Format,
                                                 .SampleDesc = {1, 0},
                                                 .BufferCount = chain->desc.ArraySize,
                                                 .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
                                                 .AlphaMode = DXGI_ALPHA_MODE_IGNORE},
                                        .video = (IUnknown *)chain->buffers};
    hr = composition_create_presenter(&chain->composition, &chain->object, &info, &chain->presenter);
    return FAILED(hr) ? hr : composition_bind((IUnknown *)&chain->iface, request->surface);
}

HRESULT decode_chain_create(const struct decode_request *request, IDXGIDecodeSwapChain **out)
{
    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = NULL;
    if (!request->device || !request->surface || !request->desc || !request->buffers)
        return refuse(DXGI_ERROR_INVALID_CALL, "the device, surface handle, description or resource is NULL");
    if (request->desc->Flags & ~CHAIN_FLAGS)
        return refuse(DXGI_ERROR_INVALID_CALL, "a decode swap chain does not take the flags %#x",
                      request->desc->Flags);

    struct decode_chain *chain = calloc(1, sizeof(*chain));
    if (!chain)
        return refuse(E_OUTOFMEMORY, "no memory for a decode swap chain");
    chain->iface.lpVtbl = &decode_vtbl;
    object_init(&chain->object, &decode_class, request->factory);

    const HRESULT hr = decode_init(chain, request);
    if (FAILED(hr))
        object_release(&chain->object);
    else
        *out = &chain->iface;
    return hr;
}
