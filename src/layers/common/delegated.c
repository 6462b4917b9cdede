#include "layers/common/delegated.h"

#include <stdlib.h>
#include <string.h>

#include "base/com.h"
#include "base/log.h"
#include "base/process.h"
#include "present/frame/buffer_count.h"
#include "present/frame/geometry.h"
#include "settings/settings.h"

void delegated_init(struct delegated *delegated, const struct presenter_ops *ops, const char *name,
                    const struct presenter_info *info)
{
    presenter_init(&delegated->base, ops, name);
    delegated->desc = info->desc;
    delegated->window = info->window;
    if (FAILED(IUnknown_QueryInterface(info->device, &IID_ID3D11Device, (void **)&delegated->device))) {
        delegated->device = NULL;
        return;
    }
    ID3D11Device_GetImmediateContext(delegated->device, &delegated->context);
    context_lock_init(&delegated->context_lock, delegated->context);
    delegated->base.no_threads = ID3D11Device_GetCreationFlags(delegated->device) &
                                 D3D11_CREATE_DEVICE_PREVENT_INTERNAL_THREADING_OPTIMIZATIONS;
    com_release(delegated->context);
    com_release(delegated->device);
}

static UINT buffer_count(const struct delegated *delegated)
{
    return reachable_buffers(&delegated->desc, delegated->base.indexed);
}

static void *get_buffer(struct delegated *delegated, UINT index, REFIID iid)
{
    void *buffer = NULL;

    return SUCCEEDED(delegated->base.ops->get_buffer(&delegated->base, index, iid, &buffer)) ? buffer : NULL;
}

bool delegated_buffers_held(struct presenter *base)
{
    struct delegated *delegated = CONTAINER_OF(base, struct delegated, base);

    for (UINT i = 0; i < buffer_count(delegated); i++) {
        IUnknown *buffer = get_buffer(delegated, i, &IID_IUnknown);

        if (buffer && IUnknown_Release(buffer))
            return true;
    }
    return false;
}

void delegated_detach_buffers(struct delegated *delegated, void (*detach)(IUnknown *buffer, void *chain),
                              void *chain)
{
    for (UINT i = 0; delegated->context && i < buffer_count(delegated); i++) {
        IUnknown *buffer = get_buffer(delegated, i, &IID_ID3D11Texture2D);

        if (buffer && !IUnknown_Release(buffer))
            detach(buffer, chain);
    }
}

struct patch {
    ID3D11DeviceContext *context;
    ID3D11Resource *back, *last;
    POINT offset;
};

static void copy_part(const RECT *part, void *context)
{
    const struct patch *patch = context;
    const POINT offset = patch->offset;
    const D3D11_BOX from = {part->left - offset.x,  part->top - offset.y,    0,
                            part->right - offset.x, part->bottom - offset.y, 1};

    ID3D11DeviceContext_CopySubresourceRegion(patch->context, patch->back, 0, part->left, part->top, 0,
                                              patch->last, 0, &from);
}

/* The program has drawn only the dirty rectangles. The rest is the last frame's, in place or scrolled. */
static void carry_over(struct patch *patch, const RECT *whole, const DXGI_PRESENT_PARAMETERS *dirty)
{
    const size_t count = dirty->DirtyRectsCount;
    RECT *covers = calloc(count + 1, sizeof(*covers));

    if (!covers) {
        log_warn("no memory for %u dirty rectangles", dirty->DirtyRectsCount);
        return;
    }
    memcpy(covers, dirty->pDirtyRects, count * sizeof(*covers));
    if (dirty->pScrollRect)
        covers[count] = *dirty->pScrollRect;
    geometry_for_each_uncovered(whole, covers, count + 1, copy_part, patch);
    if (dirty->pScrollRect) {
        patch->offset = *dirty->pScrollOffset;
        geometry_for_each_uncovered(dirty->pScrollRect, covers, count, copy_part, patch);
    }
    free(covers);
}

/* DXVK and Wine rotate the buffers' contents at each present, so the last buffer holds the previous frame. */
static void continue_sequence(struct delegated *delegated, const struct frame *frame)
{
    const RECT whole = {0, 0, (LONG)delegated->desc.Width, (LONG)delegated->desc.Height};
    struct patch patch = {.context = delegated->context,
                          .back = get_buffer(delegated, 0, &IID_ID3D11Resource),
                          .last = get_buffer(delegated, buffer_count(delegated) - 1, &IID_ID3D11Resource)};

    context_lock_enter(&delegated->context_lock);
    if (patch.back && patch.last && frame->dirty)
        carry_over(&patch, &whole, frame->dirty);
    if (patch.back && patch.last && frame->hidden) /* it is not presented, so nothing else puts it there */
        ID3D11DeviceContext_CopyResource(patch.context, patch.last, patch.back);
    context_lock_leave(&delegated->context_lock);
    com_release(patch.back);
    com_release(patch.last);
}

static void warn_of_missing_features(struct delegated *delegated, const struct frame *frame)
{
    const struct settings *user = settings();
    /* These two values need nothing of a presenter. */
    const UINT given = delegated->features | (user->scaling == SCALING_STRETCH ? FEATURE_SCALING : 0) |
                       (user->display_mode == DISPLAY_MODE_WINDOWED ? FEATURE_DISPLAY_MODE : 0);
    const UINT missing =
        features_of_frame(frame, &delegated->desc, delegated->window, delegated->draws_dxvk_hud) & ~given &
        ~delegated->warned;

    if (missing)
        features_warn(&delegated->base, missing);
    delegated->warned |= missing;
}

bool delegated_begin_frame(struct delegated *delegated, const struct frame *frame)
{
    warn_of_missing_features(delegated, frame);
    /* The frame that this asks for is on the screen already. */
    if (frame->flags & DXGI_PRESENT_DO_NOT_SEQUENCE && delegated->desc.SwapEffect != DXGI_SWAP_EFFECT_DISCARD)
        return false;
    if (delegated->context && buffer_count(delegated) > 1 && (frame->dirty || frame->hidden))
        continue_sequence(delegated, frame);

    /* On Wayland a minimised window's picture goes only with its next present. */
    const bool hides =
        frame->hidden && !delegated->hidden && IsWindow(delegated->window) && process_on_wayland();
    delegated->hidden = frame->hidden;
    return !frame->hidden || hides || delegated->base.indexed; /* Direct3D 12's buffer index moves even so */
}

void delegated_end_frame(struct delegated *delegated, const struct frame *frame)
{
    const bool flips = delegated->desc.SwapEffect >= DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL;

    if (!delegated->context || !flips || frame->flags & DXGI_PRESENT_DO_NOT_SEQUENCE)
        return;

    ID3D11Resource *back = get_buffer(delegated, 0, &IID_ID3D11Resource);
    context_lock_enter(&delegated->context_lock);
    if (back)
        d3d11_unbind(delegated->context, back);
    context_lock_leave(&delegated->context_lock);
    com_release(back);
}
