/* DXVK does not report its version. Each release that matters to us is known by something that it added or
 * removed. */
#pragma once

#include "base/util.h"
#include "layers/common/dxvk_interfaces.h"

enum dxvk_version { DXVK_2_0, DXVK_2_1, DXVK_2_6, DXVK_2_7, DXVK_3_0 };

bool dxvk_is_at_least(ID3D11Device *device, enum dxvk_version version);
