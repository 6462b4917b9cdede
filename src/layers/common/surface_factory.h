/* How a layer's own presenter gets a Vulkan surface for our window. */
#pragma once

#include "layers/common/dxvk_interfaces.h"

/* It has one reference. NULL if memory runs out. */
IDXGIVkSurfaceFactory *surface_factory_create(HWND window);
/* The body of its CreateSurface method. */
VkResult surface_create_for_window(HWND window, VkInstance instance, VkSurfaceKHR *surface);
