/* Our presenter: it shows frames through a VkSwapchainKHR of its own, on a Direct3D layer's Vulkan device. */
#pragma once

#include "present/device/layer.h"
#include "present/presenter.h"

/* It takes the layer over, and destroys it on failure too. */
HRESULT vulkan_presenter_create(struct layer *layer, const struct presenter_info *info,
                                struct presenter **out);
