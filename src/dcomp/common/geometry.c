#include "dcomp/common/geometry.h"

#include <math.h>

#define RADIANS_PER_DEGREE 0.017453292519943295

struct matrix matrix_then(struct matrix first, struct matrix second)
{
    return (struct matrix){
        first.xx * second.xx + first.xy * second.yx,
        first.xx * second.xy + first.xy * second.yy,
        first.yx * second.xx + first.yy * second.yx,
        first.yx * second.xy + first.yy * second.yy,
        first.dx * second.xx + first.dy * second.yx + second.dx,
        first.dx * second.xy + first.dy * second.yy + second.dy,
    };
}

struct matrix matrix_about(struct matrix matrix, float x, float y)
{
    return matrix_then(matrix_then((struct matrix){1, 0, 0, 1, -x, -y}, matrix),
                       (struct matrix){1, 0, 0, 1, x, y});
}

struct matrix matrix_rotation(float degrees)
{
    const float sine = (float)sin(degrees * RADIANS_PER_DEGREE);
    const float cosine = (float)cos(degrees * RADIANS_PER_DEGREE);

    return (struct matrix){cosine, sine, -sine, cosine, 0, 0};
}

struct matrix matrix_skew(float x_degrees, float y_degrees)
{
    return (struct matrix){
        1, (float)tan(y_degrees * RADIANS_PER_DEGREE), (float)tan(x_degrees * RADIANS_PER_DEGREE), 1, 0, 0};
}

struct matrix matrix_flatten(const float rows[4][4])
{
    const float w = rows[3][3];

    if (w <= 0) /* behind the viewer */
        return (struct matrix){0};

    const float x = rows[3][0] / w;
    const float y = rows[3][1] / w;
    return (struct matrix){(rows[0][0] - x * rows[0][3]) / w,
                           (rows[0][1] - y * rows[0][3]) / w,
                           (rows[1][0] - x * rows[1][3]) / w,
                           (rows[1][1] - y * rows[1][3]) / w,
                           x,
                           y};
}

bool matrix_shows(struct matrix matrix)
{
    const float determinant = matrix.xx * matrix.yy - matrix.xy * matrix.yx;

    return isnormal(determinant) && isfinite(matrix.dx) && isfinite(matrix.dy);
}

struct box box_clip(struct box outer, struct box clip, struct matrix matrix)
{
    struct box bounds = {INFINITY, INFINITY, -INFINITY, -INFINITY};

    if (!(clip.left < clip.right && clip.top < clip.bottom))
        return (struct box){0};
    for (unsigned corner = 0; corner < 4; corner++) {
        /* An edge at infinity is the way to leave a side open. */
        const float x = CLAMP(corner & 1 ? clip.right : clip.left, -1e15F, 1e15F);
        const float y = CLAMP(corner & 2 ? clip.bottom : clip.top, -1e15F, 1e15F);
        const float placed_x = x * matrix.xx + y * matrix.yx + matrix.dx;
        const float placed_y = x * matrix.xy + y * matrix.yy + matrix.dy;

        bounds = (struct box){fminf(bounds.left, placed_x), fminf(bounds.top, placed_y),
                              fmaxf(bounds.right, placed_x), fmaxf(bounds.bottom, placed_y)};
    }
    bounds = (struct box){MAX(outer.left, bounds.left), MAX(outer.top, bounds.top),
                          MIN(outer.right, bounds.right), MIN(outer.bottom, bounds.bottom)};
    return bounds.left < bounds.right && bounds.top < bounds.bottom ? bounds : (struct box){0};
}

void clip_add_corners(struct composition_corner corners[4], const struct clip *clip, struct matrix matrix)
{
    const struct box box = clip->box;
    /* A matrix of sines and cosines has no exact zeros. */
    const float slant = fabsf(matrix.xx * matrix.xy) + fabsf(matrix.yx * matrix.yy);

    if (!(slant <= 1e-4F * fabsf(matrix.xx * matrix.yy - matrix.xy * matrix.yx)))
        return;
    for (unsigned i = 0; i < 4; i++) {
        const float radius_x = fminf(clip->radii[i][0], (box.right - box.left) / 2) * (i & 1 ? 1.0F : -1.0F);
        const float radius_y = fminf(clip->radii[i][1], (box.bottom - box.top) / 2) * (i & 2 ? 1.0F : -1.0F);
        const float x = (i & 1 ? box.right : box.left) - radius_x;
        const float y = (i & 2 ? box.bottom : box.top) - radius_y;
        const struct composition_corner corner = {
            x * matrix.xx + y * matrix.yx + matrix.dx, x * matrix.xy + y * matrix.yy + matrix.dy,
            radius_x * matrix.xx + radius_y * matrix.yx, radius_x * matrix.xy + radius_y * matrix.yy};
        const bool in_range = fabsf(corner.x) + fabsf(corner.radius_x) < BOX_LIMIT &&
                              fabsf(corner.y) + fabsf(corner.radius_y) < BOX_LIMIT;

        if (clip->radii[i][0] > 0 && clip->radii[i][1] > 0 && in_range)
            corners[(corner.radius_x > 0) + 2 * (corner.radius_y > 0)] = corner;
    }
}
