/* Our presenter on vkd3d-proton's Direct3D 12. */
#pragma once

#include "present/presenter.h"

HRESULT proton_presenter_create(const struct presenter_info *info, struct presenter **out);
