/* What changes fullscreen without the program's asking: Alt+Enter, loss of the focus, and the watchdog. */
#include "dxgi/swapchain/state.h"

#include "base/clock.h"
#include "base/log.h"
#include "display/window.h"
#include "dxgi/common/association.h"

/* While the focus passes between windows, or a mode changes, no window has it for a moment. */
#define FOCUS_GRACE (250 * NS_PER_MS)
#define WATCHDOG_PERIOD_MS 100
/* A program that neither presents nor handles messages for this long has stopped. */
#define WATCHDOG_PATIENCE (1500 * NS_PER_MS)

extern IMAGE_DOS_HEADER __ImageBase;

static enum window_focus focus_of(struct swapchain *chain)
{
    AcquireSRWLockShared(&chain->lock);
    const RECT monitor = chain->monitor.rect;
    ReleaseSRWLockShared(&chain->lock);

    /* A chain outlives its window without leaving fullscreen, as on Windows. */
    return IsWindow(chain->window) ? window_focus(chain->window, &monitor) : FOCUS_BESIDE;
}

bool fullscreen_focus_lost(struct swapchain *chain)
{
    const enum window_focus focus = focus_of(chain);
    const int64_t now = clock_now();
    struct focus_watch *watch = &chain->focus;

    AcquireSRWLockExclusive(&chain->lock);
    watch->had_focus |= focus == FOCUS_HELD;
    if (focus == FOCUS_HELD || focus == FOCUS_BESIDE)
        watch->held_at = now;
    const bool gone = focus == FOCUS_COVERED || now - watch->held_at > FOCUS_GRACE;
    const bool lost = chain->output && !chain->changing && (watch->given_up || (watch->had_focus && gone));
    ReleaseSRWLockExclusive(&chain->lock);
    return lost;
}

void fullscreen_check_focus(struct swapchain *chain)
{
    if (!chain->traits.indexed && fullscreen_is_on(chain) && fullscreen_focus_lost(chain))
        fullscreen_give_up(chain);
}

static bool hold(void *owner)
{
    return object_try_add_ref(&((struct swapchain *)owner)->object);
}

static void handle(void *owner, enum window_thread_event event)
{
    struct swapchain *chain = owner;
    const UINT forbidden = DXGI_MWA_NO_WINDOW_CHANGES | DXGI_MWA_NO_ALT_ENTER;

    if (event == WINDOW_WOKEN)
        fullscreen_check_focus(chain);
    else if (!(association_flags(chain->object.parent, chain->window) & forbidden))
        fullscreen_set(chain, !fullscreen_is_on(chain), NULL);
    object_release(&chain->object);
}

const struct window_thread_listener fullscreen_listener = {hold, handle};

/* It touches neither the device nor the window, whose thread may be stuck: that thread is asked to leave
 * fullscreen, and if nothing comes of it the desktop at least gets its modes back. It holds no reference. */
static void CALLBACK watchdog_tick(PTP_CALLBACK_INSTANCE instance, void *context, PTP_TIMER timer)
{
    struct swapchain *chain = context;
    struct focus_watch *watch = &chain->focus;
    const bool destroyed = !IsWindow(chain->window);

    if (!destroyed && !fullscreen_focus_lost(chain))
        return;

    AcquireSRWLockExclusive(&chain->lock);
    const bool watching = chain->output && !chain->changing && !watch->given_up;
    const bool stopped =
        watching && (destroyed || clock_now() - MAX(watch->held_at, watch->present_at) > WATCHDOG_PATIENCE);
    if (watching && !chain->traits.indexed)
        window_thread_wake(chain->window_thread);
    watch->given_up |= stopped;
    ReleaseSRWLockExclusive(&chain->lock);

    if (stopped) {
        log_info("restoring the desktop for a fullscreen swap chain that has stopped presenting");
        fullscreen_restore_modes();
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

/* The timer keeps this DLL loaded, in case the program frees it with a chain still alive. */
static PTP_TIMER make_watchdog(struct swapchain *chain)
{
    TP_CALLBACK_ENVIRON environment;

    InitializeThreadpoolEnvironment(&environment);
    SetThreadpoolCallbackLibrary(&environment, &__ImageBase);
    return CreateThreadpoolTimer(watchdog_tick, chain, &environment);
}

void fullscreen_watch_start(struct swapchain *chain)
{
    const bool focused = focus_of(chain) == FOCUS_HELD;
    FILETIME at_once = {0};

    AcquireSRWLockExclusive(&chain->lock);
    chain->focus = (struct focus_watch){.had_focus = focused, .held_at = clock_now()};
    ReleaseSRWLockExclusive(&chain->lock);

    if (chain->no_threads || watchdog_is_disabled())
        return;
    if (!chain->watchdog)
        chain->watchdog = make_watchdog(chain);
    if (chain->watchdog)
        SetThreadpoolTimer(chain->watchdog, &at_once, WATCHDOG_PERIOD_MS, 0);
}

void fullscreen_watch_stop(struct swapchain *chain)
{
    if (chain->watchdog)
        SetThreadpoolTimer(chain->watchdog, NULL, 0, 0);
}

void fullscreen_watch_end(struct swapchain *chain)
{
    if (chain->watchdog) {
        SetThreadpoolTimer(chain->watchdog, NULL, 0, 0);
        WaitForThreadpoolTimerCallbacks(chain->watchdog, TRUE);
        CloseThreadpoolTimer(chain->watchdog);
    }
    chain->watchdog = NULL;
}
