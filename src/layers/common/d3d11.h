/* What is the same for every Direct3D 10 and 11 device, whoever implements it. */
#pragma once

#include <windows.h>

#include <d3d11_4.h>

/* Call it for each buffer of an IDXGIVkSwapChain that is about to be resized or released. */
void d3d11_abandon(IUnknown *buffer);
/* Takes `buffer` out of each place in the pipeline that writes to it, as a flip-model present does. */
void d3d11_unbind(ID3D11DeviceContext *context, ID3D11Resource *buffer);
