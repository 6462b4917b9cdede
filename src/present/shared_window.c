#include "present/shared_window.h"

#include <stdlib.h>

/* A window that is being dragged to a new size can outdate each swap chain as soon as it is made. */
#define MAX_TRIES 3

static SRWLOCK windows_lock = SRWLOCK_INIT;
static struct shared_window *windows;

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

static void drop_last_frame(struct last_frame *last)
{
    image_release(last->plane.image);
    last->owner = NULL;
    last->plane = (struct plane){0};
    last->painting = (struct painting){0};
}

void shared_window_set_frame(struct shared_window *shared, struct layer *layer,
                             const struct painting *painting, const struct wsi_request *request, bool flip)
{
    struct last_frame *last = &shared->last;

    drop_last_frame(last);
    last->owner = layer;
    last->painting = *painting;
    last->request = *request;
    if (painting->planes) {
        last->plane = *painting->planes;
        image_retain(last->plane.image);
    }
    if (painting->gamma && painting->gamma->serial != last->gamma.serial)
        last->gamma = *painting->gamma;
    last->painting.gamma = painting->gamma ? &last->gamma : NULL;
    window_watch_note_frame(&shared->watch, flip);
}

static const struct plane *backmost_picture(const struct plane *planes)
{
    while (planes && !planes->image)
        planes = planes->next;
    return planes;
}

/* The surface suits the backmost picture, whichever chain is presenting. */
static void suit_planes(struct wsi_request *request, const struct plane *planes)
{
    const struct plane *back = backmost_picture(planes);

    request->format = back ? back->image->format : format_find(DXGI_FORMAT_B8G8R8A8_UNORM);
    request->encoding = back ? format_encoding(request->format, back->picture.color_space) : ENCODING_SRGB;
    request->has_alpha = back && back->composed &&
                         (back->alpha == DXGI_ALPHA_MODE_PREMULTIPLIED ||
                          back->alpha == DXGI_ALPHA_MODE_STRAIGHT || back->place.opacity < 1);
}

static VkResult try_show(struct shared_window *shared, struct submission *submission,
                         const struct painting *painting, const struct wsi_request *request)
{
    struct wsi_swapchain *wsi = &shared->wsi;
    struct wsi_image *destination = NULL;
    VkResult result = submission->recording ? VK_SUCCESS : submission_begin(submission);

    if (!result)
        result = wsi_acquire(wsi, submission, request, &destination);
    if (result)
        return result;

    result = painter_record(&shared->painter, submission, wsi, destination, painting);
    if (result)
        wsi_abandon(wsi, submission);
    else
        result = wsi_present(wsi, submission, destination);
    if (result)
        painter_forget_uploads(&shared->painter);
    return result;
}

static VkResult show(struct shared_window *shared, struct submission *submission, bool repeat)
{
    static const struct plane nothing = {.composed = true};
    struct painting painting = shared->last.painting;
    struct wsi_request request = shared->last.request;
    VkResult result = VK_NOT_READY;

    painting.planes = shared->last.plane.image ? &shared->last.plane : shared->planes;
    suit_planes(&request, painting.planes);
    request.repeat = repeat;
    shared->last.request.called_at = 0;
    if (!painting.planes)
        painting.planes = &nothing;
    for (int tries = 0; tries < MAX_TRIES && result == VK_NOT_READY; tries++)
        result = try_show(shared, submission, &painting, &request);

    /* The frame's own commands complete its image, which matters even if the window shows nothing. */
    const VkResult submitted = submission->recording ? submission_submit(submission) : VK_SUCCESS;
    return result >= VK_SUCCESS && submitted ? submitted : result;
}

VkResult shared_window_show(struct shared_window *shared, struct submission *submission)
{
    shared->stale = false;
    return show(shared, submission, false);
}

/* It waits, because a chain keeps its image only for as long as its own frames need it. */
static VkResult show_again(struct shared_window *shared, struct layer *layer, bool repeat)
{
    shared->submission.layer = layer;
    const VkResult result = show(shared, &shared->submission, repeat);
    submission_wait(&shared->submission, UINT64_MAX);
    return result;
}

VkResult shared_window_repaint(struct shared_window *shared, struct layer *layer)
{
    /* A window that has shown nothing yet is left alone until there is a picture. */
    if (!shared->stale || (!shared->wsi.image_count && !backmost_picture(shared->planes)))
        return VK_SUCCESS;
    if (shared->last.plane.image)
        drop_last_frame(&shared->last);
    window_watch_note_frame(&shared->watch, true);

    const VkResult result = show_again(shared, layer, false);
    shared->stale = result < VK_SUCCESS;
    return result;
}

/* A failure is left for the next frame or repeat to meet. A stale window is about to be painted, and its
 * planes may be halfway through a change. */
static void repeat_last_frame(struct window_watch *watch)
{
    struct shared_window *shared = CONTAINER_OF(watch, struct shared_window, watch);

    AcquireSRWLockExclusive(&shared->lock);
    const struct image *image = shared->last.plane.image;
    /* The program may be halfway through its next frame there, so that is shown only in place of nothing. */
    const bool risky = image && image->is_buffer_0 && !window_watch_has_changed(watch);

    if (shared->users && !risky && (image || (backmost_picture(shared->planes) && !shared->stale)))
        show_again(shared, shared->users->layer, true);
    ReleaseSRWLockExclusive(&shared->lock);
}

static void withdraw_surface(struct window_watch *watch)
{
    struct shared_window *shared = CONTAINER_OF(watch, struct shared_window, watch);

    AcquireSRWLockExclusive(&shared->lock);
    if (shared->users)
        wsi_withdraw(&shared->wsi, shared->users->layer);
    ReleaseSRWLockExclusive(&shared->lock);
}

/* Under windows_lock. */
static struct shared_window *find_or_create(struct gpu_context *gpu, struct layer *layer, HWND window)
{
    struct shared_window *shared = windows;

    while (shared && (shared->wsi.window != window || shared->wsi.gpu->queue != gpu->queue))
        shared = shared->next;
    if (shared || !(shared = calloc(1, sizeof(*shared))))
        return shared;
    if (submission_init(&shared->submission, gpu, layer)) {
        submission_destroy(&shared->submission);
        free(shared);
        return NULL;
    }
    shared->wsi.gpu = shared->painter.gpu = gpu_retain(gpu);
    shared->wsi.window = shared->watch.window = window;
    shared->watch.repeat = repeat_last_frame;
    shared->watch.withdraw = withdraw_surface;
    shared->last.request.tearing = gpu->is_cpu;
    shared->next = windows;
    windows = shared;
    return shared;
}

struct shared_window *shared_window_open(struct gpu_context *gpu, struct layer *layer, HWND window)
{
    struct window_user *user = malloc(sizeof(*user));

    AcquireSRWLockExclusive(&windows_lock);
    struct shared_window *shared = user ? find_or_create(gpu, layer, window) : NULL;
    const bool first = shared && !shared->refs++;
    ReleaseSRWLockExclusive(&windows_lock);
    if (!shared) {
        free(user);
        return NULL;
    }
    if (first && !(gpu->flags & VKDXGI_LAYER_NO_THREADS))
        window_watch_start(&shared->watch);

    AcquireSRWLockExclusive(&shared->lock);
    *user = (struct window_user){layer, shared->users};
    shared->users = user;
    ReleaseSRWLockExclusive(&shared->lock);
    return shared;
}

static void remove_user(struct shared_window *shared, struct layer *layer)
{
    struct window_user **link = &shared->users;

    AcquireSRWLockExclusive(&shared->lock);
    while ((*link)->layer != layer)
        link = &(*link)->next;
    struct window_user *user = *link;
    *link = user->next;
    if (shared->last.owner == layer)
        drop_last_frame(&shared->last);
    ReleaseSRWLockExclusive(&shared->lock);
    free(user);
}

void shared_window_close(struct shared_window *shared, struct layer *layer)
{
    struct shared_window **link = &windows;

    remove_user(shared, layer);
    AcquireSRWLockExclusive(&windows_lock);
    const bool last = !--shared->refs;
    if (last) {
        while (*link != shared)
            link = &(*link)->next;
        *link = shared->next;
    }
    ReleaseSRWLockExclusive(&windows_lock);
    if (!last)
        return;
    window_watch_stop(&shared->watch);
    wsi_close(&shared->wsi, layer);
    submission_destroy(&shared->submission);
    painter_destroy(&shared->painter);
    gpu_release(shared->wsi.gpu);
    free(shared);
}
