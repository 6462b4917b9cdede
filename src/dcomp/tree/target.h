/* A target: shows a tree of visuals in a window. */
#pragma once

#include "base/com.h"
#include "dcomp/common/interfaces.h"

HRESULT target_create(struct object *device, HWND window, bool topmost, IDCompositionTarget **out);

/* Shows the current state of each tree that has a target or a visual of the device. */
HRESULT target_commit(const struct object *device);
