/* The locks of a swap chain, and the questions about its state that all of its files ask. */
#include "dxgi/swapchain/state.h"

bool swapchain_enter(struct swapchain *chain)
{
    EnterCriticalSection(&chain->presenting);
    if (chain->presenter)
        return true;
    LeaveCriticalSection(&chain->presenting);
    return false;
}

void swapchain_leave(struct swapchain *chain)
{
    LeaveCriticalSection(&chain->presenting);
}

bool fullscreen_is_on(struct swapchain *chain)
{
    AcquireSRWLockShared(&chain->lock);
    const bool on = chain->output;
    ReleaseSRWLockShared(&chain->lock);
    return on;
}

bool swapchain_monitor(struct swapchain *chain, struct monitor *monitor)
{
    AcquireSRWLockShared(&chain->lock);
    const bool fullscreen = chain->output && chain->display_mode == DISPLAY_MODE_AUTO;
    if (fullscreen)
        *monitor = chain->monitor;
    ReleaseSRWLockShared(&chain->lock);

    return fullscreen ||
           monitor_by_window(chain->window ? chain->window : composition_window(&chain->composition),
                             monitor);
}

UINT swapchain_note_occlusion(struct swapchain *chain, bool occluded)
{
    AcquireSRWLockExclusive(&chain->lock);
    chain->occlusions += chain->occlusions % 2 != occluded;
    const UINT changes = chain->occlusions;
    ReleaseSRWLockExclusive(&chain->lock);
    return changes;
}
