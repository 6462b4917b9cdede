/* The back buffers that a program sees on DXVK. Only the buffers of DXVK's own swap chain report
 * DXGI_USAGE_BACK_BUFFER, so they come from such a chain, on a window that shows nothing. Up to DXVK 2.4.1
 * that chain has one buffer, and 1.10 has no such chain. Ordinary textures stand in for what is missing. */
#pragma once

#include "layers/common/dxvk_interfaces.h"
#include "present/device/layer.h"

/* All zeros has none. */
struct back_buffers {
    IDXGIVkSurfaceFactory *window;
    IDXGIVkSwapChain *chain;                                /* may be NULL */
    ID3D11Texture2D *textures[DXGI_MAX_SWAP_CHAIN_BUFFERS]; /* not referenced */
    IUnknown *keepers[DXGI_MAX_SWAP_CHAIN_BUFFERS];         /* of those that are not the chain's */
    UINT count;
    VkImageLayout layout; /* of buffer 0, once its image is lent */
};

/* Replaces the buffers, unless it fails. */
HRESULT back_buffers_create(struct back_buffers *buffers, ID3D11Device *device,
                            const DXGI_SWAP_CHAIN_DESC1 *desc, UINT count);
void back_buffers_destroy(struct back_buffers *buffers);

/* Pins buffer 0's VkImage, which DXVK may otherwise move, and fills in all but `out->texture`. It needs
 * DXVK 2.7. After a failure `out` has no image. */
void back_buffers_lend_image(struct back_buffers *buffers, ID3D11Device *device, struct layer_buffer *out);
/* Call it before each frame that reads that image. DXVK 3 would otherwise defer a clear beyond the flush. */
void back_buffers_settle(struct back_buffers *buffers, IDXGIVkInteropDevice1 *interop);

/* The format in which DXVK holds such a buffer. */
DXGI_FORMAT dxvk_format(DXGI_FORMAT format);
