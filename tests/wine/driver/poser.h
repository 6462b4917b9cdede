/* Stands between vkdxgi and the Vulkan driver of an example device, and poses as what lavapipe is not: a
 * discrete GPU with present_wait and HDR surfaces, whose calls can fail. Frames still reach the screen. */
#pragma once

#include "rig/rig.h"

#include <vkdxgi/layer.h>

enum call { CALL_ACQUIRE, CALL_PRESENT, CALL_SURFACE, CALL_SWAPCHAIN, CALL_COUNT };

#define ALWAYS 1000000

struct poser {
    /* Set this before the first frame. */
    VkColorSpaceKHR color_space; /* offered too, in 8 bits, as Mesa does on Wayland */

    _Atomic uint32_t missing_modes; /* a bit for each present mode */
    _Atomic uint32_t missing_width; /* the surface is said to be this much narrower than its window */
    _Atomic bool scanout_held;      /* no frame counts as shown meanwhile */

    /* What vkdxgi did */
    _Atomic int calls[CALL_COUNT];
    _Atomic int faults; /* how many of poser_fail's it has met */
    _Atomic int present_waits;
    _Atomic bool broke_a_rule; /* it gave a present ID twice, or would have waited for ever */
    _Atomic VkPresentModeKHR mode;
    _Atomic VkColorSpaceKHR chosen_space;
};

extern struct poser poser;

/* Clears `poser`, and takes over the swap chains that are made on that device from now on. Gives the layer's
 * VkDxgiLayerFlags. */
UINT poser_attach(struct rig_device *device);
/* The next `times` calls of that kind give `result`. */
void poser_fail(enum call call, VkResult result, int times);
void poser_mend(void);
