/* Watches the focus of a fullscreen window, and restores the desktop if the program has stopped. It never
 * leaves fullscreen itself: that is done by the window's thread, which it wakes, or by the next Present. */
#include "dxgi/swapchain/state.h"

#include "base/clock.h"
#include "base/log.h"
#include "display/mode.h"
#include "window/window.h"

/* While the focus passes between windows, or a mode changes, no window has it for a moment. */
#define FOCUS_GRACE (250 * NS_PER_MS)
#define WATCHDOG_PERIOD_MS 100
/* A program that neither presents nor handles messages for this long has stopped. */
#define WATCHDOG_PATIENCE (1500 * NS_PER_MS)
#define RESTORE_PATIENCE_MS 5000

extern IMAGE_DOS_HEADER __ImageBase;

static enum window_focus focus_of(struct swapchain *chain)
{
    AcquireSRWLockShared(&chain->lock);
    const RECT monitor = chain->monitor.rect;
    ReleaseSRWLockShared(&chain->lock);

    return window_focus(chain->window, &monitor);
}

bool fullscreen_focus_lost(struct swapchain *chain)
{
    /* A swap chain stays fullscreen when its window is destroyed, as on Windows. */
    if (chain->display_mode != DISPLAY_MODE_AUTO || !fullscreen_is_on(chain) || !IsWindow(chain->window))
        return false;

    const enum window_focus focus = focus_of(chain);
    const int64_t now = clock_now();
    struct fullscreen_watch *watch = &chain->watch;

    AcquireSRWLockExclusive(&chain->lock);
    watch->had_focus |= focus == FOCUS_HELD;
    if (focus == FOCUS_HELD || focus == FOCUS_BESIDE)
        watch->held_at = now;
    const bool gone = watch->had_focus && (focus == FOCUS_COVERED || now - watch->held_at > FOCUS_GRACE);
    const bool lost = chain->state == STATE_ABANDONED || (chain->state == STATE_FULLSCREEN && gone);
    ReleaseSRWLockExclusive(&chain->lock);
    return lost;
}

/* It holds no reference, and touches neither the device nor the window, whose thread may be stuck. */
static void CALLBACK watchdog_tick(PTP_CALLBACK_INSTANCE instance, void *context, PTP_TIMER timer)
{
    struct swapchain *chain = context;
    const struct fullscreen_watch *watch = &chain->watch;
    const bool destroyed = !IsWindow(chain->window);

    if (!destroyed && !fullscreen_focus_lost(chain))
        return;

    AcquireSRWLockExclusive(&chain->lock);
    if (chain->state == STATE_FULLSCREEN && !chain->traits.indexed)
        window_thread_wake(chain->window_thread);
    const bool stalled =
        destroyed || clock_now() - MAX(watch->held_at, watch->present_at) > WATCHDOG_PATIENCE;
    const bool restore =
        stalled && fullscreen_transition(&chain->state, EVENT_STALLED) == ACTION_RESTORE_DESKTOP;
    if (restore)
        chain->restoring = true;
    ReleaseSRWLockExclusive(&chain->lock);

    if (restore) {
        log_info("restoring the desktop for a fullscreen swap chain that has stopped presenting");
        mode_restore_all();
        chain->restoring = false;
    }
}

/* The watchdog's change of modes ends by sending WM_DISPLAYCHANGE, perhaps to this very thread. */
void watchdog_await_restore(struct swapchain *chain)
{
    const ULONGLONG start = GetTickCount64();
    MSG message;

    while (chain->restoring && !InSendMessage() && GetTickCount64() - start < RESTORE_PATIENCE_MS) {
        MsgWaitForMultipleObjects(0, NULL, FALSE, 10, QS_SENDMESSAGE);
        PeekMessageW(&message, NULL, 0, 0, PM_NOREMOVE | PM_QS_SENDMESSAGE);
    }
}

static bool watchdog_is_disabled(void)
{
    DWORD value = 0;
    DWORD size = sizeof(value);

    return !RegGetValueW(HKEY_CURRENT_USER, L"Software\\Microsoft\\DXGI", L"DisableFullscreenWatchdog",
                         RRF_RT_DWORD, NULL, &value, &size) &&
           value;
}

/* The timer keeps this DLL loaded, in case the program frees it with a swap chain still alive. */
static PTP_TIMER make_watchdog(struct swapchain *chain)
{
    TP_CALLBACK_ENVIRON environment;

    InitializeThreadpoolEnvironment(&environment);
    SetThreadpoolCallbackLibrary(&environment, &__ImageBase);
    return CreateThreadpoolTimer(watchdog_tick, chain, &environment);
}

void watchdog_start(struct swapchain *chain)
{
    const bool focused = focus_of(chain) == FOCUS_HELD;
    FILETIME at_once = {0};

    AcquireSRWLockExclusive(&chain->lock);
    chain->watch = (struct fullscreen_watch){.had_focus = focused, .held_at = clock_now()};
    ReleaseSRWLockExclusive(&chain->lock);

    if (chain->no_threads || chain->display_mode != DISPLAY_MODE_AUTO || watchdog_is_disabled())
        return;
    if (!chain->watchdog)
        chain->watchdog = make_watchdog(chain);
    if (chain->watchdog)
        SetThreadpoolTimer(chain->watchdog, &at_once, WATCHDOG_PERIOD_MS, 0);
}

void watchdog_stop(struct swapchain *chain)
{
    if (chain->watchdog)
        SetThreadpoolTimer(chain->watchdog, NULL, 0, 0);
}

void watchdog_destroy(struct swapchain *chain)
{
    if (chain->watchdog) {
        SetThreadpoolTimer(chain->watchdog, NULL, 0, 0);
        WaitForThreadpoolTimerCallbacks(chain->watchdog, TRUE);
        CloseThreadpoolTimer(chain->watchdog);
    }
    chain->watchdog = NULL;
}
