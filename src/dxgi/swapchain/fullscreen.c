/* A swap chain's way into fullscreen and out of it: the actions that the table in transitions.c calls for.
 *
 * Each action sends messages, whose handlers may call the swap chain or release it. So an action holds a
 * reference and no lock, and the state turns away any other until it ends. Meanwhile it may read `output` and
 * `monitor` without the lock. */
#include "dxgi/swapchain/state.h"

#include <wchar.h>

#include "base/clock.h"
#include "base/log.h"
#include "display/mode.h"
#include "display/monitor_choice.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/common/association.h"
#include "dxgi/output/output.h"

/* Asking about a monitor is a registry query in the Wine server, which is too slow for each Present. */
#define MONITOR_CHECK_PERIOD (250 * NS_PER_MS)

static enum fullscreen_action step(struct swapchain *chain, enum fullscreen_event event)
{
    AcquireSRWLockExclusive(&chain->lock);
    const enum fullscreen_action action = fullscreen_transition(&chain->state, event);
    if (event == EVENT_DONE)
        chain->watch.held_at = clock_now();
    ReleaseSRWLockExclusive(&chain->lock);
    return action;
}

/* Takes over the reference to `output`. */
static void publish(struct swapchain *chain, IDXGIOutput *output, const struct monitor *monitor)
{
    AcquireSRWLockExclusive(&chain->lock);
    IDXGIOutput *old = chain->output;
    chain->output = output;
    chain->mode.Windowed = !output;
    chain->disjoint = true;
    if (monitor)
        chain->monitor = *monitor;
    ReleaseSRWLockExclusive(&chain->lock);
    com_release(old);
}

static DXGI_MODE_DESC mode_of(const DXGI_SWAP_CHAIN_DESC1 *desc, const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode)
{
    return (DXGI_MODE_DESC){desc->Width,  desc->Height,           mode->RefreshRate,
                            desc->Format, mode->ScanlineOrdering, mode->Scaling};
}

static bool find_mode(const struct monitor *monitor, UINT flags, DXGI_MODE_DESC wanted, DXGI_MODE_DESC *found)
{
    if (!(flags & DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH))
        return false;
    if (!wanted.Width || !wanted.Height)
        wanted.Width = wanted.Height = 0;
    if (!wanted.RefreshRate.Denominator)
        wanted.RefreshRate.Numerator = 0;
    return mode_closest(monitor, &wanted, found);
}

static bool is_sideways(const struct monitor *monitor, UINT flags)
{
    return flags & DXGI_SWAP_CHAIN_FLAG_NONPREROTATED && (monitor->rotation == DXGI_MODE_ROTATION_ROTATE90 ||
                                                          monitor->rotation == DXGI_MODE_ROTATION_ROTATE270);
}

void fullscreen_infer_size(HWND window, const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode,
                           DXGI_SWAP_CHAIN_DESC1 *desc)
{
    DXGI_MODE_DESC wanted = mode_of(desc, mode);
    DXGI_MODE_DESC found;
    struct monitor monitor;
    RECT client = {0};

    if ((desc->Width && desc->Height) || !(monitor_chosen(&monitor) || monitor_by_window(window, &monitor)))
        return;
    virtual_GetClientRect(window, &client);
    wanted.Width = wanted.Width ? wanted.Width : (UINT)client.right;
    wanted.Height = wanted.Height ? wanted.Height : (UINT)client.bottom;
    if (!find_mode(&monitor, desc->Flags, wanted, &found)) {
        found.Width = monitor.rect.right - monitor.rect.left;
        found.Height = monitor.rect.bottom - monitor.rect.top;
    }

    const bool sideways = is_sideways(&monitor, desc->Flags);
    if (!desc->Width)
        desc->Width = sideways ? found.Height : found.Width;
    if (!desc->Height)
        desc->Height = sideways ? found.Width : found.Height;
}

static void believe_mode(struct swapchain *chain, const DXGI_MODE_DESC *mode)
{
    AcquireSRWLockExclusive(&chain->lock);
    if (mode->Width && mode->Height)
        chain->believed_mode = (SIZE){(LONG)mode->Width, (LONG)mode->Height};
    ReleaseSRWLockExclusive(&chain->lock);
}

/* Sets the mode nearest to `wanted`, or to the buffers, if the flags allow; and brings `monitor` up to date.
 */
static HRESULT switch_mode(struct swapchain *chain, struct monitor *monitor, const DXGI_MODE_DESC *wanted)
{
    DXGI_MODE_DESC found;

    AcquireSRWLockShared(&chain->lock);
    const UINT flags = chain->desc.Flags;
    DXGI_MODE_DESC buffers = mode_of(&chain->desc, &chain->mode);
    ReleaseSRWLockShared(&chain->lock);

    if (is_sideways(monitor, flags)) {
        const UINT width = buffers.Width;

        buffers.Width = buffers.Height;
        buffers.Height = width;
    }
    if (chain->display_mode != DISPLAY_MODE_AUTO) {
        believe_mode(chain, wanted ? wanted : &buffers);
        return S_OK;
    }
    if (find_mode(monitor, flags, wanted ? *wanted : buffers, &found) && FAILED(mode_set(monitor, &found)))
        return DXGI_ERROR_NOT_CURRENTLY_AVAILABLE;

    const struct monitor old = *monitor;
    if (!monitor_by_name(old.name, monitor))
        *monitor = old;
    return S_OK;
}

static HRESULT claim(struct swapchain *chain, const struct monitor *monitor)
{
    const bool exclusive = !chain->traits.indexed && chain->display_mode == DISPLAY_MODE_AUTO;

    EnterCriticalSection(&chain->presenting);
    const HRESULT hr = output_claim(&chain->claim, monitor, chain->presenter, exclusive);
    LeaveCriticalSection(&chain->presenting);
    return hr;
}

/* It also undoes an entry that failed half way. */
static void leave(struct swapchain *chain, bool wait)
{
    const bool was_fullscreen = chain->output;

    watchdog_stop(chain);
    window_thread_note_place(chain->window_thread);
    EnterCriticalSection(&chain->presenting);
    output_unclaim(&chain->claim);
    LeaveCriticalSection(&chain->presenting);
    if (was_fullscreen) {
        publish(chain, NULL, NULL);
        mode_restore_all();
    }
    window_thread_request_windowed(chain->window_thread);
    window_thread_apply(chain->window_thread, wait);
}

static void fit_window(struct swapchain *chain, const struct monitor *monitor, bool wait)
{
    const enum virtual_mode mode = display_mode_in_fullscreen(chain);
    RECT rect = monitor->rect;

    AcquireSRWLockExclusive(&chain->lock);
    chain->monitor = *monitor;
    chain->disjoint = true;
    if (mode != VIRTUAL_OFF) {
        rect.right = rect.left + chain->believed_mode.cx;
        rect.bottom = rect.top + chain->believed_mode.cy;
    }
    ReleaseSRWLockExclusive(&chain->lock);
    window_thread_request_fullscreen(chain->window_thread, &rect, mode);
    window_thread_apply(chain->window_thread, wait);
}

/* From a window, or from fullscreen on any monitor. */
static HRESULT enter(struct swapchain *chain, IDXGIOutput *output, struct monitor *monitor)
{
    const bool moving = chain->output && wcscmp(monitor->name, chain->monitor.name) != 0;
    HRESULT hr = claim(chain, monitor);

    if (FAILED(hr)) {
        if (!chain->output) /* Otherwise it stays on the monitor that it has. */
            step(chain, EVENT_FAILED);
        return hr;
    }
    window_thread_note_place(chain->window_thread);
    watchdog_await_restore(chain);
    if (moving)
        mode_restore_all();
    hr = switch_mode(chain, monitor, NULL);
    if (FAILED(hr)) {
        step(chain, EVENT_FAILED);
        leave(chain, true);
        return hr;
    }

    IDXGIOutput_AddRef(output);
    publish(chain, output, monitor);
    watchdog_start(chain);
    fit_window(chain, monitor, true);
    return S_OK;
}

static HRESULT check_entry(struct swapchain *chain)
{
    AcquireSRWLockShared(&chain->lock);
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC mode = chain->mode;
    ReleaseSRWLockShared(&chain->lock);

    if (chain->traits.composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "a composition swap chain cannot be fullscreen");
    if (!IsWindow(chain->window))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the window has been destroyed");
    if (GetWindowLongW(chain->window, GWL_STYLE) & WS_CHILD)
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "a child window cannot be fullscreen");
    return rules_check_scan(mode.ScanlineOrdering, mode.Scaling);
}

/* Gives the monitor to go to, and a reference to its output. The player's choice wins over the program's. */
static HRESULT choose_output(struct swapchain *chain, IDXGIOutput *asked, struct monitor *monitor,
                             IDXGIOutput **output)
{
    struct monitor named;

    if (!(asked ? output_get_monitor(asked, &named) : swapchain_monitor(chain, &named)) ||
        !(monitor_chosen(monitor) || monitor_by_name(named.name, monitor)))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the output is not on the desktop");
    *output = asked;
    if (asked && !wcscmp(named.name, monitor->name))
        IDXGIOutput_AddRef(asked);
    else if (FAILED(adapter_find_output(chain->adapter, monitor->name, output)))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the factory does not know the window's monitor");
    return S_OK;
}

/* Another object for the monitor that it is fullscreen on only replaces the one that is reported. */
static enum fullscreen_event entry_event(struct swapchain *chain, IDXGIOutput *asked, const WCHAR *monitor)
{
    IDXGIOutput *old = NULL;

    AcquireSRWLockExclusive(&chain->lock);
    const bool same = chain->output && !wcscmp(monitor, chain->monitor.name);
    if (asked && same && chain->state == STATE_FULLSCREEN) {
        old = chain->output;
        chain->output = asked;
        IDXGIOutput_AddRef(asked);
    }
    ReleaseSRWLockExclusive(&chain->lock);
    com_release(old);
    return asked && !same ? EVENT_SET_OUTPUT : EVENT_SET_FULLSCREEN;
}

static HRESULT result_of(enum fullscreen_action action)
{
    return action == ACTION_BUSY ? DXGI_STATUS_MODE_CHANGE_IN_PROGRESS : S_OK;
}

static HRESULT set_fullscreen(struct swapchain *chain, IDXGIOutput *asked)
{
    struct monitor monitor;
    IDXGIOutput *output;

    if (!IsWindow(chain->window) && fullscreen_is_on(chain)) /* as on Windows */
        return S_OK;

    HRESULT hr = check_entry(chain);
    if (FAILED(hr) || FAILED(hr = choose_output(chain, asked, &monitor, &output)))
        return hr;

    const enum fullscreen_action action =
        step(chain, entry_event(chain, asked ? output : NULL, monitor.name));
    hr = result_of(action);
    if (action == ACTION_ENTER) {
        hr = enter(chain, output, &monitor);
        step(chain, EVENT_DONE);
    }
    com_release(output);
    return hr;
}

/* Only the program's own call waits for the window's thread. */
static HRESULT set_windowed(struct swapchain *chain, enum fullscreen_event event, bool wait)
{
    const enum fullscreen_action action = step(chain, event);

    if (action == ACTION_LEAVE) {
        if (event == EVENT_LOST)
            log_info("leaving fullscreen: the window has lost the focus or its output");
        leave(chain, wait);
        step(chain, EVENT_DONE);
    } else if (fullscreen_is_on(chain)) {
        return DXGI_STATUS_MODE_CHANGE_IN_PROGRESS; /* another thread has begun to leave, and not yet left */
    }
    return result_of(action);
}

HRESULT fullscreen_set(struct swapchain *chain, bool fullscreen, IDXGIOutput *output)
{
    if (!fullscreen && output)
        return refuse(DXGI_ERROR_INVALID_CALL, "a windowed swap chain takes no output");
    if (!object_try_add_ref(&chain->object))
        return fullscreen ? refuse_released() : S_OK;

    const HRESULT hr =
        fullscreen ? set_fullscreen(chain, output) : set_windowed(chain, EVENT_SET_WINDOWED, true);
    object_release(&chain->object);
    return hr;
}

void fullscreen_give_up(struct swapchain *chain)
{
    if (object_try_add_ref(&chain->object)) {
        set_windowed(chain, EVENT_LOST, false);
        object_release(&chain->object);
    }
}

void fullscreen_check_focus(struct swapchain *chain)
{
    if (!chain->traits.indexed && fullscreen_focus_lost(chain))
        fullscreen_give_up(chain);
}

static void follow_monitor(struct swapchain *chain, const struct monitor *held)
{
    struct monitor now;

    if (!monitor_by_name(held->name, &now)) {
        set_windowed(chain, EVENT_LOST, false);
        return;
    }

    const bool changed = !EqualRect(&now.rect, &held->rect) || now.rotation != held->rotation ||
                         monitor_refresh_period(&now) != monitor_refresh_period(held);
    if (!changed || step(chain, EVENT_MONITOR_CHANGED) != ACTION_FIT_WINDOW)
        return;
    if (monitor_by_name(chain->monitor.name, &now)) /* Another thread may have changed it meanwhile. */
        fit_window(chain, &now, false);
    step(chain, EVENT_DONE);
}

/* A swap chain that may not switch modes gets the whole monitor on Windows. If the program sizes its buffers
 * for that without asking the window, it expects the pointer to range as far. */
static void follow_buffers(struct swapchain *chain)
{
    AcquireSRWLockShared(&chain->lock);
    const struct monitor monitor = chain->monitor;
    const DXGI_MODE_DESC buffers = mode_of(&chain->desc, &chain->mode);
    const SIZE size = {(LONG)buffers.Width, (LONG)buffers.Height};
    const bool grown = !(chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH) &&
                       size.cx == monitor.rect.right - monitor.rect.left &&
                       size.cy == monitor.rect.bottom - monitor.rect.top &&
                       (size.cx != chain->believed_mode.cx || size.cy != chain->believed_mode.cy);
    ReleaseSRWLockShared(&chain->lock);

    if (grown && step(chain, EVENT_MONITOR_CHANGED) == ACTION_FIT_WINDOW) {
        believe_mode(chain, &buffers);
        fit_window(chain, &monitor, false);
        step(chain, EVENT_DONE);
    }
}

static void keep_up(struct swapchain *chain)
{
    struct fullscreen_watch *watch = &chain->watch;
    const int64_t now = clock_now();
    AcquireSRWLockExclusive(&chain->lock);
    const struct monitor held = chain->monitor;
    const bool steady = chain->state == STATE_FULLSCREEN;
    const bool first = steady && !watch->present_at;
    const bool due = steady && now - watch->monitor_checked_at > MONITOR_CHECK_PERIOD;
    if (steady)
        watch->present_at = now;
    if (due)
        watch->monitor_checked_at = now;
    ReleaseSRWLockExclusive(&chain->lock);

    EnterCriticalSection(&chain->presenting);
    const bool disowned = output_claim_lost(&chain->claim);
    LeaveCriticalSection(&chain->presenting);
    if (disowned)
        set_windowed(chain, EVENT_LOST, false);
    else if (due)
        follow_monitor(chain, &held);
    if (chain->display_mode != DISPLAY_MODE_AUTO)
        follow_buffers(chain);

    /* Windows scans out a fullscreen swap chain whose window is hidden. Here only a window can show it. */
    if (first && !IsWindowVisible(chain->window)) {
        window_thread_request_revealed(chain->window_thread);
        window_thread_apply(chain->window_thread, false);
    }
}

void fullscreen_keep_up(struct swapchain *chain)
{
    if (!object_try_add_ref(&chain->object))
        return;
    if (chain->window_thread)
        window_thread_guard_place(chain->window_thread);
    if (fullscreen_is_on(chain))
        keep_up(chain);
    display_mode_update(chain, false);
    object_release(&chain->object);
}

static HRESULT set_mode(struct swapchain *chain, const DXGI_MODE_DESC *mode)
{
    struct monitor monitor = chain->monitor;

    window_thread_note_place(chain->window_thread);
    watchdog_await_restore(chain);
    const HRESULT hr = switch_mode(chain, &monitor, mode);
    fit_window(chain, &monitor, true);
    return hr;
}

static void keep_mode(struct swapchain *chain, const DXGI_MODE_DESC *mode)
{
    AcquireSRWLockExclusive(&chain->lock);
    if (mode->RefreshRate.Numerator)
        chain->mode.RefreshRate = mode->RefreshRate;
    chain->mode.ScanlineOrdering = mode->ScanlineOrdering;
    chain->mode.Scaling = mode->Scaling;
    ReleaseSRWLockExclusive(&chain->lock);
}

HRESULT fullscreen_resize_target(struct swapchain *chain, const DXGI_MODE_DESC *mode)
{
    HRESULT hr = rules_check_target(mode);

    if (FAILED(hr))
        return hr;
    if (chain->traits.composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "a composition swap chain has no window to resize");
    if (!IsWindow(chain->window))
        return refuse(DXGI_ERROR_INVALID_CALL, "the window has been destroyed");
    if (!object_try_add_ref(&chain->object))
        return refuse_released();

    const enum fullscreen_action action = step(chain, EVENT_RESIZE_TARGET);
    hr = result_of(action);
    if (action == ACTION_SET_MODE) {
        hr = set_mode(chain, mode);
        if (SUCCEEDED(hr))
            keep_mode(chain, mode);
        step(chain, EVENT_DONE);
    } else if (action == ACTION_RESIZE_WINDOW) {
        keep_mode(chain, mode);
        window_thread_request_client_size(chain->window_thread,
                                          (SIZE){(LONG)mode->Width, (LONG)mode->Height});
        window_thread_apply(chain->window_thread, true);
    }
    object_release(&chain->object);
    return hr;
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

HRESULT fullscreen_begin(struct swapchain *chain, bool fullscreen)
{
    display_mode_init(chain);
    step(chain, EVENT_DONE);

    const bool refused = fullscreen && fullscreen_set(chain, true, NULL) != S_OK;
    display_mode_update(chain, true);
    return refused ? DXGI_STATUS_OCCLUDED : S_OK;
}

void fullscreen_end(struct swapchain *chain)
{
    watchdog_destroy(chain);
    if (chain->output) /* Windows raises an exception here. */
        log_warn("a swap chain was released while fullscreen; call SetFullscreenState(FALSE) first");
    set_windowed(chain, EVENT_SET_WINDOWED, false);
    if (chain->window_thread)
        window_thread_destroy(chain->window_thread);
    chain->window_thread = NULL;
}
