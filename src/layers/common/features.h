/* What the user or a swap chain can ask for that only some presenters give. */
#pragma once

#include "present/presenter.h"

enum feature {
    /* Our own presenter gives all of these. */
    FEATURE_HUD = 1 << 0,
    FEATURE_SCALING = 1 << 1, /* the settings of these three names */
    FEATURE_SCALING_FILTER = 1 << 2,
    FEATURE_DISPLAY_MODE = 1 << 3,
    FEATURE_CHAIN_SCALING = 1 << 4, /* any DXGI_SCALING but a stretch */
    FEATURE_XR_BIAS = 1 << 5,
    FEATURE_SOURCE_SIZE = 1 << 6,
    FEATURE_ROTATION = 1 << 7,
    FEATURE_GAMMA = 1 << 8,
    FEATURE_RESTRICTION = 1 << 9,
    FEATURES_OURS = (1 << 10) - 1,
    /* These live in the layer's presenter. */
    FEATURE_DXVK_HUD = 1 << 10, /* items that our HUD lacks */
    FEATURE_LATENCY_SLEEP = 1 << 11,
    FEATURE_REFLEX = 1 << 12,
    FEATURE_ANTI_LAG = 1 << 13,
    FEATURE_PROTON_VARIABLES = 1 << 14,
    FEATURES_LAYER = (1 << 15) - 1 - FEATURES_OURS,
};

/* What is asked for when a swap chain is made. The layer's features count only where the device has them. */
UINT features_of_chain(const struct presenter_info *info);
/* What one frame asks for. `draws_dxvk_hud`: the presenter is DXVK's, which serves DXVK_HUD by itself. */
UINT features_of_frame(const struct frame *frame, const DXGI_SWAP_CHAIN_DESC1 *desc, HWND window,
                       bool draws_dxvk_hud);

/* One warning that names them all, unless there is none. */
void features_warn(const struct presenter *presenter, UINT missing);
