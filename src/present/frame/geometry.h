/* Where a picture lands in a window, and which parts of a frame are carried over from the last. */
#pragma once

#include "present/frame/frame.h"

/* Each of these takes the unit square, which stands for the picture's source, to the window's pixels. */
DXGI_MATRIX_3X2_F geometry_in_window(const struct picture *picture, SIZE window);
DXGI_MATRIX_3X2_F geometry_in_composition(const struct picture *picture,
                                          const struct composition_place *place);

/* Whether such a matrix puts each pixel of `source` on one pixel of the window, upright. */
bool geometry_is_exact(const DXGI_MATRIX_3X2_F *matrix, const RECT *source);
/* Whether it is upright and fills just the window. */
bool geometry_fills(const DXGI_MATRIX_3X2_F *matrix, SIZE window);

/* Visits rectangles that together make up, once, the part of `area` that none of `covers` has. */
void geometry_for_each_uncovered(const RECT *area, const RECT *covers, size_t count,
                                 void (*visit)(const RECT *part, void *context), void *context);
