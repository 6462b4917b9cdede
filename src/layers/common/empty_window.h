/* The window for a swap chain of the layer's that only supplies buffers: message-only, and with no area. */
#pragma once

#include "base/util.h"
#include "layers/common/dxvk_interfaces.h"

/* It has one reference. NULL if memory runs out. */
IDXGIVkSurfaceFactory *empty_window_create(void);
/* The window is destroyed when the thread that made it exits. */
bool empty_window_exists(IDXGIVkSurfaceFactory *iface);
/* Whether the layer's surface there can have no VkSwapchainKHR, so that its Present returns early. */
bool empty_window_has_no_area(IDXGIVkSurfaceFactory *iface);
