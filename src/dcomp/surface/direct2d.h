/* Drawing to a surface with Direct2D. */
#pragma once

#include "base/com.h"

#include <d3d11.h>
#include <dxgi1_2.h>

/* Gives `unknown` as an ID2D1Device, and the DXGI device under it. E_NOINTERFACE if it is not one. */
HRESULT direct2d_open(IUnknown *unknown, IUnknown **device, IDXGIDevice **dxgi);

/* Gives an ID2D1DeviceContext that has begun to draw to the texture. */
HRESULT direct2d_begin(IUnknown *device, ID3D11Texture2D *texture, DXGI_ALPHA_MODE alpha, IUnknown **out);
/* Ends that context's drawing, and releases it. */
HRESULT direct2d_end(IUnknown *unknown);
