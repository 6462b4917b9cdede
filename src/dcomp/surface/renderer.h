/* The Direct3D or Direct2D device that drawing surfaces are made on. */
#pragma once

#include "base/com.h"

#include <d3d11.h>
#include <dxgi1_2.h>

struct renderer {
    struct object object;
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    IDXGIFactory2 *factory;
    IUnknown *direct2d; /* an ID2D1Device, if the program gave one */

    /* Guards these and the renderer's surfaces. It is taken before the scene's lock. */
    SRWLOCK lock;
    bool drawing;           /* one of its surfaces is between BeginDraw and EndDraw, and not suspended */
    ID3D11Texture2D *spare; /* the last scratch texture, for the next BeginDraw */
};

/* `device` is a DXGI, Direct3D 10 or 11, or Direct2D device. Release the result with object_release. */
HRESULT renderer_create(IUnknown *device, struct renderer **out);

/* These two need the lock. A scratch texture is what the program draws to, and may be larger than `size`. */
HRESULT renderer_take_scratch(struct renderer *renderer, SIZE size, DXGI_FORMAT format, bool for_gdi,
                              ID3D11Texture2D **out);
void renderer_return_scratch(struct renderer *renderer, ID3D11Texture2D *scratch);
