/* Present: from the program's call to the frame that the presenter is given. */
#include "dxgi/swapchain/state.h"

#include <wchar.h>

#include "base/clock.h"
#include "base/log.h"
#include "window/window.h"
#include "dxgi/swapchain/device_query.h"
#include "present/pacing/frame_log.h"
#include "settings/settings.h"

/* What is seen of the window before a present takes its lock. */
struct window_state {
    bool fullscreen;
    bool minimised;
    bool destroyed;
    bool covered; /* it is fullscreen, and has lost the focus */
    bool background;
    struct monitor monitor;
    int64_t time; /* of the call */
};

/* A dialog or a second window of the game's does not put it in the background. */
static bool is_in_background(HWND window)
{
    HWND root = GetAncestor(window, GA_ROOTOWNER);
    DWORD ours = 0;
    DWORD focused = 0;

    GetWindowThreadProcessId(root, &ours);
    GetWindowThreadProcessId(GetForegroundWindow(), &focused);
    return root && (focused != ours || IsIconic(root));
}

static void read_window_state(struct swapchain *chain, bool test, struct window_state *window)
{
    *window = (struct window_state){.time = clock_now()};
    if (chain->window) {
        if (!test)
            fullscreen_keep_up(chain);
        window->fullscreen = fullscreen_is_on(chain);
        window->covered = window->fullscreen && fullscreen_focus_lost(chain);
        window->destroyed = !IsWindow(chain->window);
        window->minimised = window_is_minimised(chain->window);
    }
    if (test)
        return;
    swapchain_monitor(chain, &window->monitor);
    if (settings()->background_frame_rate > 0)
        window->background =
            is_in_background(chain->window ? chain->window : composition_window(&chain->composition));
    frame_log_open(window->time);
}

static void fill_picture(const struct swapchain *chain, const struct window_state *window,
                         struct frame *frame)
{
    struct picture *picture = &frame->picture;

    if (window->fullscreen) {
        picture->rotation = rules_fullscreen_rotation(&chain->desc, window->monitor.rotation);
        if (picture->scaling == DXGI_SCALING_NONE)
            picture->scaling = DXGI_SCALING_STRETCH;
    }
    picture->black = frame->flags & DXGI_PRESENT_RESTRICT_TO_OUTPUT &&
                     wcscmp(window->monitor.name, chain->restrict_name) != 0;
}

static HRESULT send_frame(struct swapchain *chain, const struct present_call *call,
                          const struct window_state *window, struct frame *frame, int64_t *resume)
{
    static POINT no_offset;
    DXGI_PRESENT_PARAMETERS dirty;

    if (call->parameters && call->parameters->DirtyRectsCount) {
        dirty = *call->parameters;
        if (!dirty.pScrollRect || !dirty.pScrollOffset)
            dirty.pScrollOffset = dirty.pScrollRect ? &no_offset : NULL;
        frame->dirty = &dirty;
    }
    if (!(chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT))
        frame->max_latency =
            chain->device_has_latency ? device_frame_latency(chain->device) : DEFAULT_FRAME_LATENCY;
    frame->gamma = window->fullscreen ? output_claim_gamma(&chain->claim) : NULL;
    frame->refresh_period = monitor_refresh_period(&window->monitor);
    frame->fullscreen = window->fullscreen;
    fill_picture(chain, window, frame);

    const HRESULT hr = presenter_present(chain->presenter, frame, resume);
    frame->dirty = NULL;
    if (hr != S_OK)
        return hr;
    chain->has_frame = true;
    AcquireSRWLockExclusive(&chain->lock);
    chain->present_count++;
    ReleaseSRWLockExclusive(&chain->lock);
    return S_OK;
}

static HRESULT present(struct swapchain *chain, const struct present_call *call,
                       const struct window_state *window, int64_t *resume)
{
    struct presenter *presenter = chain->presenter;
    const DXGI_SWAP_EFFECT effect = chain->desc.SwapEffect;
    const bool test = call->flags & DXGI_PRESENT_TEST;
    struct frame frame = {.call = {&chain->iface, call->interval, call->flags, window->time},
                          .interval = call->interval,
                          .flags = call->flags,
                          .hidden = window->minimised || window->destroyed,
                          .background = window->background};

    HRESULT hr = rules_check_present(&chain->traits, &chain->desc, window->fullscreen, call);
    if (FAILED(hr))
        return hr;
    if (!test)
        swapchain_follow_global_hdr(chain);
    AcquireSRWLockShared(&chain->lock);
    frame.picture = chain->picture;
    frame.max_latency = chain->latency;
    ReleaseSRWLockShared(&chain->lock);
    if (window->fullscreen && frame.picture.rotation != DXGI_MODE_ROTATION_IDENTITY)
        return refuse(DXGI_ERROR_INVALID_CALL, "SetRotation is for windowed swap chains only");

    struct monitor restricted;
    if (call->flags & DXGI_PRESENT_RESTRICT_TO_OUTPUT && !monitor_by_name(chain->restrict_name, &restricted))
        return refuse(DXGI_ERROR_RESTRICT_TO_OUTPUT_STALE, "the output that it is restricted to has gone");

    const bool unseen = window->minimised && !rules_is_flip(effect);
    /* That flag shows the current frame again, and there is none yet. */
    const bool empty =
        call->flags & DXGI_PRESENT_DO_NOT_SEQUENCE && !chain->has_frame && effect != DXGI_SWAP_EFFECT_DISCARD;
    if (!test && !unseen && !empty) {
        hr = send_frame(chain, call, window, &frame, resume);
    } else {
        hr = presenter->ops->status ? presenter->ops->status(presenter) : S_OK;
        if (!test)
            *resume = presenter_skip(presenter, &frame,
                                     chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT);
    }
    return hr == S_OK && (unseen || window->covered) ? DXGI_STATUS_OCCLUDED : swapchain_result(chain, hr);
}

HRESULT swapchain_present(struct swapchain *chain, const struct present_call *call)
{
    const bool test = call->flags & DXGI_PRESENT_TEST;
    int64_t resume = 0;
    struct window_state window;

    read_window_state(chain, test, &window);
    if (!swapchain_enter(chain))
        return refuse_released();
    const HRESULT hr = present(chain, call, &window, &resume);
    swapchain_leave(chain);

    swapchain_note_occlusion(chain, window.minimised || window.covered);
    if (SUCCEEDED(hr) && window.covered && !test)
        fullscreen_give_up(chain);
    if (resume)
        clock_sleep_until(resume);
    return hr;
}

HRESULT swapchain_statistics(struct swapchain *chain, DXGI_FRAME_STATISTICS *statistics)
{
    struct monitor monitor = {0};

    if (!statistics)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *statistics = (DXGI_FRAME_STATISTICS){0};
    swapchain_monitor(chain, &monitor);

    /* Another thread may be asking while a present waits, so this does not take the presenter's lock. */
    AcquireSRWLockExclusive(&chain->lock);
    const bool released = !chain->presenter;
    const bool disjoint = chain->disjoint;
    chain->disjoint = false;
    if (!released)
        presenter_statistics(chain->presenter, monitor_refresh_period(&monitor), statistics);
    ReleaseSRWLockExclusive(&chain->lock);
    if (released)
        return refuse_released();
    return disjoint ? DXGI_ERROR_FRAME_STATISTICS_DISJOINT : S_OK;
}
