#include "present/placement.h"

#include <stdlib.h>

#include "base/clock.h"
#include "settings/settings.h"

VkResult placement_init(struct placement *placement, struct gpu_context *gpu, struct layer *layer,
                        const struct presenter_info *info)
{
    *placement = (struct placement){.gpu = gpu,
                                    .layer = layer,
                                    .flip = info->desc.SwapEffect >= DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL,
                                    .plane.composed = !info->window};
    if (!info->window)
        return VK_SUCCESS;
    placement->shared = shared_window_open(gpu, layer, info->window);
    return placement->shared ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void placement_destroy(struct placement *placement)
{
    if (placement->plane.composed) {
        placement_move(placement, NULL, 0);
        placement_repaint(placement);
        image_release(placement->plane.image);
    } else if (placement->shared) {
        shared_window_close(placement->shared, placement->layer);
    }
}

/* Under the window's lock. */
static VkResult show_in_window(struct placement *placement, struct queued_frame *queued)
{
    struct shared_window *shared = placement->shared;
    const struct frame *frame = &queued->frame;
    const bool composed = placement->plane.composed;
    const bool several = composed && shared->planes->next;
    const struct painting painting = {.planes = composed ? NULL : &placement->plane,
                                      .gamma = frame->gamma,
                                      .hud = settings()->hud ? &placement->hud : NULL};
    /* A software driver has no vertical blank, and chains that share a window must not each wait for one. */
    const struct wsi_request request = {
        .vsync = frame->interval && !placement->gpu->is_cpu && !several,
        .tearing = placement->gpu->is_cpu || (!frame->interval && (queued->may_tear || frame->fullscreen)),
        .metadata = queued->metadata,
        .called_at = frame->call.time,
    };

    shared_window_set_frame(shared, placement->layer, &painting, &request, placement->flip || composed);
    if (frame->hidden) {
        shared->stale = false; /* the frame appears with the window */
        return submission_submit(&queued->submission);
    }
    VkResult result = shared_window_show(shared, &queued->submission);

    const bool synced = request.vsync && wsi_is_synced(&shared->wsi);
    if (!result && !composed) {
        /* A window system may offer only FIFO, as gamescope's frame limiter does. */
        const bool waits = wsi_is_synced(&shared->wsi) && !placement->gpu->is_cpu;

        queued->present_id = waits ? shared->wsi.last_id : 0;
        queued->refreshes = waits ? MAX(frame->interval, 1) : SHOWN_UNSYNCED;
    }
    /* A longer interval is kept by presenting the frame again. */
    for (UINT shown = 1; !result && synced && shown < frame->interval; shown++) {
        if (shown == 1 && !submission_wait(&queued->submission, UINT64_MAX))
            queued->rendered_at = clock_now();
        result = shared_window_show(shared, &queued->submission);
    }
    if (!synced && !placement->gpu->is_cpu && frame->interval)
        placement->due = MAX(placement->due, clock_now() - frame->refresh_period / 2) +
                         frame->interval * frame->refresh_period;

    /* These commands read the other chains' images, which those keep only for their own frames. */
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

    AcquireSRWLockExclusive(&placement->lock);
    struct shared_window *shared = placement->shared;
    if (shared)
        AcquireSRWLockExclusive(&shared->lock);
    placement->hud.gpu_ms = (float)queued->latest.gpu_time / (float)NS_PER_MS;
    placement->hud.lag_ms = (float)queued->latest.lag / (float)NS_PER_MS;
    if (settings()->hud)
        hud_add_frame(&placement->hud, queued->frame.call.time);
    else
        hud_skip_frame(&placement->hud);
    struct image *replaced = plane->composed ? plane->image : NULL;
    plane->image = plane->composed ? image_retain(queued->image) : queued->image;
    plane->picture = queued->frame.picture;
    plane->alpha = queued->alpha;
    if (shared)
        spread_frame(placement, true);

    VkResult result = queued_frame_begin(queued);
    if (!result)
        result = shared ? show_in_window(placement, queued) : submission_submit(&queued->submission);
    if (shared)
        ReleaseSRWLockExclusive(&shared->lock);
    spread_frame(placement, false);
    ReleaseSRWLockExclusive(&placement->lock);
    image_release(replaced);
    if (plane->composed && !queued->frame.hidden && result >= VK_SUCCESS)
        result = placement_repaint(placement);
    return result;
}

int64_t placement_shown_at(struct placement *placement, uint64_t present_id)
{
    struct shared_window *shared = placement->shared;

    if (placement->gpu->flags & VKDXGI_LAYER_PRESENT_WAIT)
        return wsi_wait_shown(&shared->wsi, present_id);
    AcquireSRWLockExclusive(&shared->lock);
    const int64_t time = wsi_poll_shown(&shared->wsi, present_id);
    ReleaseSRWLockExclusive(&shared->lock);
    return time;
}

static VkResult repaint_stale(struct placement *placement, const struct visual_plane *visuals)
{
    VkResult first_error = VK_SUCCESS;

    for (const struct visual_plane *visual = visuals; visual; visual = visual->next) {
        AcquireSRWLockExclusive(&visual->shared->lock);
        const VkResult result = shared_window_repaint(visual->shared, placement->layer);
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
    struct shared_window *shared =
        visual ? shared_window_open(placement->gpu, placement->layer, place->window) : NULL;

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
