#pragma once

#include "vulkan/gpu_info.h"

/* Of the d3d11.dll that the program has loaded or would get; DXVK_NONE if that is not DXVK's. The first call
 * reads the whole file, which has some megabytes. */
enum dxvk_release dxvk_release_in_use(void);
