#include "support/test.h"

#include <stdlib.h>

#include "present/paint/font.h"

/* The share of the cell that a glyph covers. The buffer has the exact size, so that ASan sees any overrun. */
static double ink_of(int glyph, int height)
{
    const size_t size = (size_t)font_width(height) * height;
    uint8_t *coverage = malloc(size);
    double sum = 0;

    font_rasterise(glyph, height, coverage);
    for (size_t i = 0; i < size; i++)
        sum += coverage[i];
    free(coverage);
    return sum / 255 / (double)size;
}

static void each_glyph_keeps_its_weight_at_every_size(void **state)
{
    assert_true(font_width(FONT_MAX_HEIGHT) <= FONT_MAX_WIDTH);
    assert_float_equal(ink_of(0, FONT_MAX_HEIGHT), 0, 0);
    for (int glyph = 1; glyph < FONT_GLYPHS; glyph++) {
        const double large = ink_of(glyph, FONT_MAX_HEIGHT);

        assert_true(large > 0.02 && large < 0.5);
        for (int height = 8; height < FONT_MAX_HEIGHT; height += 7)
            assert_float_equal(ink_of(glyph, height), large, 0.2 * large);
    }
}

static void a_letter_has_its_stems_and_its_hole(void **state)
{
    enum { HEIGHT = 50, WIDTH = 24, CAP_TOP = 9, BASELINE = 38 };
    uint8_t cell[HEIGHT][WIDTH];

    assert_int_equal(font_width(HEIGHT), WIDTH);
    font_rasterise('O' - FONT_FIRST, HEIGHT, &cell[0][0]);
    assert_int_equal(cell[24][4], 255);
    assert_int_equal(cell[24][WIDTH / 2], 0);
    assert_int_equal(cell[24][WIDTH - 5], 255);

    /* A flat top and a flat foot lie on pixel boundaries. */
    font_rasterise('H' - FONT_FIRST, HEIGHT, &cell[0][0]);
    for (int y = 0; y < HEIGHT; y++)
        assert_int_equal(cell[y][5], y >= CAP_TOP && y < BASELINE ? 255 : 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_glyph_keeps_its_weight_at_every_size),
        cmocka_unit_test(a_letter_has_its_stems_and_its_hole),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
