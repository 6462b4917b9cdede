#include "present/frame_queue.h"

#include "base/api_call.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/process.h"

/* For a layer whose queue the program can stall. It may be waiting for Present, or Release, to return. */
#define STALLED_PRESENT_MS 50
#define STALLED_RELEASE_MS 2000
/* Ahead of the frame that the program is drawing. vkd3d-proton's own presenter allows no more. */
#define D3D12_FRAMES_IN_FLIGHT 2
/* Without present_wait, how often the watcher asks whether a frame has been shown. */
#define SHOWN_POLL_PERIOD (NS_PER_MS / 2)
/* Our threads do the rest of a Present, so their failures are logged under its name. */
#define PRESENT_SIGNATURE "IDXGISwapChain *:Present"

static struct queued_frame *frame_at(struct frame_queue *frames, UINT64 serial)
{
    return &frames->ring[serial % FRAME_QUEUE_LENGTH];
}

/* Under the lock. A lost device stays lost; any other error is reported once. */
static void note_error(struct frame_queue *frames, HRESULT hr)
{
    if (FAILED(hr) && frames->error != DXGI_ERROR_DEVICE_REMOVED)
        frames->error = hr;
    if (hr == DXGI_ERROR_DEVICE_REMOVED)
        presenter_lose(frames->presenter);
}

/* The layer has just submitted that frame. When would it have, with no queue ahead? The pacer must not take a
 * queue for time that the layer needs. */
static int64_t submission_time(struct frame_queue *frames, UINT64 serial)
{
    const int64_t presented = frame_at(frames, serial)->frame.call.time;
    const int64_t now = clock_now();
    int64_t queued = 0;

    /* This thread may have been waiting for swap chain images for the frames before. */
    for (size_t i = 0; i < COUNT_OF(frames->showings); i++)
        queued += MAX(frames->showings[i].end - MAX(frames->showings[i].start, presented), 0);
    /* vkd3d tells of a submission only once the GPU has finished the frame before. */
    if (layer_can_stall(frames->layer)) {
        AcquireSRWLockShared(&frames->lock);
        queued = MAX(queued, (frames->rendered + 1 == serial ? frames->rendered_at : now) - presented);
        ReleaseSRWLockShared(&frames->lock);
    }
    return now - queued;
}

static void submit_next(struct frame_queue *frames)
{
    struct layer *layer = frames->layer;
    const UINT64 serial = frames->submitted + 1;
    struct queued_frame *queued = frame_at(frames, serial);
    const bool ready = !layer->ops->await || layer->ops->await(layer, serial);

    if (frames->presenter->reports)
        pacer_reach(&frames->presenter->pacer, FRAME_SUBMITTED, serial, submission_time(frames, serial));
    queued->latest = pacer_figures(&frames->presenter->pacer);
    AcquireSRWLockShared(&frames->lock);
    const bool lost = frames->error == DXGI_ERROR_DEVICE_REMOVED;
    queued->frame.hidden |= serial < frames->restart;
    ReleaseSRWLockShared(&frames->lock);

    const int64_t start = clock_now();
    const HRESULT hr =
        ready && !lost ? vulkan_hresult(placement_show(frames->placement, queued), "presenting") : S_OK;
    const int64_t end = clock_now();
    frames->showings[serial % COUNT_OF(frames->showings)] = (struct span){start, end};
    frames->short_of_images = !queued->frame.interval && end - start > queued->frame.refresh_period / 2;
    if (layer->ops->release)
        layer->ops->release(layer, serial);

    AcquireSRWLockExclusive(&frames->lock);
    note_error(frames, hr);
    frames->submitted = serial;
    ReleaseSRWLockExclusive(&frames->lock);
    WakeAllConditionVariable(&frames->on_submit);
}

static void complete_next(struct frame_queue *frames)
{
    /* Both happen under the lock, so a program that the latency object wakes finds room for its frame. */
    AcquireSRWLockExclusive(&frames->lock);
    frames->finished++;
    presenter_complete(frames->presenter);
    ReleaseSRWLockExclusive(&frames->lock);
    WakeAllConditionVariable(&frames->on_finish);
}

static int64_t await_shown(struct frame_queue *frames, uint64_t present_id)
{
    const int64_t deadline = clock_now() + SHOWN_TIMEOUT;
    int64_t time;

    while ((time = placement_shown_at(frames->placement, present_id)) == WSI_NOT_YET) {
        if (frames->stopping || clock_now() > deadline)
            return 0;
        clock_sleep_until(clock_now() + SHOWN_POLL_PERIOD);
    }
    return time;
}

static void watch_next(struct frame_queue *frames)
{
    const UINT64 serial = frames->finished + 1;
    const struct queued_frame *queued = frame_at(frames, serial);
    const uint64_t present_id = frames->watcher ? queued->present_id : 0;
    const UINT refreshes = queued->refreshes;
    /* Without present_wait, some window systems tell of a frame only once the next has been presented. So the
     * program's latency cannot depend on it. */
    const bool complete_first = present_id && !(frames->placement->gpu->flags & VKDXGI_LAYER_PRESENT_WAIT);

    if (complete_first)
        complete_next(frames);
    if (frames->presenter->reports) {
        const int64_t time = present_id ? await_shown(frames, present_id) : 0;

        pacer_shown(&frames->presenter->pacer, serial,
                    time || refreshes == SHOWN_UNSYNCED ? refreshes : SHOWN_UNKNOWN, time);
    }
    if (!complete_first)
        complete_next(frames);
}

static bool finish_next(struct frame_queue *frames, bool wait)
{
    struct queued_frame *queued = frame_at(frames, frames->rendered + 1);
    const VkResult result = submission_wait(&queued->submission, wait ? UINT64_MAX : 0);

    if (result == VK_TIMEOUT)
        return false;
    const int64_t time = queued->rendered_at ? queued->rendered_at : clock_now();
    if (frames->presenter->reports)
        pacer_reach(&frames->presenter->pacer, FRAME_RENDERED, frames->rendered + 1, time);
    else if (!result && wait && queued->present_id)
        placement_shown_at(frames->placement, queued->present_id);
    queued_frame_end(queued);
    const HRESULT hr = vulkan_hresult(result, "waiting for a frame");

    AcquireSRWLockExclusive(&frames->lock);
    note_error(frames, hr);
    frames->rendered++;
    frames->rendered_at = time;
    ReleaseSRWLockExclusive(&frames->lock);
    if (frames->watcher)
        WakeConditionVariable(&frames->on_render);
    else
        watch_next(frames);
    return true;
}

/* Waits until `done` is behind `due`. False: the queue is stopping, and all is done. */
static bool wait_for_work(struct frame_queue *frames, CONDITION_VARIABLE *change, const UINT64 *done,
                          const UINT64 *due)
{
    AcquireSRWLockExclusive(&frames->lock);
    while (*done == *due && !frames->stopping)
        SleepConditionVariableSRW(change, &frames->lock, INFINITE, 0);
    const bool more = *done != *due;
    ReleaseSRWLockExclusive(&frames->lock);
    return more;
}

/* The last thing that a thread does with the queue. */
static DWORD leave(struct frame_queue *frames)
{
    AcquireSRWLockExclusive(&frames->lock);
    frames->threads--;
    WakeAllConditionVariable(&frames->on_finish);
    ReleaseSRWLockExclusive(&frames->lock);
    process_end_thread();
}

static DWORD WINAPI submit_all(void *context)
{
    struct frame_queue *frames = context;

    api_call_exchange(PRESENT_SIGNATURE);
    while (wait_for_work(frames, &frames->on_push, &frames->submitted, &frames->pushed))
        submit_next(frames);
    return leave(frames);
}

static DWORD WINAPI finish_all(void *context)
{
    struct frame_queue *frames = context;

    api_call_exchange(PRESENT_SIGNATURE);
    while (wait_for_work(frames, &frames->on_submit, &frames->rendered, &frames->submitted))
        finish_next(frames, true);
    return leave(frames);
}

static DWORD WINAPI watch_all(void *context)
{
    struct frame_queue *frames = context;

    while (wait_for_work(frames, &frames->on_render, &frames->finished, &frames->rendered))
        watch_next(frames);
    return leave(frames);
}

static HANDLE start_thread(struct frame_queue *frames, LPTHREAD_START_ROUTINE run)
{
    HANDLE thread = process_start_thread(run, frames, NULL);

    frames->threads += thread != NULL;
    return thread;
}

static void stop_threads(struct frame_queue *frames)
{
    AcquireSRWLockExclusive(&frames->lock);
    frames->stopping = true;
    WakeAllConditionVariable(&frames->on_push);
    WakeAllConditionVariable(&frames->on_submit);
    WakeAllConditionVariable(&frames->on_render);
    while (frames->threads)
        SleepConditionVariableSRW(&frames->on_finish, &frames->lock, INFINITE, 0);
    ReleaseSRWLockExclusive(&frames->lock);
    process_join_thread(&frames->submitter);
    process_join_thread(&frames->finisher);
    process_join_thread(&frames->watcher);
}

HRESULT frame_queue_init(struct frame_queue *frames, struct presenter *presenter, struct placement *placement)
{
    VkResult result = VK_SUCCESS;

    frames->presenter = presenter;
    frames->layer = placement->layer;
    frames->placement = placement;
    for (size_t i = 0; i < FRAME_QUEUE_LENGTH && !result; i++)
        result = submission_init(&frames->ring[i].submission, placement->gpu, placement->layer);
    if (result || presenter->no_threads)
        return vulkan_hresult(result, "making command buffers");

    /* A thread made in DllMain would not start until that returns. */
    const bool watched = !placement->gpu->is_cpu && !placement->plane.composed;
    if (!process_in_dll_main()) {
        frames->submitter = start_thread(frames, submit_all);
        frames->finisher = start_thread(frames, finish_all);
        frames->watcher = watched ? start_thread(frames, watch_all) : NULL;
    }
    presenter->reports = frames->submitter && frames->finisher && (frames->watcher || !watched);
    if (presenter->reports)
        return S_OK;
    stop_threads(frames);
    if (layer_can_stall(frames->layer))
        return refuse(E_OUTOFMEMORY, "no thread could be started, and this layer needs one");
    log_warn("no thread could be started, so Present will wait for each frame to be submitted");
    return S_OK;
}

/* Waits until `count` reaches `goal`. False if it has not moved for `patience` milliseconds. */
static bool wait_for(struct frame_queue *frames, CONDITION_VARIABLE *change, const UINT64 *count, UINT64 goal,
                     DWORD patience)
{
    bool moving = true;

    AcquireSRWLockExclusive(&frames->lock);
    while (*count < goal && moving)
        moving = SleepConditionVariableSRW(change, &frames->lock, patience, 0);
    const bool reached = *count >= goal;
    ReleaseSRWLockExclusive(&frames->lock);
    return reached;
}

UINT64 frame_queue_submitted(struct frame_queue *frames)
{
    AcquireSRWLockShared(&frames->lock);
    const UINT64 submitted = frames->submitted;
    ReleaseSRWLockShared(&frames->lock);
    return submitted;
}

void frame_queue_wait_submitted(struct frame_queue *frames, UINT64 serial)
{
    wait_for(frames, &frames->on_submit, &frames->submitted, MIN(serial, frames->pushed), INFINITE);
}

/* Whether no more than `allowed` frames are unfinished, after waiting with that patience. */
static bool drain_to(struct frame_queue *frames, UINT allowed, DWORD patience)
{
    const UINT64 goal = frames->pushed - MIN(frames->pushed, allowed);

    if (frames->finisher)
        return wait_for(frames, &frames->on_finish, &frames->finished, goal, patience);

    AcquireSRWLockExclusive(&frames->finishing);
    while (frames->finished < frames->submitted && finish_next(frames, patience && frames->finished < goal))
        continue;
    const bool reached = frames->finished >= goal;
    ReleaseSRWLockExclusive(&frames->finishing);
    return reached;
}

void frame_queue_destroy(struct frame_queue *frames)
{
    struct layer *layer = frames->layer;

    if (!layer)
        return;
    if (layer_can_stall(layer) && !drain_to(frames, 0, STALLED_RELEASE_MS)) {
        log_warn("the program's queue is stalled, so its last frames are not shown");
        do
            layer->ops->cancel(layer);
        while (!drain_to(frames, 0, STALLED_PRESENT_MS));
    }
    drain_to(frames, 0, INFINITE);
    stop_threads(frames);
    for (size_t i = 0; i < FRAME_QUEUE_LENGTH; i++)
        queued_frame_destroy(&frames->ring[i]);
}

HRESULT frame_queue_reserve(struct frame_queue *frames, const struct frame *frame,
                            struct queued_frame **queued)
{
    const UINT64 serial = frames->pushed + 1;

    if (frame->flags & DXGI_PRESENT_DO_NOT_WAIT &&
        !drain_to(frames, MIN(frame->max_latency, FRAME_QUEUE_LENGTH) - 1, 0))
        return DXGI_ERROR_WAS_STILL_DRAWING;
    drain_to(frames, FRAME_QUEUE_LENGTH - 1, INFINITE);

    AcquireSRWLockExclusive(&frames->lock);
    const HRESULT hr = frames->error;
    if (hr != DXGI_ERROR_DEVICE_REMOVED)
        frames->error = S_OK;
    if (SUCCEEDED(hr) && frame->flags & DXGI_PRESENT_RESTART)
        frames->restart = serial;
    ReleaseSRWLockExclusive(&frames->lock);
    *queued = frame_at(frames, serial);
    return hr;
}

void frame_queue_push(struct frame_queue *frames)
{
    AcquireSRWLockExclusive(&frames->lock);
    frames->pushed++;
    ReleaseSRWLockExclusive(&frames->lock);
    if (frames->submitter)
        WakeConditionVariable(&frames->on_push);
    else
        submit_next(frames);
}

void frame_queue_throttle(struct frame_queue *frames, const struct frame *frame, UINT buffer_count)
{
    /* As in DXVK, a GPU has no more frames in flight than there are buffers, and one of them unsubmitted. A
     * CPU driver needs more to keep its threads busy, and has no lag worth the name. */
    const bool tight = !frames->placement->gpu->is_cpu && !(frame->flags & DXGI_PRESENT_DO_NOT_WAIT);
    const bool can_stall = layer_can_stall(frames->layer);
    const UINT most = can_stall ? MIN(buffer_count, D3D12_FRAMES_IN_FLIGHT) : buffer_count;
    const UINT latency = tight ? CLAMP(most, 1, frame->max_latency) : frame->max_latency;

    /* Without a thread, only Present can give the program the turn that it will wait for next. */
    if (!frames->finisher) {
        drain_to(frames, frame->max_latency - 1, INFINITE);
        return;
    }
    drain_to(frames, latency, can_stall ? STALLED_PRESENT_MS : INFINITE);
    /* A driver that forces vsync shows it only by running out of images. DXVK acquires in Present. */
    if (tight && !can_stall)
        frame_queue_wait_submitted(frames, frames->pushed - !frames->short_of_images);
}

void frame_queue_poll(struct frame_queue *frames)
{
    if (frames->finisher || !TryAcquireSRWLockExclusive(&frames->finishing))
        return;
    while (frames->finished < frame_queue_submitted(frames) && finish_next(frames, false))
        continue;
    ReleaseSRWLockExclusive(&frames->finishing);
}
