#include "present/paint/corners.h"

#include <math.h>
#include <string.h>

#include "present/frame/geometry.h"

struct drawing {
    struct pipelines *pipelines;
    struct submission *submission;
    struct quad quad;
    SIZE window;
    VkResult result;
};

bool corners_are_rounded(const struct composition_corner corners[4])
{
    return corners[0].radius_x != 0 || corners[1].radius_x != 0 || corners[2].radius_x != 0 ||
           corners[3].radius_x != 0;
}

/* The pixels between the ellipse's centre and the corner. */
static RECT box_of(const struct composition_corner *corner)
{
    const float x = corner->x + corner->radius_x;
    const float y = corner->y + corner->radius_y;

    return (RECT){lroundf(fminf(corner->x, x)), lroundf(fminf(corner->y, y)), lroundf(fmaxf(corner->x, x)),
                  lroundf(fmaxf(corner->y, y))};
}

static void draw_part(const RECT *part, void *context)
{
    struct drawing *drawing = context;

    drawing->quad.clip = *part;
    if (!drawing->result)
        drawing->result =
            pipelines_draw(drawing->pipelines, drawing->submission, &drawing->quad, drawing->window);
}

VkResult corners_draw(struct pipelines *pipelines, struct submission *submission, const struct quad *quad,
                      SIZE window, const struct composition_corner corners[4])
{
    struct drawing drawing = {pipelines, submission, *quad, window, VK_SUCCESS};
    RECT boxes[4];
    size_t count = 0;

    for (unsigned i = 0; i < COUNT_OF(boxes); i++) {
        const RECT box = box_of(&corners[i]);

        if (!IntersectRect(&boxes[count], &box, &quad->clip))
            continue;
        memcpy(drawing.quad.constants.corner, &corners[i], sizeof(corners[i]));
        geometry_for_each_uncovered(&boxes[count], boxes, count, draw_part, &drawing);
        count++;
    }
    drawing.quad = *quad;
    geometry_for_each_uncovered(&quad->clip, boxes, count, draw_part, &drawing);
    return drawing.result;
}
