/* The decisions about a window's Vulkan swap chain that need no system call. */
#pragma once

#include <vulkan/vulkan_core.h>

#include "settings/settings.h"

#define WSI_MODES 4 /* those of Vulkan's core, whose values are 0 to 3 */

/* `offered` has a bit for each of the surface's modes. `tearing` says that a frame without vsync should tear,
 * rather than replace a waiting frame. The user's `tear_free` overrides it. */
VkPresentModeKHR policy_present_mode(uint32_t offered, bool vsync, bool tearing, enum tristate tear_free);
/* Whether that mode shows at most one frame in each refresh, and drops none. */
bool policy_mode_is_synced(VkPresentModeKHR mode);

/* Each of these structures starts as all zeros. Times are on base/clock.h's clock. */

struct mode_history {
    VkPresentModeKHR wanted;
    int64_t changed_at, unsettled_until;
};

/* Notes the mode that a frame wants. True while the program keeps changing it. */
bool policy_mode_is_unsettled(struct mode_history *history, VkPresentModeKHR wanted, int64_t now);

/* gamescope and Mesa answer VK_SUBOPTIMAL_KHR to offer a faster path, which a new swap chain takes. Other
 * drivers call every swap chain suboptimal. So each replacement that does not help delays the next. */
struct suboptimal_history {
    bool reported;     /* of the current swap chain */
    uint32_t presents; /* to the current swap chain */
    uint32_t delay;    /* how many presents a suboptimal swap chain is kept for */
};

void policy_note_present(struct suboptimal_history *history);
/* Whether to replace the swap chain now. */
bool policy_replaces_suboptimal(struct suboptimal_history *history);
void policy_note_new_swapchain(struct suboptimal_history *history);

/* A window whose surface cannot be made, or keeps getting lost, is drawn through GDI until `retry_at`. */
struct surface_history {
    int64_t lost_at, retry_at, pause;
};

void policy_note_surface_refused(struct surface_history *history, int64_t now);
void policy_note_surface_lost(struct surface_history *history, int64_t now);
