/* What all presenters share: pacing, the count of finished frames and the latency object. */
#include "present/presenter.h"

#include <limits.h>

#include "base/clock.h"
#include "base/log.h"
#include "settings/settings.h"
#include "vulkan/instance_cache.h"

void presenter_init(struct presenter *presenter, const struct presenter_ops *ops, const char *name)
{
    *presenter = (struct presenter){.ops = ops, .name = name, .latency = 1};
}

void presenter_destroy(struct presenter *presenter)
{
    HANDLE semaphore = presenter->latency_semaphore;

    presenter->ops->destroy(presenter);
    if (semaphore)
        CloseHandle(semaphore);
}

void presenter_complete(struct presenter *presenter)
{
    AcquireSRWLockExclusive(&presenter->lock);
    presenter->completed.count++;
    presenter->completed.time = clock_now();
    ReleaseSRWLockExclusive(&presenter->lock);
    if (presenter->latency_semaphore)
        ReleaseSemaphore(presenter->latency_semaphore, 1, NULL);
}

void presenter_lose(struct presenter *presenter)
{
    if (InterlockedExchange(&presenter->lost, TRUE))
        return;
    instance_cache_invalidate(); /* the GPU may have been unplugged */
    if (presenter->latency_semaphore)
        ReleaseSemaphore(presenter->latency_semaphore, LONG_MAX / 2, NULL);
}

static void apply_settings(struct frame *frame)
{
    const struct settings *user = settings();

    if (user->sync_interval >= 0)
        frame->interval = MIN(user->sync_interval, 4);
    if (frame->interval)
        frame->flags &= ~DXGI_PRESENT_ALLOW_TEARING;
    if (user->max_frame_latency > 0)
        frame->max_latency = MIN(frame->max_latency, (UINT)user->max_frame_latency);
}

HRESULT presenter_present(struct presenter *presenter, struct frame *frame, int64_t *resume)
{
    struct pacer *pacer = &presenter->pacer;
    const double user_rate = settings()->max_frame_rate;
    const double max_rate = user_rate == FRAME_RATE_NEVER_LIMITED ? 0 : MAX(user_rate, -user_rate);
    const int64_t start = clock_now();
    const bool may_wait = !(frame->flags & DXGI_PRESENT_DO_NOT_WAIT);

    *resume = 0;
    apply_settings(frame);
    if (frame->flags & DXGI_PRESENT_RESTART && !max_rate)
        pacer->deadline = MIN(pacer->deadline, start);
    if (!may_wait && start < pacer->deadline)
        return DXGI_ERROR_WAS_STILL_DRAWING;

    pacer->no_vblank |= presenter->no_vblank;
    frame->paced = pacer->no_vblank;
    const HRESULT hr = presenter->ops->present(presenter, frame);
    if (FAILED(hr)) {
        if (hr == DXGI_ERROR_DEVICE_REMOVED)
            presenter_lose(presenter);
        /* The program has spent a turn on this frame, and would wait for the next for ever. */
        if (hr != DXGI_ERROR_WAS_STILL_DRAWING && presenter->latency_semaphore)
            ReleaseSemaphore(presenter->latency_semaphore, 1, NULL);
        return hr;
    }

    /* No display holds back a frame that is not shown, and that says nothing about the driver. */
    const int64_t sync_period = frame->interval * frame->refresh_period;
    const int64_t limit_period = max_rate > 0 ? (int64_t)((double)NS_PER_SECOND / max_rate) : 0;
    const int64_t now = clock_now();
    const int64_t deadline = frame->hidden ? pacer_advance(pacer, now, 0, MAX(sync_period, limit_period))
                                           : pacer_advance(pacer, now, sync_period, limit_period);
    if (may_wait)
        *resume = deadline;
    return hr;
}

void presenter_statistics(struct presenter *presenter, struct present_statistics *statistics)
{
    if (presenter->ops->statistics) {
        presenter->ops->statistics(presenter, statistics);
        return;
    }
    if (presenter->ops->poll)
        presenter->ops->poll(presenter);
    AcquireSRWLockShared(&presenter->lock);
    *statistics = presenter->completed;
    ReleaseSRWLockShared(&presenter->lock);
}

HRESULT presenter_make_waitable(struct presenter *presenter)
{
    if (presenter->ops->latency_handle)
        return S_OK;
    presenter->latency_semaphore = CreateSemaphoreW(NULL, 1, LONG_MAX, NULL);
    return presenter->latency_semaphore ? S_OK : refuse(E_OUTOFMEMORY, "no semaphore for the latency object");
}

HANDLE presenter_latency_handle(struct presenter *presenter)
{
    HANDLE process = GetCurrentProcess();
    HANDLE copy = NULL;

    if (presenter->ops->latency_handle)
        return presenter->ops->latency_handle(presenter);
    if (!DuplicateHandle(process, presenter->latency_semaphore, process, &copy, 0, FALSE,
                         DUPLICATE_SAME_ACCESS))
        log_warn("the latency object cannot be duplicated: error %lu", GetLastError());
    return copy;
}

void presenter_set_latency(struct presenter *presenter, UINT latency)
{
    AcquireSRWLockExclusive(&presenter->lock);
    if (presenter->ops->set_latency)
        presenter->ops->set_latency(presenter, latency);
    else if (latency > presenter->latency && presenter->latency_semaphore)
        ReleaseSemaphore(presenter->latency_semaphore, (LONG)(latency - presenter->latency), NULL);
    presenter->latency = latency;
    ReleaseSRWLockExclusive(&presenter->lock);
}
