#include "present/job.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "present/fault_in.h"
#include "present/geometry.h"

#define USUAL_RECTS 16

static bool copy_dirty(struct job *job, const DXGI_PRESENT_PARAMETERS *dirty)
{
    const size_t count = dirty->DirtyRectsCount;

    if (count >= job->capacity) {
        RECT *covers = calloc(count + USUAL_RECTS, sizeof(*covers));

        if (!covers)
            return false;
        free(job->covers);
        job->covers = covers;
        job->capacity = count + USUAL_RECTS;
    }
    memcpy(job->covers, dirty->pDirtyRects, count * sizeof(*job->covers));
    job->dirty_count = count;
    job->covers[count] = dirty->pScrollRect ? *dirty->pScrollRect : (RECT){0};
    job->scroll_offset = dirty->pScrollRect ? *dirty->pScrollOffset : (POINT){0};
    return true;
}

static bool copy_gamma(struct job *job, const struct gamma_curve *gamma)
{
    if (!job->gamma)
        job->gamma = calloc(1, sizeof(*job->gamma));
    if (job->gamma && job->gamma->serial != gamma->serial)
        *job->gamma = *gamma;
    return job->gamma;
}

HRESULT job_fill(struct job *job, const struct frame *frame)
{
    if ((frame->dirty && !copy_dirty(job, frame->dirty)) || (frame->gamma && !copy_gamma(job, frame->gamma)))
        return refuse(E_OUTOFMEMORY, "no memory for the frame's rectangles or gamma curve");
    job->frame = *frame;
    job->frame.dirty = NULL;
    job->frame.gamma = frame->gamma ? job->gamma : NULL;
    job->time = clock_now();
    job->present_id = 0;
    return S_OK;
}

struct patch {
    struct job *job;
    POINT offset;
};

static void carry_over(const RECT *part, void *context)
{
    const struct patch *patch = context;
    struct job *job = patch->job;

    batch_copy(&job->batch, job->image->handle, part, job->previous->handle,
               (POINT){part->left - patch->offset.x, part->top - patch->offset.y});
}

/* The program has drawn only the dirty rectangles. The rest is the last frame's, in place or scrolled. */
static void record_patch(struct job *job)
{
    const struct image *image = job->image;
    const struct image *previous = job->previous;
    const RECT whole = {0, 0, (LONG)image->extent.width, (LONG)image->extent.height};

    batch_transition(&job->batch, previous->handle, previous->layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    batch_transition(&job->batch, image->handle, image->layout, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    geometry_for_each_uncovered(&whole, job->covers, job->dirty_count + 1, carry_over,
                                &(struct patch){job, {0}});
    geometry_for_each_uncovered(&job->covers[job->dirty_count], job->covers, job->dirty_count, carry_over,
                                &(struct patch){job, job->scroll_offset});
    batch_transition(&job->batch, previous->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, previous->layout);
    batch_transition(&job->batch, image->handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, image->layout);
}

static void record_unpack(struct batch *batch, const struct image *image)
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

    batch_barrier(batch);
    batch_transition(batch, image->handle, image->layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    batch->gpu->vk.CmdCopyImageToBuffer(batch->commands, image->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                        image->samples.handle, planar ? 2 : 1, planes);
    batch_transition(batch, image->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image->layout);
    batch_barrier(batch);
}

VkResult job_begin(struct job *job)
{
    const VkResult result = batch_begin(&job->batch);

    fault_in_image(job->image);
    if (!result && job->previous)
        record_patch(job);
    if (!result && job->image->format->video)
        record_unpack(&job->batch, job->image);
    return result;
}

void job_end(struct job *job)
{
    image_release(job->image);
    image_release(job->previous);
    job->image = job->previous = NULL;
}

void job_destroy(struct job *job)
{
    batch_destroy(&job->batch);
    job_end(job);
    free(job->covers);
    free(job->gamma);
}
