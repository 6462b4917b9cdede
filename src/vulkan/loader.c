#include "vulkan/loader.h"

#include "base/log.h"
#include "base/util.h"

static void *volatile library;

static PFN_vkGetInstanceProcAddr entry_point(HMODULE module)
{
    return module ? IMPORT(PFN_vkGetInstanceProcAddr, module, "vkGetInstanceProcAddr") : NULL;
}

PFN_vkGetInstanceProcAddr vulkan_loader(void)
{
    /* In the order that DXVK and vkd3d try them, so that all of us get the same one. */
    static const char *const names[] = {"winevulkan.dll", "vulkan-1.dll"};

    for (size_t i = 0; !library && i < COUNT_OF(names); i++) {
        HMODULE module = LoadLibraryA(names[i]);

        if (entry_point(module) && !InterlockedCompareExchangePointer(&library, module, NULL))
            log_debug("Vulkan comes from %s", names[i]);
        else if (module)
            FreeLibrary(module);
    }
    return entry_point(library);
}
