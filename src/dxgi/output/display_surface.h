/* An output's display surface: copies between a monitor and a texture of the program's. */
#pragma once

#include "display/monitor.h"

/* In both directions the image is stretched to fit. `surface` is any interface of a 2D texture. */
HRESULT output_surface_copy(const WCHAR *monitor, IUnknown *surface, bool to_screen);
