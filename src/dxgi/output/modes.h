/* An output's mode list and closest mode, as DXGI presents them. */
#pragma once

#include "display/monitor.h"

/* `modes` is NULL, or an array of DXGI_MODE_DESC or DXGI_MODE_DESC1, which `stride` is the size of. */
HRESULT output_list_modes(const struct monitor *monitor, DXGI_FORMAT format, UINT flags, UINT *count,
                          void *modes, size_t stride);
HRESULT output_closest_mode(const struct monitor *monitor, const DXGI_MODE_DESC *wanted,
                            DXGI_MODE_DESC *found, IUnknown *device);
