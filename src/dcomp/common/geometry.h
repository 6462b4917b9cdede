/* Affine transforms and clips. Points are row vectors, as in Direct2D. No system calls. */
#pragma once

#include "base/util.h"
#include "present/frame/composition_link.h"

struct matrix {
    float xx, xy, yx, yy, dx, dy; /* x' = x * xx + y * yx + dx */
};

struct box {
    float left, top, right, bottom;
};

/* A rectangle with rounded corners: top left, top right, bottom left, bottom right. */
struct clip {
    struct box box;
    float radii[4][2]; /* x, y */
};

#define MATRIX_IDENTITY ((struct matrix){1, 0, 0, 1, 0, 0})
/* Larger than any window, and exact as a float. */
#define BOX_LIMIT 1048576.0F
#define BOX_ALL ((struct box){-BOX_LIMIT, -BOX_LIMIT, BOX_LIMIT, BOX_LIMIT})

struct matrix matrix_then(struct matrix first, struct matrix second);
/* The same transform, applied about the point (x, y). */
struct matrix matrix_about(struct matrix matrix, float x, float y);
struct matrix matrix_rotation(float degrees); /* clockwise */
struct matrix matrix_skew(float x_degrees, float y_degrees);
/* The 2D transform that matches a 4x4 one at the origin of the plane z = 0. */
struct matrix matrix_flatten(const float rows[4][4]);
/* Whether the matrix is finite and invertible, so that content keeps some area. */
bool matrix_shows(struct matrix matrix);

/* The part of `outer` within the bounding box of `clip` as `matrix` places it. It may be empty. */
struct box box_clip(struct box outer, struct box clip, struct matrix matrix);
/* Adds the clip's rounded corners, as `matrix` places them, to those of outer clips. Each replaces one that
 * faces the same way. A clip that is skewed, or turned by other than a right angle, adds none. */
void clip_add_corners(struct composition_corner corners[4], const struct clip *clip, struct matrix matrix);
