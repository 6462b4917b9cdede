/* What all presenters share: the user's settings for a frame, and the pacer. */
#include "present/presenter.h"

#include "base/log.h"
#include "settings/settings.h"
#include "vulkan/instance_cache.h"

void presenter_init(struct presenter *presenter, const struct presenter_ops *ops, const char *name)
{
    *presenter = (struct presenter){.ops = ops, .name = name};
}

void presenter_destroy(struct presenter *presenter)
{
    HANDLE semaphore = presenter->pacer.object.semaphore;

    pacer_stop(&presenter->pacer);
    presenter->ops->destroy(presenter);
    if (semaphore)
        CloseHandle(semaphore);
}

void presenter_complete(struct presenter *presenter)
{
    if (presenter->ops->statistics)
        pacer_return_turn(&presenter->pacer);
    else
        pacer_complete(&presenter->pacer);
}

void presenter_lose(struct presenter *presenter)
{
    if (InterlockedExchange(&presenter->lost, TRUE))
        return;
    instance_cache_invalidate(); /* the GPU may have been unplugged */
    pacer_open(&presenter->pacer);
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

    *resume = 0;
    apply_settings(frame);
    if (!pacer_begin(pacer, frame))
        return DXGI_ERROR_WAS_STILL_DRAWING;

    const HRESULT hr = presenter->ops->present(presenter, frame);
    if (FAILED(hr)) {
        pacer_retract(pacer);
        if (hr == DXGI_ERROR_DEVICE_REMOVED)
            presenter_lose(presenter);
        /* The program has spent a turn on this frame, and would wait for the next for ever. */
        if (hr != DXGI_ERROR_WAS_STILL_DRAWING)
            pacer_return_turn(pacer);
        return hr;
    }

    if (!presenter->reports)
        pacer_lose_sight(pacer);
    *resume = pacer_end(pacer, frame,
                        (struct pacer_abilities){.no_vblank = presenter->no_vblank,
                                                 .may_hold = presenter->reports && !presenter->no_vblank &&
                                                             !presenter->layer_paces,
                                                 .hidden_work = presenter->hidden_work});
    return hr;
}

int64_t presenter_skip(struct presenter *presenter, const struct frame *frame, bool waitable)
{
    if (waitable && presenter->ops->latency_handle) {
        HANDLE semaphore = presenter->ops->latency_handle(presenter);

        ReleaseSemaphore(semaphore, 1, NULL);
        CloseHandle(semaphore);
    }
    pacer_return_turn(&presenter->pacer);
    return pacer_skip(&presenter->pacer, frame);
}

void presenter_statistics(struct presenter *presenter, int64_t refresh_period, DXGI_FRAME_STATISTICS *out)
{
    struct present_statistics theirs;

    if (presenter->ops->poll)
        presenter->ops->poll(presenter);
    if (presenter->ops->statistics)
        presenter->ops->statistics(presenter, &theirs);
    pacer_statistics(&presenter->pacer, presenter->ops->statistics ? &theirs : NULL, refresh_period, out);
}

HRESULT presenter_make_waitable(struct presenter *presenter)
{
    return presenter->ops->latency_handle ? S_OK : latency_object_create(&presenter->pacer.object);
}

HANDLE presenter_latency_handle(struct presenter *presenter)
{
    if (presenter->ops->latency_handle)
        return presenter->ops->latency_handle(presenter);
    return latency_object_duplicate(&presenter->pacer.object);
}

void presenter_set_latency(struct presenter *presenter, UINT latency)
{
    if (presenter->ops->set_latency)
        presenter->ops->set_latency(presenter, latency);
    else
        pacer_set_latency(&presenter->pacer, latency);
}
