/* A VkInstance must not be destroyed inside DllMain: a driver may wait for its threads there, and those
 * cannot end while the loader lock is held. So it is left where this DLL, or its next load, finds and
 * destroys it. */
#pragma once

#include "vulkan/loader.h"

/* Destroys the instance, or leaves it for later if this thread is inside DllMain. */
void leftover_destroy_or_keep(VkInstance instance, PFN_vkDestroyInstance destroy);
/* Destroys the one that was left, if there is one and this thread is not inside DllMain. */
void leftover_collect(void);
