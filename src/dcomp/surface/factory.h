/* IDCompositionSurfaceFactory: makes drawing surfaces on a rendering device of its own. */
#pragma once

#include "base/com.h"
#include "dcomp/common/interfaces.h"

HRESULT surface_factory_create(struct object *device, IUnknown *rendering_device,
                               IDCompositionSurfaceFactory **out);
