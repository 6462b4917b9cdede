#include "layers/common/features.h"

#include <stdio.h>

#include "base/com.h"
#include "base/log.h"
#include "layers/common/d3d12.h"
#include "layers/common/low_latency.h"
#include "settings/settings.h"

/* In the order of the bits. */
static const char *const names[] = {
    "the HUD",
    "the setting scaling",
    "the setting scalingFilter",
    "the scaling of displayMode",
    "any DXGI_SCALING but a stretch",
    "XR bias",
    "a source size",
    "rotation",
    "a gamma curve",
    "a restriction to one output",
    "DXVK's own HUD items",
    "dxvk.latencySleep",
    "Reflex",
    "anti-lag",
    "vkd3d-proton's VKD3D_SWAPCHAIN_* and VKD3D_FRAME_RATE",
};
_Static_assert(1 << COUNT_OF(names) == (FEATURES_OURS | FEATURES_LAYER) + 1, "each feature has a name");

static UINT when(bool asked, enum feature feature)
{
    return asked ? feature : 0;
}

static UINT of_settings(bool draws_dxvk_hud)
{
    const struct settings *user = settings();

    return when(user->hud && (user->hud_is_ours || !draws_dxvk_hud), FEATURE_HUD) |
           when(user->scaling != SCALING_AUTO, FEATURE_SCALING) |
           when(user->scaling_filter != SCALING_FILTER_LINEAR, FEATURE_SCALING_FILTER) |
           when(user->display_mode != DISPLAY_MODE_AUTO, FEATURE_DISPLAY_MODE);
}

/* Many games name DXGI_SCALING_NONE and keep their buffers at the window's size. That asks for nothing. */
static bool needs_scaling(DXGI_SCALING scaling, const DXGI_SWAP_CHAIN_DESC1 *desc, HWND window)
{
    RECT client;

    return scaling != DXGI_SCALING_STRETCH && GetClientRect(window, &client) &&
           (client.right != (LONG)desc->Width || client.bottom != (LONG)desc->Height);
}

static bool has_proton_variables(void)
{
    static const char *const variables[] = {"VKD3D_SWAPCHAIN_PRESENT_MODE", "VKD3D_SWAPCHAIN_LATENCY_FRAMES",
                                            "VKD3D_SWAPCHAIN_IMAGES", "VKD3D_FRAME_RATE"};

    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        if (GetEnvironmentVariableA(variables[i], NULL, 0) > 1)
            return true;
    }
    return false;
}

UINT features_of_chain(const struct presenter_info *info)
{
    ID3D12CommandQueue *queue;
    ID3D12Device *d3d12;
    const bool is_d3d12 = d3d12_find_device(info->device, &queue, &d3d12);
    const bool has_presenter = com_peek(info->device, &IID_IDXGIVkSwapChainFactory);
    const bool is_dxvk = !is_d3d12 && (has_presenter || com_peek(info->device, &IID_IDXGIVkInteropDevice1));
    const struct low_latency low_latency = low_latency_find(info->device);

    return of_settings(is_dxvk) |
           when(needs_scaling(info->desc.Scaling, &info->desc, info->window), FEATURE_CHAIN_SCALING) |
           when(info->desc.Format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, FEATURE_XR_BIAS) |
           when(is_dxvk && *settings()->dxvk_hud_missing, FEATURE_DXVK_HUD) |
           when(low_latency.sleeps, FEATURE_LATENCY_SLEEP) | when(low_latency.reflex, FEATURE_REFLEX) |
           when(low_latency.anti_lag, FEATURE_ANTI_LAG) |
           when(is_d3d12 && has_presenter && has_proton_variables(), FEATURE_PROTON_VARIABLES);
}

UINT features_of_frame(const struct frame *frame, const DXGI_SWAP_CHAIN_DESC1 *desc, HWND window,
                       bool draws_dxvk_hud)
{
    const struct picture *picture = &frame->picture;
    const RECT *source = &picture->source;
    const bool cropped = source->left || source->top || source->right != (LONG)desc->Width ||
                         source->bottom != (LONG)desc->Height;

    return of_settings(draws_dxvk_hud) |
           when(needs_scaling(picture->scaling, desc, window), FEATURE_CHAIN_SCALING) |
           when(desc->Format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, FEATURE_XR_BIAS) |
           when(cropped, FEATURE_SOURCE_SIZE) |
           when(picture->rotation > DXGI_MODE_ROTATION_IDENTITY, FEATURE_ROTATION) |
           when(frame->gamma, FEATURE_GAMMA) | when(picture->black, FEATURE_RESTRICTION);
}

void features_warn(const struct presenter *presenter, UINT missing)
{
    char list[512] = "";
    size_t length = 0;

    for (size_t i = 0; i < COUNT_OF(names) && length < sizeof(list); i++) {
        if (missing & 1U << i)
            length +=
                (size_t)snprintf(list + length, sizeof(list) - length, "%s%s", length ? ", " : "", names[i]);
    }
    if (missing & FEATURE_DXVK_HUD)
        log_warn("the %s cannot apply %s (the items: %s)", presenter->name, list,
                 settings()->dxvk_hud_missing);
    else if (missing)
        log_warn("the %s cannot apply %s", presenter->name, list);
}
