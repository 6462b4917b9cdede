/* Our presenter on DXVK's Direct3D 10 and 11. */
#pragma once

#include "present/presenter.h"

HRESULT dxvk_presenter_create(const struct presenter_info *info, struct presenter **out);
