#include <math.h>

#include "dcomp/common/geometry.h"
#include "support/test.h"

static void assert_box(struct box box, float left, float top, float right, float bottom)
{
    assert_float_equal(box.left, left, 0.001);
    assert_float_equal(box.top, top, 0.001);
    assert_float_equal(box.right, right, 0.001);
    assert_float_equal(box.bottom, bottom, 0.001);
}

static void transforms_apply_in_order(void **state)
{
    const struct matrix move = {1, 0, 0, 1, 10, 20};
    const struct matrix grow = {2, 0, 0, 3, 0, 0};
    const struct box box = {0, 0, 4, 2};

    assert_box(box_clip(BOX_ALL, box, matrix_then(move, grow)), 20, 60, 28, 66);
    assert_box(box_clip(BOX_ALL, box, matrix_then(grow, move)), 10, 20, 18, 26);
    assert_box(box_clip(BOX_ALL, box, matrix_about(matrix_rotation(90), 4, 2)), 4, -2, 6, 2);
    assert_box(box_clip(BOX_ALL, box, matrix_skew(45, 0)), 0, 0, 6, 2);
}

static void clips_may_be_open_empty_or_apart(void **state)
{
    const struct box outer = {0, 0, 10, 10};

    assert_box(box_clip(outer, (struct box){5, -INFINITY, INFINITY, 7}, MATRIX_IDENTITY), 5, 0, 10, 7);
    assert_box(box_clip(outer, (struct box){7, 0, 5, 10}, MATRIX_IDENTITY), 0, 0, 0, 0);
    assert_box(box_clip(outer, (struct box){20, 20, 30, 30}, MATRIX_IDENTITY), 0, 0, 0, 0);
}

static void a_flat_or_overflowing_transform_shows_nothing(void **state)
{
    const struct matrix huge = {1e30F, 0, 0, 1e30F, 0, 0};

    assert_true(matrix_shows(matrix_rotation(30)));
    assert_false(matrix_shows((struct matrix){1, 2, 2, 4, 0, 0}));
    assert_false(matrix_shows(matrix_then(huge, huge)));
}

static void assert_corner(struct composition_corner corner, float x, float y, float radius_x, float radius_y)
{
    assert_box((struct box){corner.x, corner.y, corner.radius_x, corner.radius_y}, x, y, radius_x, radius_y);
}

static void rounded_corners_turn_with_their_clip(void **state)
{
    const struct clip outer = {{0, 0, 100, 40}, {{10, 500}, {0, 0}, {0, 0}, {3, -3}}};
    const struct clip open = {{-INFINITY, 0, 100, 40}, {{10, 10}, {0, 0}, {10, 10}}};
    struct composition_corner corners[4] = {{0}};

    clip_add_corners(corners, &outer, matrix_rotation(30));
    clip_add_corners(corners, &open, MATRIX_IDENTITY);
    for (int i = 0; i < 4; i++)
        assert_corner(corners[i], 0, 0, 0, 0);
    clip_add_corners(corners, &outer, MATRIX_IDENTITY);
    clip_add_corners(corners, &outer, matrix_rotation(90));
    assert_corner(corners[0], 10, 20, -10, -20);
    assert_corner(corners[1], -20, 10, 20, -10);
    assert_corner(corners[3], 0, 0, 0, 0);
}

static void a_4x4_transform_is_matched_at_the_origin(void **state)
{
    const float perspective[4][4] = {{2, 0, 0, 0.01F}, {0, 2, 0, 0}, {0, 0, 1, 0}, {20, 0, 5, 2}};
    const float behind[4][4] = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, -1}};

    assert_box(box_clip(BOX_ALL, (struct box){0, 0, 1, 1}, matrix_flatten(perspective)), 10, 0, 10.95F, 1);
    assert_false(matrix_shows(matrix_flatten(behind)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transforms_apply_in_order),
        cmocka_unit_test(clips_may_be_open_empty_or_apart),
        cmocka_unit_test(a_flat_or_overflowing_transform_shows_nothing),
        cmocka_unit_test(rounded_corners_turn_with_their_clip),
        cmocka_unit_test(a_4x4_transform_is_matched_at_the_origin),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
