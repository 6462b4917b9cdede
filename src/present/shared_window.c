#include "present/shared_window.h"

#include <stdlib.h>

/* A window that is being dragged to a new size can outdate each swap chain as soon as it is made. */
#define MAX_TRIES 3

static SRWLOCK windows_lock = SRWLOCK_INIT;
static struct shared_window *windows;

struct shared_window *shared_window_open(struct gpu_context *gpu, HWND window)
{
    AcquireSRWLockExclusive(&windows_lock);
    struct shared_window *shared = windows;

    while (shared && (shared->wsi.window != window || shared->wsi.gpu->queue != gpu->queue))
        shared = shared->next;
    if (!shared) {
        shared = calloc(1, sizeof(*shared));
        if (shared) {
            shared->wsi.gpu = shared->painter.gpu = gpu_retain(gpu);
            shared->wsi.window = window;
            shared->next = windows;
            windows = shared;
        }
    }
    if (shared)
        shared->users++;
    ReleaseSRWLockExclusive(&windows_lock);
    return shared;
}

void shared_window_close(struct shared_window *shared, struct layer *layer)
{
    struct shared_window **link = &windows;

    AcquireSRWLockExclusive(&windows_lock);
    const bool last = !--shared->users;
    if (last) {
        while (*link != shared)
            link = &(*link)->next;
        *link = shared->next;
    }
    ReleaseSRWLockExclusive(&windows_lock);
    if (!last)
        return;
    wsi_close(&shared->wsi, layer);
    painter_destroy(&shared->painter);
    gpu_release(shared->wsi.gpu);
    free(shared);
}

void shared_window_add_plane(struct shared_window *shared, struct plane *plane)
{
    struct plane **link = &shared->planes;

    while (*link && (*link)->place.depth <= plane->place.depth)
        link = &(*link)->next;
    plane->next = *link;
    *link = plane;
}

void shared_window_remove_plane(struct shared_window *shared, struct plane *plane)
{
    struct plane **link = &shared->planes;

    while (*link != plane)
        link = &(*link)->next;
    *link = plane->next;
    plane->next = NULL;
}

static VkResult try_show(struct shared_window *shared, struct submission *submission,
                         const struct painting *painting, const struct wsi_request *request)
{
    struct wsi_swapchain *wsi = &shared->wsi;
    struct wsi_image *destination = NULL;
    VkResult result = submission->recording ? VK_SUCCESS : submission_begin(submission);

    if (!result)
        result = wsi_prepare(wsi, submission->layer, request);
    if (!result)
        result = wsi_acquire(wsi, submission, &destination);
    if (result)
        return result;

    result = painter_record(&shared->painter, submission, wsi, destination, painting);
    if (result) {
        if (submission->recording) /* something has to wait for the image that was acquired */
            submission_submit(submission);
        wsi_abandon(wsi, submission->layer);
    } else {
        result = wsi_present(wsi, submission, destination);
    }
    if (result)
        painter_forget_uploads(&shared->painter);
    return result;
}

VkResult shared_window_show(struct shared_window *shared, struct submission *submission,
                            const struct painting *painting, const struct wsi_request *request)
{
    VkResult result = VK_NOT_READY;

    for (int tries = 0; tries < MAX_TRIES && result == VK_NOT_READY; tries++)
        result = try_show(shared, submission, painting, request);
    return result;
}
