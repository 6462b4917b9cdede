/* Wine's own presenter, for a device of Wine's Direct3D 10 and 11. */
#pragma once

#include "present/presenter.h"

HRESULT wined3d_presenter_create(const struct presenter_info *info, struct presenter **out);
