#include "present/wsi/policy.h"

#include "base/clock.h"

/* What happens twice within this time is likely to go on. */
#define UNSETTLED_TIME (2 * NS_PER_SECOND)

#define FIRST_DELAY 64 /* presents */
#define MAX_DELAY (1U << 18)
#define PROVEN_OPTIMAL 256 /* presents */

#define FIRST_PAUSE NS_PER_SECOND
#define MAX_PAUSE (64 * NS_PER_SECOND)

VkPresentModeKHR policy_present_mode(uint32_t offered, bool vsync, bool tearing, enum tristate tear_free)
{
    const bool immediate = offered & 1U << VK_PRESENT_MODE_IMMEDIATE_KHR && tear_free != TRISTATE_ON;
    const bool mailbox = offered & 1U << VK_PRESENT_MODE_MAILBOX_KHR;
    const bool relaxed = offered & 1U << VK_PRESENT_MODE_FIFO_RELAXED_KHR && tear_free == TRISTATE_OFF;

    if (vsync)
        return relaxed ? VK_PRESENT_MODE_FIFO_RELAXED_KHR : VK_PRESENT_MODE_FIFO_KHR;
    if (immediate && (tearing || tear_free == TRISTATE_OFF || !mailbox))
        return VK_PRESENT_MODE_IMMEDIATE_KHR;
    return mailbox ? VK_PRESENT_MODE_MAILBOX_KHR : VK_PRESENT_MODE_FIFO_KHR;
}

bool policy_mode_is_synced(VkPresentModeKHR mode)
{
    return mode == VK_PRESENT_MODE_FIFO_KHR || mode == VK_PRESENT_MODE_FIFO_RELAXED_KHR;
}

bool policy_mode_is_unsettled(struct mode_history *history, VkPresentModeKHR wanted, int64_t now)
{
    if (wanted != history->wanted) {
        if (history->changed_at && now - history->changed_at < UNSETTLED_TIME)
            history->unsettled_until = now + UNSETTLED_TIME;
        history->changed_at = now;
        history->wanted = wanted;
    }
    return now < history->unsettled_until;
}

void policy_note_present(struct suboptimal_history *history)
{
    history->presents += history->presents < MAX_DELAY;
    if (!history->reported && history->presents >= PROVEN_OPTIMAL)
        history->delay = 0;
}

bool policy_replaces_suboptimal(struct suboptimal_history *history)
{
    if (!history->reported || history->presents < history->delay)
        return false;
    history->delay = CLAMP(4 * history->delay, FIRST_DELAY, MAX_DELAY);
    return true;
}

void policy_note_new_swapchain(struct suboptimal_history *history)
{
    *history = (struct suboptimal_history){.delay = history->delay};
}

void policy_note_surface_refused(struct surface_history *history, int64_t now)
{
    history->pause = CLAMP(2 * history->pause, FIRST_PAUSE, MAX_PAUSE);
    history->retry_at = now + history->pause;
    history->lost_at = history->retry_at; /* so that a surface that is lost again at once means a pause */
}

void policy_note_surface_lost(struct surface_history *history, int64_t now)
{
    if (history->lost_at && now - history->lost_at < UNSETTLED_TIME)
        policy_note_surface_refused(history, now);
    else
        *history = (struct surface_history){.lost_at = now};
}
