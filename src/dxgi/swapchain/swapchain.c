/* The methods of IDXGISwapChain to IDXGISwapChain4. */
#include "dxgi/swapchain/state.h"

#include <string.h>

#include "base/log.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/swapchain/device_query.h"

static struct swapchain *from(IDXGISwapChain4 *iface)
{
    return CONTAINER_OF(iface, struct swapchain, iface);
}

/* Copies a field that `lock` guards to the program. */
static HRESULT get(struct swapchain *chain, void *out, const void *field, size_t size)
{
    if (!out)
        return refuse(E_INVALIDARG, "a swap chain's getter was given a NULL out pointer");
    AcquireSRWLockShared(&chain->lock);
    memcpy(out, field, size);
    ReleaseSRWLockShared(&chain->lock);
    return S_OK;
}

static HRESULT set(struct swapchain *chain, void *field, const void *value, size_t size)
{
    AcquireSRWLockExclusive(&chain->lock);
    memcpy(field, value, size);
    ReleaseSRWLockExclusive(&chain->lock);
    return S_OK;
}

#define GET(iface, out, field) get(from(iface), out, &from(iface)->field, sizeof(*(out)))
#define SET(iface, field, value) set(from(iface), &from(iface)->field, value, sizeof(*(value)))

static IDXGIOutput *reference(struct swapchain *chain, IDXGIOutput *const *field)
{
    AcquireSRWLockShared(&chain->lock);
    IDXGIOutput *output = *field;
    if (output)
        IDXGIOutput_AddRef(output);
    ReleaseSRWLockShared(&chain->lock);
    return output;
}

static bool is_waitable(const struct swapchain *chain)
{
    return chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT;
}

COM_OBJECT(swapchain, IDXGISwapChain4, from)

METHOD(HRESULT, swapchain_GetDevice, (IDXGISwapChain4 *, iface), (REFIID, iid), (void **, out))
{
    struct swapchain *chain = from(iface);

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    if (!iid)
        return refuse(E_INVALIDARG, "the interface ID is NULL");
    return chain->object.refs > 0 ? device_query(chain->device, iid, out) : refuse_released();
}

METHOD(HRESULT, swapchain_Present, (IDXGISwapChain4 *, iface), (UINT, interval), (UINT, flags))
{
    return swapchain_present(from(iface), &(struct present_call){interval, flags, NULL});
}

METHOD(HRESULT, swapchain_GetBuffer, (IDXGISwapChain4 *, iface), (UINT, index), (REFIID, iid), (void **, out))
{
    return swapchain_get_buffer(from(iface), index, iid, out);
}

METHOD(HRESULT, swapchain_SetFullscreenState, (IDXGISwapChain4 *, iface), (BOOL, fullscreen),
       (IDXGIOutput *, output))
{
    return fullscreen_set(from(iface), fullscreen, output);
}

METHOD(HRESULT, swapchain_GetFullscreenState, (IDXGISwapChain4 *, iface), (BOOL *, fullscreen),
       (IDXGIOutput **, out))
{
    struct swapchain *chain = from(iface);

    fullscreen_check_focus(chain);
    if (out)
        *out = reference(chain, &chain->output);
    if (fullscreen)
        *fullscreen = out ? *out != NULL : fullscreen_is_on(chain);
    return S_OK;
}

METHOD(HRESULT, swapchain_GetDesc, (IDXGISwapChain4 *, iface), (DXGI_SWAP_CHAIN_DESC *, out))
{
    struct swapchain *chain = from(iface);
    const DXGI_SWAP_CHAIN_DESC1 *desc = &chain->desc;
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode = &chain->mode;

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    AcquireSRWLockShared(&chain->lock);
    *out = (DXGI_SWAP_CHAIN_DESC){
        .BufferDesc = {desc->Width, desc->Height, mode->RefreshRate, desc->Format, mode->ScanlineOrdering,
                       mode->Scaling},
        .SampleDesc = desc->SampleDesc,
        .BufferUsage = desc->BufferUsage,
        .BufferCount = desc->BufferCount,
        .OutputWindow = chain->window,
        .Windowed = mode->Windowed,
        .SwapEffect = desc->SwapEffect,
        .Flags = desc->Flags,
    };
    ReleaseSRWLockShared(&chain->lock);
    return S_OK;
}

METHOD(HRESULT, swapchain_ResizeBuffers, (IDXGISwapChain4 *, iface), (UINT, count), (UINT, width),
       (UINT, height), (DXGI_FORMAT, format), (UINT, flags))
{
    return swapchain_resize(from(iface),
                            &(struct resize_call){count, width, height, format, flags, NULL, NULL});
}

METHOD(HRESULT, swapchain_ResizeTarget, (IDXGISwapChain4 *, iface), (const DXGI_MODE_DESC *, mode))
{
    return fullscreen_resize_target(from(iface), mode);
}

METHOD(HRESULT, swapchain_GetContainingOutput, (IDXGISwapChain4 *, iface), (IDXGIOutput **, out))
{
    struct swapchain *chain = from(iface);
    struct monitor monitor;

    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = reference(chain, &chain->output);
    if (*out)
        return S_OK;
    if (chain->object.refs <= 0)
        return refuse_released();
    if (chain->traits.composition)
        return refuse(DXGI_ERROR_UNSUPPORTED, "a composition swap chain is on no particular output");
    if (!IsWindow(chain->window) || !swapchain_monitor(chain, &monitor))
        return refuse(DXGI_ERROR_INVALID_CALL, "the window has been destroyed, or there is no monitor");
    return adapter_find_output(chain->adapter, monitor.name, out);
}

METHOD(HRESULT, swapchain_GetFrameStatistics, (IDXGISwapChain4 *, iface), (DXGI_FRAME_STATISTICS *, out))
{
    return swapchain_statistics(from(iface), out);
}

METHOD(HRESULT, swapchain_GetLastPresentCount, (IDXGISwapChain4 *, iface), (UINT *, out))
{
    return GET(iface, out, present_count);
}

METHOD(HRESULT, swapchain_GetDesc1, (IDXGISwapChain4 *, iface), (DXGI_SWAP_CHAIN_DESC1 *, out))
{
    return GET(iface, out, desc);
}

METHOD(HRESULT, swapchain_GetFullscreenDesc, (IDXGISwapChain4 *, iface),
       (DXGI_SWAP_CHAIN_FULLSCREEN_DESC *, out))
{
    if (out && from(iface)->traits.composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "a composition swap chain has no fullscreen descriptor");
    return GET(iface, out, mode);
}

METHOD(HRESULT, swapchain_GetHwnd, (IDXGISwapChain4 *, iface), (HWND *, out))
{
    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = from(iface)->window;
    return *out ? S_OK : refuse(DXGI_ERROR_INVALID_CALL, "a composition swap chain has no window");
}

METHOD(HRESULT, swapchain_GetCoreWindow, (IDXGISwapChain4 *, iface), (REFIID, iid), (void **, out))
{
    if (out)
        *out = NULL;
    return refuse(DXGI_ERROR_INVALID_CALL, "the swap chain was not made for a CoreWindow");
}

METHOD(HRESULT, swapchain_Present1, (IDXGISwapChain4 *, iface), (UINT, interval), (UINT, flags),
       (const DXGI_PRESENT_PARAMETERS *, parameters))
{
    return swapchain_present(from(iface), &(struct present_call){interval, flags, parameters});
}

METHOD(BOOL, swapchain_IsTemporaryMonoSupported, (IDXGISwapChain4 *, iface))
{
    return FALSE; /* No chain is stereo. */
}

METHOD(HRESULT, swapchain_GetRestrictToOutput, (IDXGISwapChain4 *, iface), (IDXGIOutput **, out))
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = reference(from(iface), &from(iface)->restrict_to);
    return S_OK;
}

METHOD(HRESULT, swapchain_SetBackgroundColor, (IDXGISwapChain4 *, iface), (const DXGI_RGBA *, color))
{
    const HRESULT hr = rules_check_color(color);

    return FAILED(hr) ? hr : SET(iface, picture.background, color);
}

METHOD(HRESULT, swapchain_GetBackgroundColor, (IDXGISwapChain4 *, iface), (DXGI_RGBA *, out))
{
    return GET(iface, out, picture.background);
}

METHOD(HRESULT, swapchain_SetRotation, (IDXGISwapChain4 *, iface), (DXGI_MODE_ROTATION, rotation))
{
    if (rotation < DXGI_MODE_ROTATION_IDENTITY || rotation > DXGI_MODE_ROTATION_ROTATE270)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a rotation", rotation);
    if (rotation != DXGI_MODE_ROTATION_IDENTITY && !rules_is_flip(from(iface)->desc.SwapEffect))
        return refuse(DXGI_ERROR_INVALID_CALL, "only a flip-model swap chain can be rotated");
    return SET(iface, picture.rotation, &rotation);
}

METHOD(HRESULT, swapchain_GetRotation, (IDXGISwapChain4 *, iface), (DXGI_MODE_ROTATION *, out))
{
    return GET(iface, out, picture.rotation);
}

METHOD(HRESULT, swapchain_SetSourceSize, (IDXGISwapChain4 *, iface), (UINT, width), (UINT, height))
{
    struct swapchain *chain = from(iface);

    AcquireSRWLockExclusive(&chain->lock);
    const bool fits = width && height && width <= chain->desc.Width && height <= chain->desc.Height;
    if (fits)
        chain->picture.source = (RECT){0, 0, (LONG)width, (LONG)height};
    ReleaseSRWLockExclusive(&chain->lock);
    return fits ? S_OK : refuse(E_INVALIDARG, "%ux%u is empty, or larger than the buffers", width, height);
}

METHOD(HRESULT, swapchain_GetSourceSize, (IDXGISwapChain4 *, iface), (UINT *, width), (UINT *, height))
{
    RECT source;

    if (!width || !height)
        return refuse(E_INVALIDARG, "an out pointer is NULL");
    GET(iface, &source, picture.source);
    *width = source.right;
    *height = source.bottom;
    return S_OK;
}

METHOD(HRESULT, swapchain_SetMaximumFrameLatency, (IDXGISwapChain4 *, iface), (UINT, latency))
{
    struct swapchain *chain = from(iface);

    if (!is_waitable(chain))
        return refuse(DXGI_ERROR_INVALID_CALL, "the swap chain was made without the waitable flag");
    if (!latency || latency > DXGI_MAX_SWAP_CHAIN_BUFFERS)
        return refuse(DXGI_ERROR_INVALID_CALL, "the latency is %u; it must be 1 to 16", latency);

    AcquireSRWLockExclusive(&chain->lock);
    const bool released = !chain->presenter;
    if (!released) {
        chain->latency = latency;
        presenter_set_latency(chain->presenter, latency);
    }
    ReleaseSRWLockExclusive(&chain->lock);
    return released ? refuse_released() : S_OK;
}

METHOD(HRESULT, swapchain_GetMaximumFrameLatency, (IDXGISwapChain4 *, iface), (UINT *, out))
{
    if (!is_waitable(from(iface)))
        return refuse(DXGI_ERROR_INVALID_CALL, "the swap chain was made without the waitable flag");
    return GET(iface, out, latency);
}

METHOD(HANDLE, swapchain_GetFrameLatencyWaitableObject, (IDXGISwapChain4 *, iface))
{
    struct swapchain *chain = from(iface);

    AcquireSRWLockShared(&chain->lock);
    HANDLE handle =
        chain->presenter && is_waitable(chain) ? presenter_latency_handle(chain->presenter) : NULL;
    ReleaseSRWLockShared(&chain->lock);
    return handle;
}

METHOD(HRESULT, swapchain_SetMatrixTransform, (IDXGISwapChain4 *, iface), (const DXGI_MATRIX_3X2_F *, matrix))
{
    if (!from(iface)->traits.composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "only a composition swap chain has a transform");

    const HRESULT hr = rules_check_transform(matrix);
    return FAILED(hr) ? hr : SET(iface, picture.transform, matrix);
}

METHOD(HRESULT, swapchain_GetMatrixTransform, (IDXGISwapChain4 *, iface), (DXGI_MATRIX_3X2_F *, out))
{
    if (!from(iface)->traits.composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "only a composition swap chain has a transform");
    return GET(iface, out, picture.transform);
}

METHOD(UINT, swapchain_GetCurrentBackBufferIndex, (IDXGISwapChain4 *, iface))
{
    struct swapchain *chain = from(iface);

    if (!chain->traits.indexed || !swapchain_enter(chain))
        return 0;

    const struct presenter_ops *ops = chain->presenter->ops;
    const UINT index = ops->buffer_index ? ops->buffer_index(chain->presenter) : 0;
    swapchain_leave(chain);
    return index;
}

METHOD(HRESULT, swapchain_CheckColorSpaceSupport, (IDXGISwapChain4 *, iface),
       (DXGI_COLOR_SPACE_TYPE, color_space), (UINT *, support))
{
    return swapchain_check_color_space(from(iface), color_space, support);
}

METHOD(HRESULT, swapchain_SetColorSpace1, (IDXGISwapChain4 *, iface), (DXGI_COLOR_SPACE_TYPE, color_space))
{
    return swapchain_set_color_space(from(iface), color_space);
}

METHOD(HRESULT, swapchain_ResizeBuffers1, (IDXGISwapChain4 *, iface), (UINT, count), (UINT, width),
       (UINT, height), (DXGI_FORMAT, format), (UINT, flags), (const UINT *, node_masks),
       (IUnknown *const *, queues))
{
    const struct resize_call call = {count, width, height, format, flags, node_masks, queues};

    if (!from(iface)->traits.indexed)
        return refuse(DXGI_ERROR_INVALID_CALL, "ResizeBuffers1 is for Direct3D 12");
    if (!node_masks || !queues)
        return refuse(DXGI_ERROR_INVALID_CALL, "the node masks or the queues are NULL");
    return swapchain_resize(from(iface), &call);
}

METHOD(HRESULT, swapchain_SetHDRMetaData, (IDXGISwapChain4 *, iface), (DXGI_HDR_METADATA_TYPE, type),
       (UINT, size), (void *, metadata))
{
    struct swapchain *chain = from(iface);
    const HRESULT hr = rules_check_hdr_metadata(type, size, metadata);

    if (FAILED(hr))
        return hr;
    if (!swapchain_enter(chain))
        return refuse_released();
    if (chain->presenter->ops->set_hdr_metadata)
        chain->presenter->ops->set_hdr_metadata(chain->presenter,
                                                type == DXGI_HDR_METADATA_TYPE_HDR10 ? metadata : NULL);
    swapchain_leave(chain);
    return S_OK;
}

const IDXGISwapChain4Vtbl swapchain_vtable = {
    COM_OBJECT_METHODS(swapchain),
    swapchain_GetDevice,
    swapchain_Present,
    swapchain_GetBuffer,
    swapchain_SetFullscreenState,
    swapchain_GetFullscreenState,
    swapchain_GetDesc,
    swapchain_ResizeBuffers,
    swapchain_ResizeTarget,
    swapchain_GetContainingOutput,
    swapchain_GetFrameStatistics,
    swapchain_GetLastPresentCount,
    swapchain_GetDesc1,
    swapchain_GetFullscreenDesc,
    swapchain_GetHwnd,
    swapchain_GetCoreWindow,
    swapchain_Present1,
    swapchain_IsTemporaryMonoSupported,
    swapchain_GetRestrictToOutput,
    swapchain_SetBackgroundColor,
    swapchain_GetBackgroundColor,
    swapchain_SetRotation,
    swapchain_GetRotation,
    swapchain_SetSourceSize,
    swapchain_GetSourceSize,
    swapchain_SetMaximumFrameLatency,
    swapchain_GetMaximumFrameLatency,
    swapchain_GetFrameLatencyWaitableObject,
    swapchain_SetMatrixTransform,
    swapchain_GetMatrixTransform,
    swapchain_GetCurrentBackBufferIndex,
    swapchain_CheckColorSpaceSupport,
    swapchain_SetColorSpace1,
    swapchain_ResizeBuffers1,
    swapchain_SetHDRMetaData,
};
