/* A stand-in for Vulkan's loader, staged beside a test as winevulkan.dll. It either plays a machine that the
 * test describes, or forwards to Wine's own, adding extensions and faults. The test steers it through one
 * shared structure. It needs a 64-bit build. */
#pragma once

#include <windows.h>

#include <stdbool.h>

#include <vulkan/vulkan.h>

#define STANDIN_MAX_GPUS 20

struct standin_gpu {
    const char *name;
    VkPhysicalDeviceType type;
    uint32_t vendor_id, device_id;
    uint8_t id; /* the first byte of its device UUID, the last of its driver's, and its PCI bus */
    LUID luid;  /* zero: Vulkan gives none */
    VkDeviceSize local_heap, system_heap;
    VkDeviceSize budget, usage; /* of the local heap; without a budget it lacks VK_EXT_memory_budget */
    bool vulkan_1_0;
    /* Without `modern` it has only what DXVK 2.6 needs. With it, all that DXVK 3 needs, except 8-bit storage
     * if `lacks_8_bit`. */
    bool modern, lacks_8_bit;
    VkDriverId driver;
};

enum standin_emulation {
    STANDIN_PRESENT_WAIT = 1, /* and present_id */
    STANDIN_MAINTENANCE1 = 2, /* of surfaces and swap chains */
    /* HDR10 and scRGB surface formats, and metadata. The screen shows the values in such an image as they
     * are, clamped to 8 bits. */
    STANDIN_HDR = 4,
    STANDIN_DISCRETE = 8, /* the device says that it is a discrete GPU */
};

struct standin {
    /* A machine of the test's own, whose GPUs can be described but not used. */
    bool fake;
    struct standin_gpu gpus[STANDIN_MAX_GPUS];
    volatile uint32_t gpu_count;

    /* Set this before making the device. An extension that is not emulated is hidden. */
    unsigned emulation;

    /* The rest concerns only the functions that this module looks up: a layer's own calls are left alone. */
    HMODULE watched;
    volatile LONG calls, made, live; /* `live` leaves out what belongs to a pool */
    /* When `fail_in` has counted down over the calls that can give `fail_with`, that one does. A lost device
     * stays lost until the test clears `lost`. */
    volatile LONG fail_in;
    VkResult fail_with;
    bool keep_failing;
    const char *fail_only; /* a function's name, or NULL */
    const char *volatile failed;
    volatile bool lost;
    LONG (*calls_of)(const char *function);

    volatile LONG descriptor_sets; /* made by anyone, a layer included */
    volatile LONG layer_copies;    /* calls of vkCmdCopyImage2, which only DXVK makes */
    volatile bool hold_timelines; /* vkWaitSemaphoresKHR does not return, so vkd3d's fences do not complete */

    /* The presentation engine. */
    volatile bool no_surfaces; /* none can be made, as for a child window in Wine 8 */
    volatile DWORD acquire_ms; /* vkAcquireNextImageKHR takes this long, as it would behind a display */
    volatile bool hold_frames; /* vkWaitForPresentKHR does not return, whatever its timeout */
    volatile bool drop_frames; /* it times out, as for a hidden window */
    /* As in older gamescope, the next present is refused as out of date, and never signals its fence. */
    volatile bool retire;
    volatile uint64_t expired_ns;          /* the sum of the timeouts that vkWaitForFences has run into */
    volatile VkColorSpaceKHR hidden_space; /* an HDR colour space that surfaces do not offer */
    volatile uint64_t awaited_id;          /* the last that vkWaitForPresentKHR was given */
    volatile LONG presents, present_fences;
    volatile VkPresentModeKHR present_mode; /* of the last present */
    VkSurfaceFormatKHR format;              /* of the last swap chain */
    VkHdrMetadataEXT metadata;              /* of the last swap chain; zeros if it has none */

    /* The last breach of the rules of an emulated extension, which the validation layers cannot see. */
    const char *volatile misuse;
};

/* The one export besides vkGetInstanceProcAddr. */
typedef struct standin *standin_get_function(void);
