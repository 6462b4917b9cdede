#include "display/mode_match.h"
#include "support/test.h"

static const struct mode sorted[] = {
    {800, 600, 60, false},   {1280, 720, 60, false}, {1280, 1024, 75, false},  {1920, 1080, 50, false},
    {1920, 1080, 59, false}, {1920, 1080, 59, true}, {1920, 1080, 144, false},
};

static void modes_ascend_without_duplicates(void **state)
{
    static const size_t order[] = {6, 2, 5, 4, 0, 2, 3, 1, 6, 0};
    struct mode modes[COUNT_OF(order)];

    for (size_t i = 0; i < COUNT_OF(order); i++)
        modes[i] = sorted[order[i]];
    assert_int_equal(mode_sort(modes, COUNT_OF(modes)), COUNT_OF(sorted));
    for (size_t i = 0; i < COUNT_OF(sorted); i++) {
        assert_int_equal(modes[i].width, sorted[i].width);
        assert_int_equal(modes[i].height, sorted[i].height);
        assert_int_equal(modes[i].hertz, sorted[i].hertz);
        assert_int_equal(modes[i].interlaced, sorted[i].interlaced);
    }
    assert_int_equal(mode_sort(NULL, 0), 0);
}

static void a_forced_rate_never_empties_the_list(void **state)
{
    struct mode modes[] = {sorted[0], sorted[2], sorted[1]};

    assert_int_equal(mode_keep_rate(modes, 3, 61), 3);
    assert_int_equal(mode_keep_rate(modes, 3, 60), 2);
    assert_int_equal(modes[1].height, 720);
}

static void the_closest_mode_is_found(void **state)
{
    static const struct {
        struct mode_request request;
        size_t found;
    } rows[] = {
        {{1920, 1080, 60, false, false}, 4}, /* size before rate */
        {{1920, 1080, 60, false, true}, 1},  /* unless only the rate was named */
        {{1920, 1080, 120, false, false}, 6}, {{1920, 1080, 54.5, false, false}, 4}, /* a tie goes up */
        {{800, 600, 60, true, false}, 5},     {{1281, 1000, 60, false, false}, 2},
        {{1, 1, 0.001, false, false}, 0},     {{UINT32_MAX, UINT32_MAX, UINT32_MAX, false, false}, 6},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_int_equal(mode_match(sorted, COUNT_OF(sorted), &rows[i].request) - sorted, rows[i].found);
    assert_ptr_equal(mode_match(sorted, 1, &rows[4].request), sorted);
    assert_null(mode_match(NULL, 0, &rows[0].request));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(modes_ascend_without_duplicates),
        cmocka_unit_test(a_forced_rate_never_empties_the_list),
        cmocka_unit_test(the_closest_mode_is_found),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
