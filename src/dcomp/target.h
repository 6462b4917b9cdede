/* A target: the tie between a window and a tree of visuals. */
#pragma once

#include "base/com.h"
#include "dcomp/interfaces.h"

HRESULT target_create(struct object *device, HWND window, bool topmost, IDCompositionTarget **out);

/* Shows the present state of each tree that the device has a part in. */
HRESULT target_commit(const struct object *device);
