#include "layers/common/feedback.h"

#include <stdlib.h>

#include <d3d11_3.h>
#include <d3d12.h>

#include "base/com.h"
#include "base/process.h"
#include "layers/common/marker.h"

#define MOST_FRAMES 20
#define STATISTICS_POLL_MS 2
#define SHOWN_PATIENCE (200 * NS_PER_MS) /* a hidden window's frames may never be shown */
#define LAST_EVENT_PATIENCE_MS 1000
/* Without vsync a frame is reported as soon as it is rendered, unless the window system offers only FIFO. */
#define FIFO_WAIT (3 * NS_PER_MS)
#define FIFO_FRAMES 8

struct followed {
    HANDLE rendered; /* the layer sets it */
    UINT64 number;
    UINT interval;
    int64_t refresh_period, rendered_at;
};

struct feedback {
    struct marker_pool markers;
    ID3D11Device *device; /* the swap chain keeps these three */
    ID3D11DeviceContext3 *context;
    ID3D12CommandQueue *queue;
    ID3D12Fence *fence;
    HANDLE thread, wake, stopped;
    _Atomic bool stopping;

    SRWLOCK lock;
    struct presenter *presenter; /* NULL once it has gone, which a marker may outlive */

    _Atomic UINT64 sent, shown; /* these and `rendered` count places of the ring */
    UINT64 rendered;
    struct followed ring[MOST_FRAMES];
    UINT waiting_frames; /* in a row, of interval 0 */
    int64_t last_shown_at;
};

static void marker_passed(struct marker_pool *markers, UINT64 number)
{
    struct feedback *feedback = CONTAINER_OF(markers, struct feedback, markers);

    AcquireSRWLockShared(&feedback->lock);
    if (feedback->presenter)
        pacer_reach(&feedback->presenter->pacer, FRAME_SUBMITTED, number, clock_now());
    ReleaseSRWLockShared(&feedback->lock);
}

static void free_feedback(struct marker_pool *markers)
{
    free(CONTAINER_OF(markers, struct feedback, markers));
}

/* The layer keeps a longer interval with a frame limiter, and reports that limiter's ticks. */
static UINT refreshes_of(struct feedback *feedback, const struct followed *frame, int64_t shown_at)
{
    const bool hurried = shown_at - feedback->last_shown_at < frame->refresh_period / 2;

    feedback->last_shown_at = shown_at;
    if (frame->interval)
        return frame->interval == 1 ? 1 : SHOWN_UNKNOWN;
    if (hurried || (feedback->waiting_frames < FIFO_FRAMES && shown_at - frame->rendered_at < FIFO_WAIT))
        feedback->waiting_frames = 0;
    else if (feedback->waiting_frames < FIFO_FRAMES)
        feedback->waiting_frames++;
    return feedback->waiting_frames == FIFO_FRAMES ? 1 : SHOWN_UNSYNCED;
}

static void report_shown(struct feedback *feedback)
{
    struct presenter *presenter = feedback->presenter;
    struct present_statistics last;

    presenter->ops->statistics(presenter, &last);
    for (; feedback->shown < feedback->rendered; feedback->shown++) {
        const struct followed *frame = &feedback->ring[feedback->shown % MOST_FRAMES];

        if (frame->number > last.count && clock_now() - frame->rendered_at < SHOWN_PATIENCE)
            return;
        if (frame->number == last.count)
            pacer_shown(&presenter->pacer, frame->number, refreshes_of(feedback, frame, last.time),
                        last.time);
        else
            pacer_shown(&presenter->pacer, frame->number, frame->interval ? SHOWN_UNKNOWN : SHOWN_UNSYNCED,
                        0);
    }
}

static DWORD WINAPI follow_all(void *context)
{
    struct feedback *feedback = context;

    while (!feedback->stopping) {
        struct followed *next = &feedback->ring[feedback->rendered % MOST_FRAMES];
        const HANDLE events[] = {next->rendered, feedback->wake};

        if (WaitForMultipleObjects(2, events, FALSE,
                                   feedback->shown < feedback->rendered ? STATISTICS_POLL_MS : INFINITE) ==
            WAIT_OBJECT_0) {
            next->rendered_at = clock_now();
            feedback->rendered++;
            pacer_reach(&feedback->presenter->pacer, FRAME_RENDERED, next->number, next->rendered_at);
        }
        report_shown(feedback);
    }
    SetEvent(feedback->stopped);
    process_end_thread();
}

static bool create_fence(struct feedback *feedback)
{
    ID3D12Device *device = NULL;

    if (SUCCEEDED(ID3D12CommandQueue_GetDevice(feedback->queue, &IID_ID3D12Device, (void **)&device)))
        ID3D12Device_CreateFence(device, 0, D3D12_FENCE_FLAG_NONE, &IID_ID3D12Fence,
                                 (void **)&feedback->fence);
    com_release(device);
    return feedback->fence;
}

struct feedback *feedback_create(struct delegated *delegated, IUnknown *queue)
{
    struct feedback *feedback = process_in_dll_main() ? NULL : malloc(sizeof(*feedback));

    if (!feedback)
        return NULL;
    *feedback = (struct feedback){.markers = {.refs = 1, .passed = marker_passed, .destroy = free_feedback},
                                  .device = delegated->device,
                                  .presenter = &delegated->base,
                                  .wake = CreateEventW(NULL, FALSE, FALSE, NULL),
                                  .stopped = CreateEventW(NULL, FALSE, FALSE, NULL)};
    if (queue)
        feedback->queue = com_peek(queue, &IID_ID3D12CommandQueue);
    else
        feedback->context = com_peek(delegated->context, &IID_ID3D11DeviceContext3);

    bool whole = feedback->wake && feedback->stopped &&
                 (feedback->context || (feedback->queue && create_fence(feedback)));
    for (size_t i = 0; whole && i < MOST_FRAMES; i++)
        whole = (feedback->ring[i].rendered = CreateEventW(NULL, FALSE, FALSE, NULL)) != NULL;
    if (whole)
        feedback->thread = process_start_thread(follow_all, feedback, NULL);
    if (feedback->thread)
        return feedback;
    feedback_destroy(feedback);
    return NULL;
}

static void close_event(HANDLE event)
{
    if (event)
        CloseHandle(event);
}

void feedback_destroy(struct feedback *feedback)
{
    if (!feedback)
        return;
    if (feedback->thread) {
        feedback->stopping = true;
        SetEvent(feedback->wake);
        WaitForSingleObject(feedback->stopped, INFINITE);
        process_join_thread(&feedback->thread);
    }
    AcquireSRWLockExclusive(&feedback->lock);
    pacer_lose_sight(&feedback->presenter->pacer);
    feedback->presenter = NULL;
    ReleaseSRWLockExclusive(&feedback->lock);

    /* The layer would set a closed handle, which may be someone else's by then. So an event that a stalled
     * queue still owes is left open. */
    for (DWORD patience = LAST_EVENT_PATIENCE_MS; feedback->rendered < feedback->sent; feedback->rendered++) {
        HANDLE *event = &feedback->ring[feedback->rendered % MOST_FRAMES].rendered;

        if (WaitForSingleObject(*event, patience) != WAIT_OBJECT_0) {
            *event = NULL;
            patience = 0;
        }
    }
    for (size_t i = 0; i < MOST_FRAMES; i++)
        close_event(feedback->ring[i].rendered);
    close_event(feedback->wake);
    close_event(feedback->stopped);
    com_release(feedback->fence);
    marker_pool_release(&feedback->markers);
}

bool feedback_follow(struct feedback *feedback, UINT64 number, const struct frame *frame)
{
    struct followed *next = &feedback->ring[feedback->sent % MOST_FRAMES];

    if (feedback->sent - feedback->shown == MOST_FRAMES)
        return false;
    next->number = number;
    next->interval = frame->interval;
    next->refresh_period = frame->refresh_period;
    if (feedback->context) {
        ID3D11DeviceContext *context = (ID3D11DeviceContext *)feedback->context;

        marker_send_d3d11(&feedback->markers, feedback->device, context, number);
        ID3D11DeviceContext3_Flush1(feedback->context, D3D11_CONTEXT_TYPE_ALL, next->rendered);
    } else {
        pacer_reach(&feedback->presenter->pacer, FRAME_SUBMITTED, number, clock_now());
        if (FAILED(ID3D12CommandQueue_Signal(feedback->queue, feedback->fence, number)) ||
            FAILED(ID3D12Fence_SetEventOnCompletion(feedback->fence, number, next->rendered)))
            return false;
    }
    feedback->sent++;
    return true;
}
