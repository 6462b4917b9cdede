#include "layers/layers.h"

#include "base/log.h"
#include "layers/dxvk/dxvk.h"
#include "layers/wine/vkd3d.h"
#include "layers/wine/wined3d_presenter.h"
#include "settings/settings.h"

struct route {
    HRESULT (*create)(const struct presenter_info *info, struct presenter **out);
    bool vulkan; /* it is our presenter, the only one that can be placed */
};

/* In the order of preference. */
static const struct route routes[] = {
    {custom_presenter_create, true}, {dxvk_presenter_create, true},     {vkd3d_presenter_create, true},
    {layer_presenter_create, false}, {wined3d_presenter_create, false},
};

static bool wants_dxvk_hud(void)
{
    char value[2] = "";
    const DWORD length = GetEnvironmentVariableA("DXVK_HUD", value, sizeof(value));

    return length > 1 || (length == 1 && value[0] != '0');
}

/* DXVK's HUD, and the Reflex of NVAPI, live in its own presenter. */
static bool prefers_layer(void)
{
    const struct settings *user = settings();

    if (user->presenter != PRESENTER_AUTO)
        return user->presenter == PRESENTER_LAYER;
    return user->enable_nvapi || wants_dxvk_hud();
}

static bool passes(HRESULT hr)
{
    return hr == E_NOINTERFACE || hr == DXGI_ERROR_UNSUPPORTED;
}

HRESULT layers_create_presenter(const struct presenter_info *info, struct presenter **out)
{
    const bool layer_first = info->window && prefers_layer();
    HRESULT hr = layer_first ? layer_presenter_create(info, out) : E_NOINTERFACE;

    for (size_t i = 0; i < COUNT_OF(routes) && passes(hr); i++) {
        const bool tried = layer_first && routes[i].create == layer_presenter_create;

        if (!tried && (info->window || routes[i].vulkan))
            hr = routes[i].create(info, out);
    }
    if (SUCCEEDED(hr)) {
        log_info("%ux%u on the %s", info->desc.Width, info->desc.Height, (*out)->name);
        return hr;
    }
    *out = NULL;
    if (!passes(hr))
        return hr;
    if (!info->window)
        return refuse(DXGI_ERROR_UNSUPPORTED,
                      "a chain without a window needs the Vulkan presenter, which cannot reach this device");
    log_error(
        "no presenter fits this device: it is not of DXVK, vkd3d-proton or Wine, nor has it IVkDxgiLayer");
    return refuse(DXGI_ERROR_UNSUPPORTED, "no presenter fits the device");
}
