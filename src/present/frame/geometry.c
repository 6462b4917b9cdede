#include "present/frame/geometry.h"

#include <stdlib.h>

/* Points are row vectors, as in Direct2D: the result is `a`, then `b`. */
static DXGI_MATRIX_3X2_F then(DXGI_MATRIX_3X2_F a, DXGI_MATRIX_3X2_F b)
{
    return (DXGI_MATRIX_3X2_F){
        a._11 * b._11 + a._12 * b._21,         a._11 * b._12 + a._12 * b._22,
        a._21 * b._11 + a._22 * b._21,         a._21 * b._12 + a._22 * b._22,
        a._31 * b._11 + a._32 * b._21 + b._31, a._31 * b._12 + a._32 * b._22 + b._32,
    };
}

/* Undoes the program's rotation of the unit square, then maps it onto a rectangle. */
static DXGI_MATRIX_3X2_F lay(DXGI_MODE_ROTATION rotation, LONG x, LONG y, SIZE size)
{
    static const DXGI_MATRIX_3X2_F turns[] = {
        [DXGI_MODE_ROTATION_UNSPECIFIED] = {1, 0, 0, 1, 0, 0},
        [DXGI_MODE_ROTATION_IDENTITY] = {1, 0, 0, 1, 0, 0},
        [DXGI_MODE_ROTATION_ROTATE90] = {0, -1, 1, 0, 0, 1},
        [DXGI_MODE_ROTATION_ROTATE180] = {-1, 0, 0, -1, 1, 1},
        [DXGI_MODE_ROTATION_ROTATE270] = {0, 1, -1, 0, 1, 0},
    };

    return then(turns[rotation],
                (DXGI_MATRIX_3X2_F){(float)size.cx, 0, 0, (float)size.cy, (float)x, (float)y});
}

static SIZE turned(SIZE size, DXGI_MODE_ROTATION rotation)
{
    const bool sideways = rotation == DXGI_MODE_ROTATION_ROTATE90 || rotation == DXGI_MODE_ROTATION_ROTATE270;

    return sideways ? (SIZE){size.cy, size.cx} : size;
}

static SIZE size_of(const RECT *rect)
{
    return (SIZE){rect->right - rect->left, rect->bottom - rect->top};
}

enum scaling_choice geometry_scaling(const struct settings *user)
{
    return user->scaling == SCALING_AUTO && user->display_mode == DISPLAY_MODE_BORDERLESS ? SCALING_FIT
                                                                                          : user->scaling;
}

/* `side` times `to` / `from`, rounded, and at least one pixel. */
static int64_t scale_side(LONG side, LONG to, LONG from)
{
    return MAX(((int64_t)side * to + from / 2) / from, 1);
}

static SIZE scaled_size(SIZE buffer, SIZE window, enum scaling_choice scaling)
{
    if ((scaling != SCALING_FIT && scaling != SCALING_INTEGER) || buffer.cx <= 0 || buffer.cy <= 0)
        return window;

    const LONG multiple = MIN(window.cx / buffer.cx, window.cy / buffer.cy);
    if (scaling == SCALING_INTEGER && multiple > 0)
        return (SIZE){buffer.cx * multiple, buffer.cy * multiple};
    return (SIZE){(LONG)MIN(window.cx, scale_side(buffer.cx, window.cy, buffer.cy)),
                  (LONG)MIN(window.cy, scale_side(buffer.cy, window.cx, buffer.cx))};
}

RECT geometry_picture_rect(SIZE buffer, SIZE window, enum scaling_choice scaling)
{
    const SIZE size = scaled_size(buffer, window, scaling);
    const LONG x = (window.cx - size.cx) / 2;
    const LONG y = (window.cy - size.cy) / 2;

    return (RECT){x, y, x + size.cx, y + size.cy};
}

DXGI_MATRIX_3X2_F geometry_in_window(const struct picture *picture, SIZE window, enum scaling_choice scaling)
{
    const SIZE source = turned(size_of(&picture->source), picture->rotation);

    if (scaling == SCALING_AUTO && picture->scaling == DXGI_SCALING_NONE)
        return lay(picture->rotation, 0, 0, source);
    if (scaling == SCALING_AUTO && picture->scaling == DXGI_SCALING_ASPECT_RATIO_STRETCH)
        scaling = SCALING_FIT;

    const RECT place = geometry_picture_rect(source, window, scaling);
    return lay(picture->rotation, place.left, place.top, size_of(&place));
}

DXGI_MATRIX_3X2_F geometry_in_composition(const struct picture *picture,
                                          const struct composition_place *place)
{
    const SIZE size = picture->scaling == DXGI_SCALING_NONE ? size_of(&picture->source) : picture->size;
    const DXGI_MATRIX_3X2_F own = lay(picture->rotation, 0, 0, turned(size, picture->rotation));

    return then(then(own, picture->transform), place->transform);
}

static bool is_upright(const DXGI_MATRIX_3X2_F *matrix, SIZE size)
{
    return matrix->_11 == (float)size.cx && matrix->_22 == (float)size.cy && matrix->_12 == 0 &&
           matrix->_21 == 0;
}

static bool is_whole(float value)
{
    return value > -1e6F && value < 1e6F && value == (float)(int32_t)value;
}

bool geometry_is_exact(const DXGI_MATRIX_3X2_F *matrix, const RECT *source)
{
    return is_upright(matrix, size_of(source)) && is_whole(matrix->_31) && is_whole(matrix->_32);
}

SIZE geometry_extent(const DXGI_MATRIX_3X2_F *matrix)
{
    return (SIZE){labs((LONG)(matrix->_11 + matrix->_12)), labs((LONG)(matrix->_21 + matrix->_22))};
}

bool geometry_fills(const DXGI_MATRIX_3X2_F *matrix, SIZE window)
{
    return is_upright(matrix, window) && matrix->_31 == 0 && matrix->_32 == 0;
}

/* A band is a run of rows in which no rectangle of `covers` starts or ends, so only their x ranges matter. */
static void visit_band(const RECT *band, const RECT *covers, size_t count,
                       void (*visit)(const RECT *part, void *context), void *context)
{
    for (LONG x = band->left; x < band->right;) {
        LONG covered_to = x;
        LONG free_to = band->right;

        for (const RECT *cover = covers; cover < covers + count; cover++) {
            if (cover->top > band->top || cover->bottom <= band->top)
                continue;
            if (cover->left <= x)
                covered_to = MAX(covered_to, cover->right);
            else
                free_to = MIN(free_to, cover->left);
        }
        if (covered_to == x)
            visit(&(RECT){x, band->top, free_to, band->bottom}, context);
        x = covered_to == x ? free_to : covered_to;
    }
}

void geometry_for_each_uncovered(const RECT *area, const RECT *covers, size_t count,
                                 void (*visit)(const RECT *part, void *context), void *context)
{
    for (RECT band = *area; band.top < area->bottom; band.top = band.bottom) {
        band.bottom = area->bottom;
        for (size_t i = 0; i < count; i++) {
            const LONG edge = covers[i].top > band.top ? covers[i].top : covers[i].bottom;

            if (edge > band.top)
                band.bottom = MIN(band.bottom, edge);
        }
        visit_band(&band, covers, count, visit, context);
    }
}
