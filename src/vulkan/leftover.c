#include "vulkan/leftover.h"

#include <stdio.h>

#include "base/process.h"

/* It lies in a named mapping, which outlives the DLL. The Vulkan loader is never freed, so `destroy` does
 * too. */
struct leftover {
    HANDLE mapping; /* keeps the name in being */
    PFN_vkDestroyInstance destroy;
    void *volatile instance;
};

struct name {
    char text[40];
};

static struct name mapping_name(void)
{
    struct name name;

    (void)snprintf(name.text, sizeof(name.text), "vkdxgi-leftover-instance-%lx", GetCurrentProcessId());
    return name;
}

void leftover_destroy_or_keep(VkInstance instance, PFN_vkDestroyInstance destroy)
{
    if (!process_in_dll_main()) {
        destroy(instance, NULL);
        return;
    }

    const struct name name = mapping_name();
    HANDLE mapping =
        CreateFileMappingA(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, sizeof(struct leftover), name.text);
    /* A second one before the first is collected stays until the process ends. */
    const bool made = mapping && GetLastError() != ERROR_ALREADY_EXISTS;
    struct leftover *leftover = made ? MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, 0) : NULL;
    if (leftover) {
        leftover->mapping = mapping;
        leftover->destroy = destroy;
        InterlockedExchangePointer(&leftover->instance, instance);
        UnmapViewOfFile(leftover);
    } else if (mapping) {
        CloseHandle(mapping);
    }
}

void leftover_collect(void)
{
    const struct name name = mapping_name();
    HANDLE mapping = process_in_dll_main() ? NULL : OpenFileMappingA(FILE_MAP_WRITE, FALSE, name.text);
    struct leftover *leftover = mapping ? MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, 0) : NULL;
    VkInstance instance = leftover ? InterlockedExchangePointer(&leftover->instance, NULL) : NULL;

    if (instance) {
        leftover->destroy(instance, NULL);
        CloseHandle(leftover->mapping);
    }
    if (leftover)
        UnmapViewOfFile(leftover);
    if (mapping)
        CloseHandle(mapping);
}
