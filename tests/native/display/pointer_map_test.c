#include "base/util.h"
#include "window/pointer_map.h"
#include "support/test.h"

/* 320x240, fitted to 1920x1080. */
static const struct pointer_map fitted = {{{1920, 1080}, {240, 0, 1680, 1080}},
                                          {{320, 240}, {0, 0, 320, 240}}};

static void bars_count_as_the_edge_and_outside_stays_outside(void **state)
{
    static const struct {
        LONG real, program;
    } rows[] = {{-5, -5},   {0, 0},      {239, 0},    {243, 0},    {244, 1},
                {960, 160}, {1679, 319}, {1919, 319}, {1920, 320}, {2000, 400}};

    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_int_equal(pointer_to_program(&fitted, (POINT){rows[i].real, 0}).x, rows[i].program);
    assert_int_equal(pointer_to_real(&fitted, (POINT){400, 300}).x, 2000);
    assert_int_equal(pointer_to_real(&fitted, (POINT){400, 300}).y, 1140);
}

static struct pointer_map row_of(LONG program, LONG real)
{
    return (struct pointer_map){{{real + 14, 1}, {7, 0, 7 + real, 1}}, {{program, 1}, {0, 0, program, 1}}};
}

static void an_enlarged_pixel_is_found_again_and_confined_exactly(void **state)
{
    for (LONG program = 1; program < 40; program++) {
        for (LONG real = program; real < 130; real++) {
            const struct pointer_map map = row_of(program, real);

            for (LONG x = 0; x < program; x++) {
                const RECT box = pointer_rect_to_real(&map, (RECT){x, 0, x + 1, 1});

                assert_int_equal(pointer_to_program(&map, pointer_to_real(&map, (POINT){x, 0})).x, x);
                assert_int_equal(pointer_to_program(&map, (POINT){box.left, 0}).x, x);
                assert_int_equal(pointer_to_program(&map, (POINT){box.right - 1, 0}).x, x);
                assert_int_equal(pointer_to_program(&map, (POINT){box.right, 0}).x, MIN(x + 1, program - 1));
            }
        }
    }
}

static void a_shrunk_pixel_still_has_room(void **state)
{
    const struct pointer_map map = row_of(100, 30);

    for (LONG x = 0; x < 100; x++) {
        const RECT box = pointer_rect_to_real(&map, (RECT){x, 0, x + 1, 1});

        assert_int_equal(box.right - box.left, 1);
        assert_in_range(box.left, 7, 36);
    }
}

static void extremes_and_empty_windows_are_harmless(void **state)
{
    const RECT all = pointer_rect_to_real(&fitted, (RECT){INT32_MIN, INT32_MIN, INT32_MAX, INT32_MAX});

    assert_true(all.left == INT32_MIN && all.bottom == INT32_MAX);
    assert_int_equal(pointer_to_program(&(struct pointer_map){0}, (POINT){5, 6}).y, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bars_count_as_the_edge_and_outside_stays_outside),
        cmocka_unit_test(an_enlarged_pixel_is_found_again_and_confined_exactly),
        cmocka_unit_test(a_shrunk_pixel_still_has_room),
        cmocka_unit_test(extremes_and_empty_windows_are_harmless),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
