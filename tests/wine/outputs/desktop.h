/* What the tests of outputs and duplication share. */
#pragma once

#include "rig/rig.h"

IDXGIOutput6 *desktop_output(const struct rig_device *device, UINT index);
DXGI_OUTPUT_DESC desktop_describe(IDXGIOutput6 *output);

/* A window that GDI keeps filled with a colour, once the screen shows it. */
HWND desktop_patch(RECT rect, uint32_t color);
void desktop_repaint(HWND patch, uint32_t color);

ID3D11Texture2D *desktop_staging(const struct rig_device *device, UINT width, UINT height,
                                 DXGI_FORMAT format);
/* The first four bytes of a pixel of any texture. */
uint32_t desktop_texel(const struct rig_device *device, void *texture, UINT x, UINT y);
