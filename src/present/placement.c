#include "present/placement.h"

#include <stdlib.h>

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
        placement_move(placement, NULL, 0);
        placement_repaint(placement);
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
    shared->stale = false;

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

/* Under its window's lock. */
static void take_frame(struct visual_plane *visual, const struct plane *last)
{
    struct plane *plane = &visual->plane;
    const RECT part = plane->place.part;

    plane->image = last->image;
    plane->picture = last->picture;
    plane->alpha = last->alpha;
    if (!IsRectEmpty(&part)) {
        plane->picture.source = part;
        plane->picture.size = (SIZE){part.right - part.left, part.bottom - part.top};
    }
    visual->shared->stale = true;
}

/* Gives the last frame to the visuals in the first window, whose lock is held, or to those in the others. */
static void spread_frame(struct placement *placement, bool first)
{
    for (struct visual_plane *visual = placement->visuals; visual; visual = visual->next) {
        if (first != (visual->shared == placement->shared))
            continue;
        if (!first)
            AcquireSRWLockExclusive(&visual->shared->lock);
        take_frame(visual, &placement->plane);
        if (!first)
            ReleaseSRWLockExclusive(&visual->shared->lock);
    }
}

VkResult placement_show(struct placement *placement, struct queued_frame *queued)
{
    struct plane *plane = &placement->plane;

    if (queued->frame.interval && !queued->frame.hidden)
        clock_sleep_until(placement->due);
    if (settings()->hud)
        hud_add_frame(&placement->hud, queued->time);
    else
        hud_skip_frame(&placement->hud);

    AcquireSRWLockExclusive(&placement->lock);
    struct shared_window *shared = placement->shared;
    if (shared)
        AcquireSRWLockExclusive(&shared->lock);
    struct image *replaced = plane->composed ? plane->image : NULL;
    plane->image = plane->composed ? image_retain(queued->image) : queued->image;
    plane->picture = queued->frame.picture;
    plane->alpha = queued->alpha;
    spread_frame(placement, true);

    VkResult result = queued_frame_begin(queued);
    if (!result && shared && !queued->frame.hidden)
        result = paint(placement, queued);
    result = finish(&queued->submission, result);
    if (shared)
        ReleaseSRWLockExclusive(&shared->lock);
    spread_frame(placement, false);
    ReleaseSRWLockExclusive(&placement->lock);
    image_release(replaced);
    if (plane->composed && !queued->frame.hidden && result >= VK_SUCCESS)
        result = placement_repaint(placement);
    return result;
}

void placement_wait_shown(struct placement *placement, const struct queued_frame *queued)
{
    if (queued->present_id)
        wsi_wait_shown(&placement->shared->wsi, queued->present_id);
}

/* Under the window's lock. A window that has shown nothing yet is left alone until there is a picture. */
static VkResult repaint(struct placement *placement, struct shared_window *shared)
{
    const DXGI_HDR_METADATA_HDR10 metadata = shared->wsi.metadata;
    const struct plane nothing = {.composed = true};
    const struct painting painting = {.planes = shared->planes ? shared->planes : &nothing};
    struct wsi_request request = request_for(painting.planes, &metadata);

    if (!shared->wsi.swapchain && !(shared->planes && placement->plane.image))
        return VK_SUCCESS;
    request.vsync = shared->wsi.swapchain && shared->wsi.mode == VK_PRESENT_MODE_FIFO_KHR;
    request.tearing = placement->gpu->is_cpu;
    const VkResult result = finish(&placement->submission,
                                   shared_window_show(shared, &placement->submission, &painting, &request));
    submission_wait(&placement->submission, UINT64_MAX);
    shared->stale = result < VK_SUCCESS;
    return result;
}

static VkResult repaint_stale(struct placement *placement, const struct visual_plane *visuals)
{
    VkResult first_error = VK_SUCCESS;

    for (const struct visual_plane *visual = visuals; visual; visual = visual->next) {
        AcquireSRWLockExclusive(&visual->shared->lock);
        const VkResult result = visual->shared->stale ? repaint(placement, visual->shared) : VK_SUCCESS;
        ReleaseSRWLockExclusive(&visual->shared->lock);
        if (!first_error && result < VK_SUCCESS)
            first_error = result;
    }
    return first_error;
}

VkResult placement_repaint(struct placement *placement)
{
    AcquireSRWLockExclusive(&placement->lock);
    const VkResult result = repaint_stale(placement, placement->visuals);
    repaint_stale(placement, placement->removed);
    while (placement->removed) {
        struct visual_plane *visual = placement->removed;

        placement->removed = visual->next;
        shared_window_close(visual->shared, placement->layer);
        free(visual);
    }
    ReleaseSRWLockExclusive(&placement->lock);
    return result;
}

static void remove_visual(struct placement *placement, struct visual_plane *visual)
{
    AcquireSRWLockExclusive(&visual->shared->lock);
    shared_window_remove_plane(visual->shared, &visual->plane);
    visual->shared->stale = true;
    ReleaseSRWLockExclusive(&visual->shared->lock);
    visual->next = placement->removed;
    placement->removed = visual;
}

static bool add_visual(struct placement *placement, const struct composition_place *place)
{
    struct visual_plane *visual = malloc(sizeof(*visual));
    struct shared_window *shared = visual ? shared_window_open(placement->gpu, place->window) : NULL;

    if (!shared) {
        free(visual);
        return false;
    }
    *visual = (struct visual_plane){shared, {.composed = true, .place = *place}, placement->visuals};
    placement->visuals = visual;
    AcquireSRWLockExclusive(&shared->lock);
    take_frame(visual, &placement->plane);
    shared_window_add_plane(shared, &visual->plane);
    ReleaseSRWLockExclusive(&shared->lock);
    return true;
}

VkResult placement_move(struct placement *placement, const struct composition_place *places, UINT count)
{
    bool complete = true;

    AcquireSRWLockExclusive(&placement->lock);
    struct visual_plane *old = placement->visuals;
    placement->visuals = NULL;
    /* The new planes come first, since another chain's thread may paint the window at any moment. */
    while (count && complete)
        complete = add_visual(placement, &places[--count]);
    for (struct visual_plane *next; old; old = next) {
        next = old->next;
        remove_visual(placement, old);
    }
    placement->shared = placement->visuals ? placement->visuals->shared : NULL;
    ReleaseSRWLockExclusive(&placement->lock);
    return complete ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}
