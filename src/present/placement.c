#include "present/placement.h"

#include "base/clock.h"
#include "settings/settings.h"

VkResult placement_init(struct placement *placement, struct gpu_context *gpu, struct layer *layer,
                        HWND window)
{
    *placement = (struct placement){.gpu = gpu, .layer = layer, .plane.composed = !window};
    if (!window)
        return submission_init(&placement->submission, gpu, layer);
    placement->shared = shared_window_open(gpu, window);
    return placement->shared ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void placement_destroy(struct placement *placement)
{
    if (placement->plane.composed) {
        placement_move(placement, &(struct composition_place){0});
        image_release(placement->plane.image);
        submission_destroy(&placement->submission);
    } else if (placement->shared) {
        shared_window_close(placement->shared, placement->layer);
    }
}

/* The surface suits the hindmost picture, whichever chain is presenting. */
static struct wsi_request request_for(const struct plane *planes, const DXGI_HDR_METADATA_HDR10 *metadata)
{
    while (planes && !planes->image)
        planes = planes->next;
    const struct format *format = planes ? planes->image->format : format_find(DXGI_FORMAT_B8G8R8A8_UNORM);

    return (struct wsi_request){
        .format = format,
        .encoding = planes ? format_encoding(format, planes->picture.color_space) : ENCODING_SRGB,
        .metadata = metadata,
    };
}

/* Submits whatever was recorded, so that the images are whole even if the window showed nothing. */
static VkResult finish(struct submission *submission, VkResult result)
{
    const VkResult submitted = submission->recording ? submission_submit(submission) : VK_SUCCESS;

    return result < VK_SUCCESS ? result : submitted;
}

static VkResult paint(struct placement *placement, struct queued_frame *queued)
{
    struct shared_window *shared = placement->shared;
    const struct frame *frame = &queued->frame;
    const struct painting painting = {.planes =
                                          placement->plane.composed ? shared->planes : &placement->plane,
                                      .gamma = frame->gamma,
                                      .hud = settings()->hud ? &placement->hud : NULL};
    const bool several = painting.planes->next;
    struct wsi_request request = request_for(painting.planes, &queued->metadata);

    /* A software driver has no vertical blank, and chains that share a window must not each wait for one. */
    request.vsync = frame->interval && !placement->gpu->is_cpu && !several;
    request.tearing = placement->gpu->is_cpu || (queued->may_tear && !frame->interval);
    VkResult result = shared_window_show(shared, &queued->submission, &painting, &request);

    const bool synced = request.vsync && shared->wsi.mode == VK_PRESENT_MODE_FIFO_KHR;
    for (UINT shown = 1; !result && synced && !frame->paced && shown < frame->interval; shown++)
        result = shared_window_show(shared, &queued->submission, &painting, &request);
    if (!result && synced && !placement->plane.composed)
        queued->present_id = shared->wsi.last_id;
    if (!synced && !frame->paced && frame->interval)
        placement->due = MAX(placement->due, clock_now() - frame->refresh_period / 2) +
                         frame->interval * frame->refresh_period;

    /* The other chains keep their images only for as long as their own work needs. */
    if (several)
        submission_wait(&queued->submission, UINT64_MAX);
    return result;
}

VkResult placement_show(struct placement *placement, struct queued_frame *queued)
{
    struct plane *plane = &placement->plane;

    if (queued->frame.interval && !queued->frame.hidden)
        clock_sleep_until(placement->due);
    if (settings()->hud)
        hud_add_frame(&placement->hud, queued->time);

    AcquireSRWLockExclusive(&placement->lock);
    struct shared_window *shared = placement->shared;
    if (shared)
        AcquireSRWLockExclusive(&shared->lock);
    if (plane->composed) {
        image_retain(queued->image);
        image_release(plane->image);
    }
    plane->image = queued->image;
    plane->picture = queued->frame.picture;
    plane->alpha = queued->alpha;

    VkResult result = queued_frame_begin(queued);
    if (!result && shared && !queued->frame.hidden)
        result = paint(placement, queued);
    result = finish(&queued->submission, result);
    if (shared)
        ReleaseSRWLockExclusive(&shared->lock);
    ReleaseSRWLockExclusive(&placement->lock);
    return result;
}

void placement_wait_shown(struct placement *placement, const struct queued_frame *queued)
{
    if (queued->present_id)
        wsi_wait_shown(&placement->shared->wsi, queued->present_id);
}

/* Under the screen's lock. A window that has shown nothing yet is left alone until there is a picture. */
static VkResult repaint(struct placement *placement, struct shared_window *shared)
{
    const DXGI_HDR_METADATA_HDR10 metadata = shared->wsi.metadata;
    const struct plane nothing = {.composed = true};
    const struct painting painting = {.planes = shared->planes ? shared->planes : &nothing};
    struct wsi_request request = request_for(painting.planes, &metadata);

    if (!shared->wsi.swapchain && !placement->plane.image)
        return VK_SUCCESS;
    request.vsync = shared->wsi.swapchain && shared->wsi.mode == VK_PRESENT_MODE_FIFO_KHR;
    request.tearing = placement->gpu->is_cpu;
    const VkResult result = finish(&placement->submission,
                                   shared_window_show(shared, &placement->submission, &painting, &request));
    submission_wait(&placement->submission, UINT64_MAX);
    return result;
}

static void leave(struct placement *placement, bool staying)
{
    struct shared_window *shared = placement->shared;

    AcquireSRWLockExclusive(&shared->lock);
    shared_window_remove_plane(shared, &placement->plane);
    if (!staying && shared->wsi.swapchain)
        repaint(placement, shared);
    ReleaseSRWLockExclusive(&shared->lock);
    shared_window_close(shared, placement->layer);
}

VkResult placement_move(struct placement *placement, const struct composition_place *place)
{
    struct shared_window *shared = place->window ? shared_window_open(placement->gpu, place->window) : NULL;
    VkResult result = place->window && !shared ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;

    AcquireSRWLockExclusive(&placement->lock);
    if (placement->shared)
        leave(placement, placement->shared == shared);
    placement->shared = shared;
    placement->plane.place = *place;
    if (shared) {
        AcquireSRWLockExclusive(&shared->lock);
        shared_window_add_plane(shared, &placement->plane);
        result = repaint(placement, shared);
        ReleaseSRWLockExclusive(&shared->lock);
    }
    ReleaseSRWLockExclusive(&placement->lock);
    return result;
}
