/* A swap chain's buffers: getting them, resizing them, and their colour space. */
#include "dxgi/swapchain/state.h"

#include "base/log.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/swapchain/device_query.h"
#include "vulkan/hdr.h"

/* What Windows gives a buffer whose window has no width or no height. */
#define EMPTY_WINDOW_SIZE 8

void swapchain_infer_size(HWND window, DXGI_SWAP_CHAIN_DESC1 *desc)
{
    RECT client = {0};

    if (!window || (desc->Width && desc->Height))
        return;
    virtual_GetClientRect(window, &client);
    if (!desc->Width)
        desc->Width = client.right > 0 ? client.right : EMPTY_WINDOW_SIZE;
    if (!desc->Height)
        desc->Height = client.bottom > 0 ? client.bottom : EMPTY_WINDOW_SIZE;
}

HRESULT swapchain_result(const struct swapchain *chain, HRESULT hr)
{
    /* Basic Render cannot be unplugged. A reset still tells the program to make a new device. */
    if (hr == DXGI_ERROR_DEVICE_REMOVED && adapter_get_info(chain->adapter)->software)
        return DXGI_ERROR_DEVICE_RESET;
    return hr;
}

HRESULT swapchain_get_buffer(struct swapchain *chain, UINT index, REFIID iid, void **out)
{
    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *out = NULL;
    if (!iid)
        return refuse(DXGI_ERROR_INVALID_CALL, "the interface ID is NULL");
    if (!swapchain_enter(chain))
        return refuse_released();

    const UINT count = rules_reachable_buffers(&chain->traits, &chain->desc);
    const HRESULT hr =
        index < count
            ? swapchain_result(chain, chain->presenter->ops->get_buffer(chain->presenter, index, iid, out))
            : refuse(DXGI_ERROR_INVALID_CALL, "there is no buffer %u; this chain gives out %u", index, count);
    if (SUCCEEDED(hr))
        buffer_refs_add(&chain->buffer_refs, index, *out, iid);
    swapchain_leave(chain);
    return hr;
}

static HRESULT check_queues(const struct swapchain *chain, const struct resize_call *call, UINT count)
{
    for (UINT i = 0; call->queues && i < count; i++) {
        if (call->node_masks[i] > 1)
            return refuse(DXGI_ERROR_INVALID_CALL, "node mask %u is %#x, but there is only one node", i,
                          call->node_masks[i]);
        if (!device_can_take_over(chain->device, call->queues[i]))
            return refuse(DXGI_ERROR_INVALID_CALL, "queue %u is not a direct queue of the chain's device", i);
    }
    return S_OK;
}

static bool a_buffer_is_held(struct swapchain *chain)
{
    buffer_refs_lock(&chain->buffer_refs);
    const bool held = chain->presenter->ops->buffers_held(chain->presenter);
    buffer_refs_unlock(&chain->buffer_refs);
    return held;
}

static HRESULT resize(struct swapchain *chain, const struct resize_call *call)
{
    struct presenter *presenter = chain->presenter;
    DXGI_SWAP_CHAIN_DESC1 desc = chain->desc;

    desc.BufferCount = call->count ? call->count : desc.BufferCount;
    desc.Format = call->format ? call->format : desc.Format;
    desc.Width = call->width;
    desc.Height = call->height;
    desc.Flags = call->flags;
    swapchain_infer_size(chain->window, &desc);

    HRESULT hr = rules_check_resize(&chain->traits, &chain->desc, &desc);
    if (SUCCEEDED(hr))
        hr = check_queues(chain, call, desc.BufferCount);
    if (FAILED(hr))
        return hr;
    if (a_buffer_is_held(chain))
        return refuse(DXGI_ERROR_INVALID_CALL, "a buffer, or a view of one, has not been released");
    buffer_refs_clear(&chain->buffer_refs, &chain->object);
    hr = presenter->ops->resize(presenter, &desc, call->queues);
    if (FAILED(hr))
        return swapchain_result(chain, hr);

    chain->has_frame = false;
    AcquireSRWLockExclusive(&chain->lock);
    if (desc.Format != chain->desc.Format)
        chain->picture.color_space = rules_default_color_space(desc.Format);
    chain->desc = desc;
    chain->picture.size = (SIZE){(LONG)desc.Width, (LONG)desc.Height};
    chain->picture.source = (RECT){0, 0, (LONG)desc.Width, (LONG)desc.Height};
    ReleaseSRWLockExclusive(&chain->lock);
    return S_OK;
}

HRESULT swapchain_resize(struct swapchain *chain, const struct resize_call *call)
{
    if (!swapchain_enter(chain))
        return refuse_released();

    const HRESULT hr = resize(chain, call);
    swapchain_leave(chain);
    return hr;
}

static bool can_present(const struct swapchain *chain, DXGI_COLOR_SPACE_TYPE color_space)
{
    if (!rules_format_has_color_space(chain->desc.Format, color_space))
        return false;
    return color_space == DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709 ||
           chain->presenter->ops->supports_color_space(chain->presenter, color_space);
}

HRESULT swapchain_check_color_space(struct swapchain *chain, DXGI_COLOR_SPACE_TYPE color_space, UINT *support)
{
    if (!support)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *support = 0;

    /* HDR10 is offered only where the output reports it, though a presenter may take it and convert it. */
    const bool offered = color_space != DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020 || hdr_available();
    if (!swapchain_enter(chain))
        return refuse_released();
    if (offered && can_present(chain, color_space))
        *support = DXGI_SWAP_CHAIN_COLOR_SPACE_SUPPORT_FLAG_PRESENT;
    swapchain_leave(chain);
    return S_OK;
}

static bool take_color_space(struct swapchain *chain, DXGI_COLOR_SPACE_TYPE color_space)
{
    if (!can_present(chain, color_space))
        return false;
    /* FP16 data is linear even when the program names sRGB. */
    if (color_space == DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709)
        color_space = rules_default_color_space(chain->desc.Format);
    AcquireSRWLockExclusive(&chain->lock);
    chain->picture.color_space = color_space;
    ReleaseSRWLockExclusive(&chain->lock);
    return true;
}

HRESULT swapchain_set_color_space(struct swapchain *chain, DXGI_COLOR_SPACE_TYPE color_space)
{
    if (!swapchain_enter(chain))
        return refuse_released();

    const bool taken = take_color_space(chain, color_space);
    swapchain_leave(chain);
    return taken ? S_OK
                 : refuse(E_INVALIDARG, "this format and display cannot show colour space %u", color_space);
}

void swapchain_follow_global_hdr(struct swapchain *chain)
{
    struct presenter *presenter = chain->presenter;

    if (global_hdr_update(&chain->global_hdr) && take_color_space(chain, chain->global_hdr.color_space) &&
        presenter->ops->set_hdr_metadata)
        presenter->ops->set_hdr_metadata(presenter, &chain->global_hdr.metadata);
}
