/* The ways to reach a Direct3D layer, and the choice among them. */
#pragma once

#include "present/presenter.h"

/* Makes the presenter that suits the device, or refuses with DXGI_ERROR_UNSUPPORTED. */
HRESULT layers_create_presenter(const struct presenter_info *info, struct presenter **out);

/* Each *_presenter_create gives E_NOINTERFACE, silently, for a device that is not of its kind. A presenter
 * keeps no reference that shows in the device's count: on Windows a swap chain adds just one. */
HRESULT custom_presenter_create(const struct presenter_info *info, struct presenter **out);
HRESULT layer_presenter_create(const struct presenter_info *info, struct presenter **out);
