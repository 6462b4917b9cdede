/* Our presenter on Wine's Direct3D 12. */
#pragma once

#include "present/presenter.h"

HRESULT vkd3d_presenter_create(const struct presenter_info *info, struct presenter **out);
