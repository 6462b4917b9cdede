#include "layers/layers.h"

#include "base/log.h"
#include "layers/common/features.h"
#include "layers/dxvk/dxvk.h"
#include "layers/proton/proton.h"
#include "layers/wine/vkd3d.h"
#include "layers/wine/wined3d_presenter.h"
#include "present/wsi/gdi.h"
#include "settings/settings.h"

struct route {
    HRESULT (*create)(const struct presenter_info *info, struct presenter **out);
    bool vulkan; /* it is our presenter, the only one that serves a chain without a window */
};

/* In the order of preference. */
static const struct route routes[] = {
    {custom_presenter_create, true}, {dxvk_presenter_create, true},   {vkd3d_presenter_create, true},
    {proton_presenter_create, true}, {layer_presenter_create, false}, {wined3d_presenter_create, false},
};

/* Ours serves, unless all that is asked for lives in the layer's presenter. */
static bool prefers_layer(UINT asked)
{
    if (settings()->presenter != PRESENTER_AUTO)
        return settings()->presenter == PRESENTER_LAYER;
    return asked & FEATURES_LAYER && !(asked & FEATURES_OURS);
}

/* Whether the next route is worth trying. */
static bool passes(HRESULT hr)
{
    return hr == E_NOINTERFACE || hr == DXGI_ERROR_UNSUPPORTED;
}

HRESULT layers_create_presenter(const struct presenter_info *info, struct presenter **out)
{
    if (info->window && !gdi_reaches(info->window)) {
        *out = NULL;
        return refuse(DXGI_ERROR_UNSUPPORTED, "this display driver cannot draw in another process's window");
    }
    const UINT asked = features_of_chain(info);
    /* The layer's presenter needs a Vulkan surface, and in a child window Wine shows it a frame late. */
    const bool layer_can_show = info->window && !gdi_is_needed(info->window);
    const bool layer_first =
        layer_can_show && prefers_layer(asked) && GetAncestor(info->window, GA_ROOT) == info->window;
    HRESULT hr = layer_first ? layer_presenter_create(info, out) : E_NOINTERFACE;

    for (size_t i = 0; i < COUNT_OF(routes) && passes(hr); i++) {
        const bool passed_over =
            routes[i].create == layer_presenter_create && (layer_first || !layer_can_show);

        if (!passed_over && (info->window || routes[i].vulkan))
            hr = routes[i].create(info, out);
    }
    if (SUCCEEDED(hr)) {
        log_info("%ux%u on the %s", info->desc.Width, info->desc.Height, (*out)->name);
        /* The other presenters warn at their first frame, when the rest of what they lack is known. */
        if (info->window && (*out)->ops->place)
            features_warn(*out, asked & FEATURES_LAYER);
        return hr;
    }
    *out = NULL;
    if (!passes(hr))
        return hr;
    if (!info->window)
        return refuse(DXGI_ERROR_UNSUPPORTED,
                      "a chain without a window needs the Vulkan presenter, which cannot reach this device");
    if (!layer_can_show)
        return refuse(DXGI_ERROR_UNSUPPORTED,
                      "no presenter for this device reaches another process's window");
    log_error(
        "no presenter fits this device: it is not of DXVK, vkd3d-proton or Wine, nor has it IVkDxgiLayer");
    return refuse(DXGI_ERROR_UNSUPPORTED, "no presenter fits the device");
}
