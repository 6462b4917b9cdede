/* The buffers that a program sees on DXVK. Only those of its own swap chain report DXGI_USAGE_BACK_BUFFER and
 * can be drawn to with GDI, so they come from one that shows nothing. */
#pragma once

#include "base/util.h"
#include "layers/common/dxvk_interfaces.h"

/* All zeros has none. */
struct back_buffers {
    IDXGIVkSwapChain *chain;
    IDXGIVkSurfaceFactory *window;
};

/* Gives ID3D11Texture2D pointers without a reference. They replace the ones before, unless it fails. */
HRESULT back_buffers_create(struct back_buffers *buffers, ID3D11Device *device,
                            const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count, IUnknown **textures);
void back_buffers_destroy(struct back_buffers *buffers);

/* The format in which DXVK holds such a buffer. */
DXGI_FORMAT dxvk_format(DXGI_FORMAT format);
