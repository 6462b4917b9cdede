/* Where a picture lands in a window, and which parts of a frame are carried over from the last. */
#pragma once

#include "present/frame/frame.h"
#include "settings/settings.h"

/* The `scaling` setting as it applies: `displayMode = borderless` turns `auto` into `fit`. */
enum scaling_choice geometry_scaling(const struct settings *user);

/* Where a buffer of that size is shown, in the window's client coordinates. SCALING_AUTO fills the window, as
 * DXGI_SCALING_STRETCH does. SCALING_INTEGER shrinks a buffer that is larger than the window, as SCALING_FIT
 * does. */
RECT geometry_picture_rect(SIZE buffer, SIZE window, enum scaling_choice scaling);

/* These two give the matrix from the unit square, which stands for the picture's source, to the window's
 * pixels. Any `scaling` but SCALING_AUTO overrides the program's. */
DXGI_MATRIX_3X2_F geometry_in_window(const struct picture *picture, SIZE window, enum scaling_choice scaling);
DXGI_MATRIX_3X2_F geometry_in_composition(const struct picture *picture,
                                          const struct composition_place *place);

/* Whether such a matrix puts each pixel of `source` on one pixel of the window, upright. */
bool geometry_is_exact(const DXGI_MATRIX_3X2_F *matrix, const RECT *source);
/* The lengths in the window of the source's width and height, for a matrix from geometry_in_window. */
SIZE geometry_extent(const DXGI_MATRIX_3X2_F *matrix);
/* Whether it is upright and fills just the window. */
bool geometry_fills(const DXGI_MATRIX_3X2_F *matrix, SIZE window);

/* Visits rectangles that together make up, once, the part of `area` that none of `covers` has. */
void geometry_for_each_uncovered(const RECT *area, const RECT *covers, size_t count,
                                 void (*visit)(const RECT *part, void *context), void *context);
