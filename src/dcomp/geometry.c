#include "dcomp/geometry.h"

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
