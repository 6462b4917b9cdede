/* The window of the DXVK swap chain that never shows anything: a message-only one, with no area. */
#pragma once

#include "base/util.h"
#include "layers/common/dxvk_interfaces.h"

/* It has one reference. NULL if memory runs out. */
IDXGIVkSurfaceFactory *empty_window_create(void);
/* It ends with the thread that made it. */
bool empty_window_exists(IDXGIVkSurfaceFactory *iface);
/* Whether DXVK has a surface there on which no VkSwapchainKHR can be made, so that its Present stops short.
 */
bool empty_window_has_no_area(IDXGIVkSurfaceFactory *iface);
