/* What Windows accepts of a swap chain's descriptors and presents. No system calls. Each check logs why it
 * refuses. */
#pragma once

#include <windows.h>

#include <d3dcommon.h>
#include <dxgi1_6.h>

#include "base/util.h"

/* What the rules depend on besides the descriptor. It is fixed when the swap chain is created. */
struct chain_traits {
    bool indexed; /* as in Direct3D 12, the program draws to each buffer in turn */
    bool composition;
    bool restricted; /* to one output */
    D3D_FEATURE_LEVEL feature_level;
    uint64_t memory;     /* all that the adapter can use; zero if that is not known */
    bool surface_handle; /* a composition swap chain from IDXGIFactoryMedia */
};

struct present_call {
    UINT interval;
    UINT flags;
    const DXGI_PRESENT_PARAMETERS *parameters; /* optional */
};

bool rules_is_flip(DXGI_SWAP_EFFECT effect);
/* How many buffers GetBuffer can reach. */
UINT rules_reachable_buffers(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc);
/* Whether buffers of that format can hold that colour space, whatever the display can show. */
bool rules_format_has_color_space(DXGI_FORMAT format, DXGI_COLOR_SPACE_TYPE color_space);
DXGI_COLOR_SPACE_TYPE rules_default_color_space(DXGI_FORMAT format);
/* How far the program has turned the image of a fullscreen chain on a monitor with that rotation. */
DXGI_MODE_ROTATION rules_fullscreen_rotation(const DXGI_SWAP_CHAIN_DESC1 *desc, DXGI_MODE_ROTATION monitor);

/* A window's size has been put in place of a zero one by now. */
HRESULT rules_check_desc(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc);
HRESULT rules_check_resize(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *old,
                           const DXGI_SWAP_CHAIN_DESC1 *desc);
/* Creation takes any values for these two, but a swap chain with wrong ones cannot go fullscreen. */
HRESULT rules_check_scan(DXGI_MODE_SCANLINE_ORDER order, DXGI_MODE_SCALING scaling);
HRESULT rules_check_target(const DXGI_MODE_DESC *mode);
HRESULT rules_check_present(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc,
                            bool fullscreen, const struct present_call *call);
HRESULT rules_check_color(const DXGI_RGBA *color);
HRESULT rules_check_transform(const DXGI_MATRIX_3X2_F *matrix);
HRESULT rules_check_hdr_metadata(DXGI_HDR_METADATA_TYPE type, UINT size, const void *metadata);
