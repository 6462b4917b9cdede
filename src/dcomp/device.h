/* The composition device: the maker of all else. */
#pragma once

#include "base/com.h"

HRESULT device_create(IUnknown *rendering_device, REFIID iid, void **out);
