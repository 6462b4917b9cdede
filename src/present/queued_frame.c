#include "present/queued_frame.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "present/frame/geometry.h"

#define USUAL_RECTS 16

static bool copy_dirty(struct queued_frame *queued, const DXGI_PRESENT_PARAMETERS *dirty)
{
    const size_t count = dirty->DirtyRectsCount;

    if (count >= queued->capacity) {
        RECT *covers = calloc(count + USUAL_RECTS, sizeof(*covers));

        if (!covers)
            return false;
        free(queued->covers);
        queued->covers = covers;
        queued->capacity = count + USUAL_RECTS;
    }
    memcpy(queued->covers, dirty->pDirtyRects, count * sizeof(*queued->covers));
    queued->dirty_count = count;
    queued->covers[count] = dirty->pScrollRect ? *dirty->pScrollRect : (RECT){0};
    queued->scroll_offset = dirty->pScrollRect ? *dirty->pScrollOffset : (POINT){0};
    return true;
}

static bool copy_gamma(struct queued_frame *queued, const struct gamma_curve *gamma)
{
    if (!queued->gamma)
        queued->gamma = calloc(1, sizeof(*queued->gamma));
    if (queued->gamma && queued->gamma->serial != gamma->serial)
        *queued->gamma = *gamma;
    return queued->gamma;
}

HRESULT queued_frame_fill(struct queued_frame *queued, const struct frame *frame)
{
    if ((frame->dirty && !copy_dirty(queued, frame->dirty)) ||
        (frame->gamma && !copy_gamma(queued, frame->gamma)))
        return refuse(E_OUTOFMEMORY, "no memory for the frame's rectangles or gamma curve");
    queued->frame = *frame;
    queued->frame.dirty = NULL;
    queued->frame.gamma = frame->gamma ? queued->gamma : NULL;
    queued->refreshes = SHOWN_UNKNOWN;
    queued->present_id = 0;
    queued->rendered_at = 0;
    return S_OK;
}

struct patch {
    struct queued_frame *queued;
    POINT offset;
};

static void carry_over(const RECT *part, void *context)
{
    const struct patch *patch = context;
    struct queued_frame *queued = patch->queued;

    submission_copy(&queued->submission, queued->image->handle, part, queued->previous->handle,
                    (POINT){part->left - patch->offset.x, part->top - patch->offset.y});
}

/* The program has drawn only the dirty rectangles. The rest is the last frame's, in place or scrolled. */
static void record_patch(struct queued_frame *queued)
{
    const struct image *image = queued->image;
    const struct image *previous = queued->previous;
    const RECT whole = {0, 0, (LONG)image->extent.width, (LONG)image->extent.height};

    submission_transition(&queued->submission, previous->handle, previous->layout,
                          VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    submission_transition(&queued->submission, image->handle, image->layout,
                          VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    geometry_for_each_uncovered(&whole, queued->covers, queued->dirty_count + 1, carry_over,
                                &(struct patch){queued, {0}});
    geometry_for_each_uncovered(&queued->covers[queued->dirty_count], queued->covers, queued->dirty_count,
                                carry_over, &(struct patch){queued, queued->scroll_offset});
    submission_transition(&queued->submission, previous->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                          previous->layout);
    submission_transition(&queued->submission, image->handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                          image->layout);
}

static void record_unpack(struct submission *submission, const struct image *image)
{
    const VkExtent2D size = image->extent;
    const bool planar = image->format->video != VIDEO_YUY2;
    const VkBufferImageCopy planes[] = {
        {.imageSubresource = {planar ? VK_IMAGE_ASPECT_PLANE_0_BIT : VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
         .imageExtent = {size.width, size.height, 1}},
        {.bufferOffset = (VkDeviceSize)size.width * size.height * image->format->bytes,
         .imageSubresource = {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1},
         .imageExtent = {size.width / 2, size.height / 2, 1}},
    };

    submission_barrier(submission);
    submission_transition(submission, image->handle, image->layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    submission->gpu->vk.CmdCopyImageToBuffer(submission->commands, image->handle,
                                             VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image->samples.handle,
                                             planar ? 2 : 1, planes);
    submission_transition(submission, image->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image->layout);
    submission_barrier(submission);
}

VkResult queued_frame_begin(struct queued_frame *queued)
{
    const VkResult result = submission_begin(&queued->submission);

    if (!result && queued->previous)
        record_patch(queued);
    if (!result && queued->image->format->video)
        record_unpack(&queued->submission, queued->image);
    return result;
}

void queued_frame_end(struct queued_frame *queued)
{
    image_release(queued->image);
    image_release(queued->previous);
    queued->image = queued->previous = NULL;
}

void queued_frame_destroy(struct queued_frame *queued)
{
    submission_destroy(&queued->submission);
    queued_frame_end(queued);
    free(queued->covers);
    free(queued->gamma);
}
