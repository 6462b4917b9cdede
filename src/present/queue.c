#include "present/queue.h"

#include "base/log.h"
#include "base/process.h"

/* For a layer whose queue the program can stall. It may be waiting for Present, or Release, to return. */
#define STALLED_PRESENT_MS 50
#define STALLED_RELEASE_MS 2000

static struct job *job_of(struct queue *queue, UINT64 serial)
{
    return &queue->jobs[serial % QUEUE_JOBS];
}

/* Under the lock. A lost device stays lost; any other error is reported once. */
static void note_error(struct queue *queue, HRESULT hr)
{
    if (FAILED(hr) && queue->error != DXGI_ERROR_DEVICE_REMOVED)
        queue->error = hr;
    if (hr == DXGI_ERROR_DEVICE_REMOVED)
        presenter_lose(queue->presenter);
}

static void submit_next(struct queue *queue)
{
    struct layer *layer = queue->layer;
    const UINT64 serial = queue->submitted + 1;
    struct job *job = job_of(queue, serial);
    const bool ready = !layer->ops->await || layer->ops->await(layer, serial);

    AcquireSRWLockShared(&queue->lock);
    const bool lost = queue->error == DXGI_ERROR_DEVICE_REMOVED;
    job->frame.hidden |= serial < queue->restart;
    ReleaseSRWLockShared(&queue->lock);

    const HRESULT hr = ready && !lost ? vulkan_hresult(view_show(queue->view, job), "presenting") : S_OK;
    if (layer->ops->release)
        layer->ops->release(layer, serial);

    AcquireSRWLockExclusive(&queue->lock);
    note_error(queue, hr);
    queue->submitted = serial;
    ReleaseSRWLockExclusive(&queue->lock);
    WakeAllConditionVariable(&queue->on_submit);
}

static bool finish_next(struct queue *queue, bool wait)
{
    struct job *job = job_of(queue, queue->finished + 1);
    const VkResult result = batch_wait(&job->batch, wait ? UINT64_MAX : 0);

    if (result == VK_TIMEOUT)
        return false;
    if (!result && wait)
        view_wait_shown(queue->view, job);
    job_end(job);
    const HRESULT hr = vulkan_hresult(result, "waiting for a frame");

    /* Both happen under the lock, so a program that the latency object wakes finds room for its frame. */
    AcquireSRWLockExclusive(&queue->lock);
    note_error(queue, hr);
    queue->finished++;
    presenter_complete(queue->presenter);
    ReleaseSRWLockExclusive(&queue->lock);
    WakeAllConditionVariable(&queue->on_finish);
    return true;
}

/* Waits until `done` is behind `due`. False: the queue is stopping, and all is done. */
static bool wait_for_work(struct queue *queue, CONDITION_VARIABLE *change, const UINT64 *done,
                          const UINT64 *due)
{
    AcquireSRWLockExclusive(&queue->lock);
    while (*done == *due && !queue->stopping)
        SleepConditionVariableSRW(change, &queue->lock, INFINITE, 0);
    const bool more = *done != *due;
    ReleaseSRWLockExclusive(&queue->lock);
    return more;
}

/* The last thing that a thread does with the queue. */
static DWORD leave(struct queue *queue)
{
    AcquireSRWLockExclusive(&queue->lock);
    queue->threads--;
    WakeAllConditionVariable(&queue->on_finish);
    ReleaseSRWLockExclusive(&queue->lock);
    process_end_thread();
}

static DWORD WINAPI submit_all(void *context)
{
    struct queue *queue = context;

    while (wait_for_work(queue, &queue->on_push, &queue->submitted, &queue->pushed))
        submit_next(queue);
    return leave(queue);
}

static DWORD WINAPI finish_all(void *context)
{
    struct queue *queue = context;

    while (wait_for_work(queue, &queue->on_submit, &queue->finished, &queue->submitted))
        finish_next(queue, true);
    return leave(queue);
}

static HANDLE start_thread(struct queue *queue, LPTHREAD_START_ROUTINE run)
{
    HANDLE thread = process_start_thread(run, queue, NULL);

    queue->threads += thread != NULL;
    return thread;
}

static void join(HANDLE *thread)
{
    if (!*thread)
        return;
    /* A thread needs the loader's lock in order to end. */
    if (!process_in_dll_main())
        WaitForSingleObject(*thread, INFINITE);
    CloseHandle(*thread);
    *thread = NULL;
}

static void stop_threads(struct queue *queue)
{
    AcquireSRWLockExclusive(&queue->lock);
    queue->stopping = true;
    WakeAllConditionVariable(&queue->on_push);
    WakeAllConditionVariable(&queue->on_submit);
    while (queue->threads)
        SleepConditionVariableSRW(&queue->on_finish, &queue->lock, INFINITE, 0);
    ReleaseSRWLockExclusive(&queue->lock);
    join(&queue->submitter);
    join(&queue->finisher);
}

HRESULT queue_init(struct queue *queue, struct presenter *presenter, struct view *view)
{
    VkResult result = VK_SUCCESS;

    queue->presenter = presenter;
    queue->layer = view->layer;
    queue->view = view;
    for (size_t i = 0; i < QUEUE_JOBS && !result; i++)
        result = batch_init(&queue->jobs[i].batch, view->gpu, view->layer);
    if (result || presenter->no_threads)
        return vulkan_hresult(result, "making command buffers");

    /* A thread made in DllMain would not start until that returns. */
    if (!process_in_dll_main()) {
        queue->submitter = start_thread(queue, submit_all);
        queue->finisher = start_thread(queue, finish_all);
    }
    if (queue->submitter && queue->finisher)
        return S_OK;
    stop_threads(queue);
    if (layer_can_stall(queue->layer))
        return refuse(E_OUTOFMEMORY, "no thread could be started, and this layer needs one");
    log_warn("no thread could be started, so Present will wait for each frame to be submitted");
    return S_OK;
}

/* Waits until `count` reaches `goal`. False if it has not moved for `patience` milliseconds. */
static bool wait_for(struct queue *queue, CONDITION_VARIABLE *change, const UINT64 *count, UINT64 goal,
                     DWORD patience)
{
    bool moving = true;

    AcquireSRWLockExclusive(&queue->lock);
    while (*count < goal && moving)
        moving = SleepConditionVariableSRW(change, &queue->lock, patience, 0);
    const bool reached = *count >= goal;
    ReleaseSRWLockExclusive(&queue->lock);
    return reached;
}

UINT64 queue_submitted(struct queue *queue)
{
    AcquireSRWLockShared(&queue->lock);
    const UINT64 submitted = queue->submitted;
    ReleaseSRWLockShared(&queue->lock);
    return submitted;
}

void queue_wait_submitted(struct queue *queue, UINT64 serial)
{
    wait_for(queue, &queue->on_submit, &queue->submitted, MIN(serial, queue->pushed), INFINITE);
}

/* Whether no more than `allowed` frames are unfinished, after waiting with that patience. */
static bool drain_to(struct queue *queue, UINT allowed, DWORD patience)
{
    const UINT64 goal = queue->pushed - MIN(queue->pushed, allowed);

    if (queue->finisher)
        return wait_for(queue, &queue->on_finish, &queue->finished, goal, patience);

    AcquireSRWLockExclusive(&queue->finishing);
    while (queue->finished < queue->submitted && finish_next(queue, patience && queue->finished < goal))
        continue;
    const bool reached = queue->finished >= goal;
    ReleaseSRWLockExclusive(&queue->finishing);
    return reached;
}

void queue_destroy(struct queue *queue)
{
    struct layer *layer = queue->layer;

    if (!layer)
        return;
    if (layer_can_stall(layer) && !drain_to(queue, 0, STALLED_RELEASE_MS)) {
        log_warn("the program's queue is stalled, so its last frames are not shown");
        do
            layer->ops->cancel(layer);
        while (!drain_to(queue, 0, STALLED_PRESENT_MS));
    }
    drain_to(queue, 0, INFINITE);
    stop_threads(queue);
    for (size_t i = 0; i < QUEUE_JOBS; i++)
        job_destroy(&queue->jobs[i]);
}

HRESULT queue_reserve(struct queue *queue, const struct frame *frame, struct job **job)
{
    const UINT64 serial = queue->pushed + 1;

    if (frame->flags & DXGI_PRESENT_DO_NOT_WAIT &&
        !drain_to(queue, MIN(frame->max_latency, QUEUE_JOBS) - 1, 0))
        return DXGI_ERROR_WAS_STILL_DRAWING;
    drain_to(queue, QUEUE_JOBS - 1, INFINITE);

    AcquireSRWLockExclusive(&queue->lock);
    const HRESULT hr = queue->error;
    if (hr != DXGI_ERROR_DEVICE_REMOVED)
        queue->error = S_OK;
    if (SUCCEEDED(hr) && frame->flags & DXGI_PRESENT_RESTART)
        queue->restart = serial;
    ReleaseSRWLockExclusive(&queue->lock);
    *job = job_of(queue, serial);
    return hr;
}

void queue_push(struct queue *queue)
{
    AcquireSRWLockExclusive(&queue->lock);
    queue->pushed++;
    ReleaseSRWLockExclusive(&queue->lock);
    if (queue->submitter)
        WakeConditionVariable(&queue->on_push);
    else
        submit_next(queue);
}

void queue_throttle(struct queue *queue, const struct frame *frame)
{
    /* Without a thread, only Present can give the program the turn that it will wait for next. */
    if (!queue->finisher)
        drain_to(queue, frame->max_latency - 1, INFINITE);
    else
        drain_to(queue, frame->max_latency, layer_can_stall(queue->layer) ? STALLED_PRESENT_MS : INFINITE);
}

void queue_poll(struct queue *queue)
{
    if (queue->finisher || !TryAcquireSRWLockExclusive(&queue->finishing))
        return;
    while (queue->finished < queue_submitted(queue) && finish_next(queue, false))
        continue;
    ReleaseSRWLockExclusive(&queue->finishing);
}
