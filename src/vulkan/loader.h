/* Vulkan's loader, found at run time so that the DLL loads without it. It is never freed, since that would
 * unload the drivers inside our DllMain. */
#pragma once

#include <windows.h>

#include <vulkan/vulkan.h>

/* From winevulkan.dll, else vulkan-1.dll; NULL where there is neither. */
PFN_vkGetInstanceProcAddr vulkan_loader(void);
