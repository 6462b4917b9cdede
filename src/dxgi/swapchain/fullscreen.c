/* A swap chain's way into fullscreen and out of it.
 *
 * Each change sends messages, whose handlers may call the chain or release it. So a change holds a reference
 * and no lock, and `changing` turns away any other until it ends. */
#include "dxgi/swapchain/state.h"

#include <wchar.h>

#include "base/clock.h"
#include "base/log.h"
#include "display/mode.h"
#include "display/recovery.h"
#include "dxgi/adapter/adapter.h"
#include "dxgi/output/output.h"

static _Atomic bool modes_switched;

/* For a program that exits in fullscreen. Newer Wines see to that themselves, from outside the process. Other
 * threads may have died holding our locks, so this takes none. */
__attribute__((destructor)) static void restore_modes_at_exit(void)
{
    if (modes_switched && !FindWindowW(L"__wine_display_settings_restorer", NULL))
        ChangeDisplaySettingsExW(NULL, NULL, NULL, 0, NULL);
}

void fullscreen_restore_modes(void)
{
    struct display_record record;

    displays_record(&record);
    if (SUCCEEDED(mode_restore_all()))
        modes_switched = false;
    displays_recover(&record);
}

static HRESULT set_mode(const struct monitor *monitor, const DXGI_MODE_DESC *mode)
{
    struct display_record record;

    displays_record(&record);
    modes_switched = true;
    const HRESULT hr = mode_set(monitor, mode);
    displays_recover(&record);
    return hr;
}

bool fullscreen_is_on(struct swapchain *chain)
{
    AcquireSRWLockShared(&chain->lock);
    const bool on = chain->output;
    ReleaseSRWLockShared(&chain->lock);
    return on;
}

/* While a change lasts, `output`, `monitor` and `target` are its own to read without the lock. */
static bool begin_change(struct swapchain *chain)
{
    AcquireSRWLockExclusive(&chain->lock);
    const bool begun = !chain->changing && object_try_add_ref(&chain->object);
    chain->changing |= begun;
    ReleaseSRWLockExclusive(&chain->lock);
    return begun;
}

static void end_change(struct swapchain *chain)
{
    AcquireSRWLockExclusive(&chain->lock);
    chain->changing = false;
    chain->focus.held_at = clock_now();
    ReleaseSRWLockExclusive(&chain->lock);
    object_release(&chain->object);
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

    if ((desc->Width && desc->Height) || !monitor_by_window(window, &monitor))
        return;
    GetClientRect(window, &client);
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

/* Sets the mode nearest to `wanted`, or to the buffers, if the chain may; and brings `monitor` up to date. */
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
    if (find_mode(monitor, flags, wanted ? *wanted : buffers, &found) && FAILED(set_mode(monitor, &found)))
        return DXGI_ERROR_NOT_CURRENTLY_AVAILABLE;

    const struct monitor old = *monitor;
    if (!monitor_by_name(old.name, monitor))
        *monitor = old;
    return S_OK;
}

static HRESULT claim(struct swapchain *chain, const struct monitor *monitor)
{
    EnterCriticalSection(&chain->presenting);
    const HRESULT hr = output_claim(&chain->claim, monitor, chain->presenter, !chain->traits.indexed);
    LeaveCriticalSection(&chain->presenting);
    return hr;
}

static void unclaim(struct swapchain *chain)
{
    EnterCriticalSection(&chain->presenting);
    output_unclaim(&chain->claim);
    LeaveCriticalSection(&chain->presenting);
}

static void leave(struct swapchain *chain, bool wait)
{
    fullscreen_watch_stop(chain);
    window_thread_note_place(chain->window_thread);
    unclaim(chain);
    publish(chain, NULL, NULL);
    fullscreen_restore_modes();
    window_thread_request_fullscreen(chain->window_thread, NULL);
    window_thread_apply(chain->window_thread, wait);
}

static HRESULT choose_monitor(struct swapchain *chain, IDXGIOutput *output, struct monitor *monitor)
{
    struct monitor named;

    if (!IsWindow(chain->window))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the window has been destroyed");
    if (GetWindowLongW(chain->window, GWL_STYLE) & WS_CHILD)
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "a child window cannot be fullscreen");
    if (output ? !output_get_monitor(output, &named) || !monitor_by_name(named.name, monitor)
               : !swapchain_monitor(chain, monitor))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the output is not on the desktop");
    return S_OK;
}

/* From a window, or from fullscreen on another monitor. Takes over the reference to `output`. */
static HRESULT enter(struct swapchain *chain, IDXGIOutput *output, struct monitor *monitor)
{
    HRESULT hr = claim(chain, monitor);

    if (FAILED(hr)) {
        com_release(output);
        return hr;
    }
    window_thread_note_place(chain->window_thread);
    if (chain->output)
        fullscreen_restore_modes();
    hr = switch_mode(chain, monitor, NULL);
    if (FAILED(hr)) {
        com_release(output);
        if (chain->output) {
            leave(chain, true);
        } else {
            unclaim(chain);
            window_thread_request_fullscreen(chain->window_thread, NULL);
        }
        return hr;
    }

    publish(chain, output, monitor);
    fullscreen_watch_start(chain);
    window_thread_request_fullscreen(chain->window_thread, &monitor->rect);
    window_thread_apply(chain->window_thread, true);
    return S_OK;
}

static HRESULT go_fullscreen(struct swapchain *chain, IDXGIOutput *output)
{
    struct monitor monitor;

    if (chain->output && !output)
        return S_OK;

    HRESULT hr = choose_monitor(chain, output, &monitor);
    if (FAILED(hr))
        return hr;
    if (output)
        IDXGIOutput_AddRef(output);
    else if (FAILED(hr = adapter_find_output(chain->adapter, monitor.name, &output)))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "the factory does not know the window's monitor");
    if (!chain->output || wcscmp(monitor.name, chain->monitor.name) != 0)
        return enter(chain, output, &monitor);
    publish(chain, output, NULL);
    return S_OK;
}

HRESULT fullscreen_set(struct swapchain *chain, bool fullscreen, IDXGIOutput *output)
{
    HRESULT hr = S_OK;

    if (!fullscreen && output)
        return refuse(DXGI_ERROR_INVALID_CALL, "a windowed swap chain takes no output");
    if (fullscreen && chain->traits.composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "a composition swap chain cannot be fullscreen");
    if (!begin_change(chain)) {
        if (fullscreen == fullscreen_is_on(chain))
            return S_OK;
        return chain->object.refs > 0 ? DXGI_STATUS_MODE_CHANGE_IN_PROGRESS : refuse_released();
    }
    if (fullscreen)
        hr = go_fullscreen(chain, output);
    else if (chain->output)
        leave(chain, true);
    end_change(chain);
    return hr;
}

void fullscreen_give_up(struct swapchain *chain)
{
    if (!begin_change(chain))
        return;
    if (chain->output) {
        log_info("leaving fullscreen: the window has lost the focus or its output");
        leave(chain, false);
    }
    end_change(chain);
}

static void refit(struct swapchain *chain, const struct monitor *monitor, bool wait)
{
    AcquireSRWLockExclusive(&chain->lock);
    chain->monitor = *monitor;
    chain->disjoint = true;
    ReleaseSRWLockExclusive(&chain->lock);
    window_thread_request_fullscreen(chain->window_thread, &monitor->rect);
    window_thread_apply(chain->window_thread, wait);
}

void fullscreen_keep_up(struct swapchain *chain)
{
    struct monitor held;
    struct monitor now;

    AcquireSRWLockExclusive(&chain->lock);
    const bool steady = chain->output && !chain->changing;
    const bool first = steady && !chain->focus.present_at;
    if (steady) {
        held = chain->monitor;
        chain->focus.present_at = clock_now();
    }
    ReleaseSRWLockExclusive(&chain->lock);
    if (!steady)
        return;

    EnterCriticalSection(&chain->presenting);
    const bool disowned = output_claim_lost(&chain->claim);
    LeaveCriticalSection(&chain->presenting);
    if (disowned || !monitor_by_name(held.name, &now)) {
        fullscreen_give_up(chain);
        return;
    }

    const bool moved = !EqualRect(&now.rect, &held.rect) || now.rotation != held.rotation ||
                       monitor_refresh_period(&now) != monitor_refresh_period(&held);
    if (!(first || moved) || !begin_change(chain))
        return;
    if (chain->output && moved && !wcscmp(held.name, chain->monitor.name) && monitor_by_name(held.name, &now))
        refit(chain, &now, false);
    /* Windows scans out a fullscreen chain whose window is hidden. Here only a window can show it. */
    if (chain->output && first && !IsWindowVisible(chain->window)) {
        window_thread_request_revealed(chain->window_thread);
        window_thread_apply(chain->window_thread, false);
    }
    end_change(chain);
}

static HRESULT resize_fullscreen(struct swapchain *chain, const DXGI_MODE_DESC *mode)
{
    struct monitor monitor = chain->monitor;
    const HRESULT hr = switch_mode(chain, &monitor, mode);

    if (SUCCEEDED(hr))
        refit(chain, &monitor, true);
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
    if (!begin_change(chain))
        return chain->object.refs > 0 ? DXGI_STATUS_MODE_CHANGE_IN_PROGRESS : refuse_released();

    const bool fullscreen = chain->output;
    if (fullscreen)
        hr = resize_fullscreen(chain, mode);
    if (SUCCEEDED(hr))
        keep_mode(chain, mode);

    /* A window's new size is no change of mode: its WM_SIZE may go fullscreen. */
    object_add_ref(&chain->object);
    if (!fullscreen)
        window_thread_request_client_size(chain->window_thread,
                                          (SIZE){(LONG)mode->Width, (LONG)mode->Height});
    end_change(chain);
    if (!fullscreen)
        window_thread_apply(chain->window_thread, true);
    object_release(&chain->object);
    return hr;
}

void fullscreen_end(struct swapchain *chain)
{
    fullscreen_watch_end(chain);
    if (chain->output) {
        /* Windows raises an exception here. */
        log_warn("a swap chain was released while fullscreen; call SetFullscreenState(FALSE) first");
        leave(chain, false);
    }
    if (chain->window_thread)
        window_thread_destroy(chain->window_thread);
    chain->window_thread = NULL;
}
