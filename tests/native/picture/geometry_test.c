#include "support/test.h"

#include <math.h>

#include "present/frame/geometry.h"

#define GRID 24

static const SIZE window = {160, 120};
static const DXGI_MATRIX_3X2_F identity = {1, 0, 0, 1, 0, 0};

static struct picture picture_of(LONG width, LONG height, DXGI_SCALING scaling)
{
    return (struct picture){.source = {0, 0, width, height},
                            .rotation = DXGI_MODE_ROTATION_IDENTITY,
                            .scaling = scaling,
                            .size = {width, height},
                            .transform = identity};
}

/* Where a corner of the source lands. Corners go clockwise from the top left. */
static POINT corner(const DXGI_MATRIX_3X2_F *matrix, int index)
{
    const float u = index == 1 || index == 2 ? 1 : 0;
    const float v = index >= 2 ? 1 : 0;

    return (POINT){(LONG)lroundf(u * matrix->_11 + v * matrix->_21 + matrix->_31),
                   (LONG)lroundf(u * matrix->_12 + v * matrix->_22 + matrix->_32)};
}

/* The source must lie on `area`, with its corner number `turns` at the top left. */
static void assert_lies_on(DXGI_MATRIX_3X2_F matrix, RECT area, int turns)
{
    const POINT expected[] = {
        {area.left, area.top}, {area.right, area.top}, {area.right, area.bottom}, {area.left, area.bottom}};

    for (int i = 0; i < 4; i++) {
        assert_int_equal(corner(&matrix, (i + turns) % 4).x, expected[i].x);
        assert_int_equal(corner(&matrix, (i + turns) % 4).y, expected[i].y);
    }
}

static void each_scaling_lays_out_the_source(void **state)
{
    static const struct {
        DXGI_SCALING scaling;
        SIZE source;
        RECT area;
        bool exact, fills;
    } rows[] = {
        {DXGI_SCALING_STRETCH, {160, 120}, {0, 0, 160, 120}, true, true},
        {DXGI_SCALING_STRETCH, {161, 120}, {0, 0, 160, 120}, false, true},
        {DXGI_SCALING_STRETCH, {1, 1}, {0, 0, 160, 120}, false, true},
        {DXGI_SCALING_NONE, {160, 120}, {0, 0, 160, 120}, true, true},
        {DXGI_SCALING_NONE, {100, 70}, {0, 0, 100, 70}, true, false},
        {DXGI_SCALING_NONE, {300, 200}, {0, 0, 300, 200}, true, false},
        {DXGI_SCALING_ASPECT_RATIO_STRETCH, {320, 240}, {0, 0, 160, 120}, false, true},
        {DXGI_SCALING_ASPECT_RATIO_STRETCH, {60, 60}, {20, 0, 140, 120}, false, false},
        {DXGI_SCALING_ASPECT_RATIO_STRETCH, {120, 120}, {20, 0, 140, 120}, true, false},
        {DXGI_SCALING_ASPECT_RATIO_STRETCH, {1920, 1080}, {0, 15, 160, 105}, false, false},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct picture picture = picture_of(rows[i].source.cx, rows[i].source.cy, rows[i].scaling);
        const DXGI_MATRIX_3X2_F matrix = geometry_in_window(&picture, window, SCALING_AUTO);

        assert_lies_on(matrix, rows[i].area, 0);
        assert_int_equal(geometry_is_exact(&matrix, &picture.source), rows[i].exact);
        assert_int_equal(geometry_fills(&matrix, window), rows[i].fills);
    }
}

static void the_players_scaling_gives_the_pictures_rectangle(void **state)
{
    static const struct {
        enum scaling_choice scaling;
        SIZE buffer, window;
        RECT area;
    } rows[] = {
        {SCALING_AUTO, {640, 480}, {1920, 1080}, {0, 0, 1920, 1080}},
        {SCALING_STRETCH, {640, 480}, {1920, 1080}, {0, 0, 1920, 1080}},
        {SCALING_FIT, {640, 480}, {1920, 1080}, {240, 0, 1680, 1080}},
        {SCALING_FIT, {1280, 720}, {1280, 800}, {0, 40, 1280, 760}},
        {SCALING_FIT, {16384, 1}, {100, 100}, {0, 49, 100, 50}},
        {SCALING_FIT, {0, 0}, {100, 100}, {0, 0, 100, 100}},
        {SCALING_INTEGER, {640, 480}, {1920, 1080}, {320, 60, 1600, 1020}},
        {SCALING_INTEGER, {640, 360}, {1920, 1080}, {0, 0, 1920, 1080}},
        {SCALING_INTEGER, {1280, 720}, {1920, 1080}, {320, 180, 1600, 900}},
        {SCALING_INTEGER, {2560, 1080}, {1920, 1080}, {0, 135, 1920, 945}},
        {SCALING_INTEGER, {640, 480}, {0, 0}, {0, 0, 0, 0}},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const RECT area = geometry_picture_rect(rows[i].buffer, rows[i].window, rows[i].scaling);

        assert_memory_equal(&area, &rows[i].area, sizeof(area));
    }
}

static void the_players_scaling_overrides_the_programs(void **state)
{
    struct picture picture = picture_of(30, 50, DXGI_SCALING_NONE);
    struct settings user = {.display_mode = DISPLAY_MODE_WINDOWED};

    assert_int_equal(geometry_scaling(&user), SCALING_AUTO);
    user.display_mode = DISPLAY_MODE_BORDERLESS;
    assert_lies_on(geometry_in_window(&picture, window, geometry_scaling(&user)), (RECT){44, 0, 116, 120}, 0);

    user.scaling = SCALING_INTEGER;
    picture.rotation = DXGI_MODE_ROTATION_ROTATE90;
    const DXGI_MATRIX_3X2_F matrix = geometry_in_window(&picture, window, geometry_scaling(&user));
    assert_lies_on(matrix, (RECT){5, 15, 155, 105}, 1);
    assert_int_equal(geometry_extent(&matrix).cx, 90);
    assert_int_equal(geometry_extent(&matrix).cy, 150);
}

static void only_the_size_of_the_source_counts(void **state)
{
    struct picture picture = picture_of(0, 0, DXGI_SCALING_NONE);

    picture.source = (RECT){30, 40, 80, 100};
    const DXGI_MATRIX_3X2_F matrix = geometry_in_window(&picture, window, SCALING_AUTO);

    assert_lies_on(matrix, (RECT){0, 0, 50, 60}, 0);
    assert_true(geometry_is_exact(&matrix, &picture.source));
}

static void a_kept_aspect_ratio_is_centred_and_touches_two_edges(void **state)
{
    static const LONG sides[] = {1, 2, 7, 480, 1080, 1921, 16384};
    const size_t n = COUNT_OF(sides);

    for (size_t i = 0; i < n * n * n * n; i++) {
        const struct picture picture =
            picture_of(sides[i % n], sides[i / n % n], DXGI_SCALING_ASPECT_RATIO_STRETCH);
        const SIZE room = {sides[i / n / n % n], sides[i / n / n / n]};
        const DXGI_MATRIX_3X2_F matrix = geometry_in_window(&picture, room, SCALING_AUTO);
        const double scale =
            fmin((double)room.cx / picture.source.right, (double)room.cy / picture.source.bottom);

        assert_true(fabs(matrix._11 - fmax(scale * picture.source.right, 1)) < 0.501);
        assert_true(fabs(matrix._22 - fmax(scale * picture.source.bottom, 1)) < 0.501);
        assert_in_range(room.cx - corner(&matrix, 2).x - corner(&matrix, 0).x, 0, 1);
        assert_in_range(room.cy - corner(&matrix, 2).y - corner(&matrix, 0).y, 0, 1);
    }
}

static void an_empty_source_divides_by_nothing(void **state)
{
    const struct picture picture = picture_of(0, 0, DXGI_SCALING_ASPECT_RATIO_STRETCH);

    assert_lies_on(geometry_in_window(&picture, window, SCALING_AUTO), (RECT){0, 0, 160, 120}, 0);
}

static void a_turned_source_is_turned_back(void **state)
{
    for (int turns = 0; turns < 4; turns++) {
        struct picture picture = picture_of(turns % 2 ? 30 : 80, turns % 2 ? 80 : 30, DXGI_SCALING_NONE);

        picture.rotation = DXGI_MODE_ROTATION_IDENTITY + turns;
        const DXGI_MATRIX_3X2_F matrix = geometry_in_window(&picture, window, SCALING_AUTO);

        assert_lies_on(matrix, (RECT){0, 0, 80, 30}, turns);
        /* A copy cannot turn. */
        assert_int_equal(geometry_is_exact(&matrix, &picture.source), !turns);
        picture.scaling = DXGI_SCALING_ASPECT_RATIO_STRETCH;
        assert_lies_on(geometry_in_window(&picture, window, SCALING_AUTO), (RECT){0, 30, 160, 90}, turns);
        picture.scaling = DXGI_SCALING_STRETCH;
        assert_lies_on(geometry_in_window(&picture, window, SCALING_AUTO), (RECT){0, 0, 160, 120}, turns);
    }
}

static void the_chains_transform_comes_before_the_visuals(void **state)
{
    const struct composition_place place = {.transform = {3, 0, 0, 3, 100, 200}};
    struct picture picture = picture_of(10, 10, DXGI_SCALING_STRETCH);

    picture.size = (SIZE){20, 40};
    picture.transform = (DXGI_MATRIX_3X2_F){2, 0, 0, 0.5F, 5, 7};
    assert_lies_on(geometry_in_composition(&picture, &place), (RECT){115, 221, 235, 281}, 0);
    picture.scaling = DXGI_SCALING_NONE;
    assert_lies_on(geometry_in_composition(&picture, &place), (RECT){115, 221, 175, 236}, 0);
}

static void only_a_whole_offset_is_exact(void **state)
{
    static const struct {
        float offset;
        bool exact;
    } rows[] = {{0, true}, {-12, true}, {0.5F, false}, {1e30F, false}, {-INFINITY, false}, {NAN, false}};
    const struct picture picture = picture_of(10, 10, DXGI_SCALING_STRETCH);

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct composition_place place = {.transform = {1, 0, 0, 1, 4, rows[i].offset}};
        const DXGI_MATRIX_3X2_F matrix = geometry_in_composition(&picture, &place);

        assert_int_equal(geometry_is_exact(&matrix, &picture.source), rows[i].exact);
    }
}

struct grid {
    int visits[GRID][GRID];
    int parts;
};

static void mark(const RECT *part, void *context)
{
    struct grid *grid = context;

    /* Vulkan forbids an empty copy, and one that leaves the image. */
    assert_true(0 <= part->left && part->left < part->right && part->right <= GRID);
    assert_true(0 <= part->top && part->top < part->bottom && part->bottom <= GRID);
    grid->parts++;
    for (LONG y = part->top; y < part->bottom; y++) {
        for (LONG x = part->left; x < part->right; x++)
            grid->visits[y][x]++;
    }
}

static bool has(const RECT *rect, LONG x, LONG y)
{
    return rect->left <= x && x < rect->right && rect->top <= y && y < rect->bottom;
}

/* Gives the number of parts. */
static int check_uncovered(const RECT *area, const RECT *covers, size_t count)
{
    struct grid grid = {0};

    geometry_for_each_uncovered(area, covers, count, mark, &grid);
    for (LONG at = 0; at < GRID * GRID; at++) {
        bool bare = has(area, at % GRID, at / GRID);

        for (size_t i = 0; i < count; i++)
            bare &= !has(&covers[i], at % GRID, at / GRID);
        assert_int_equal(grid.visits[at / GRID][at % GRID], bare);
    }
    return grid.parts;
}

static void simple_covers_leave_few_parts(void **state)
{
    const RECT area = {0, 0, GRID, GRID};

    assert_int_equal(check_uncovered(&area, &area, 0), 1);
    assert_int_equal(check_uncovered(&area, &area, 1), 0);
    assert_int_equal(check_uncovered(&area, &(RECT){5, 5, 10, 10}, 1), 4);
    assert_int_equal(check_uncovered(&area, &(RECT){INT32_MIN, INT32_MIN, INT32_MAX, 10}, 1), 1);
    assert_int_equal(check_uncovered(&(RECT){5, 5, 5, 10}, &area, 0), 0);
}

static LONG random_below(uint32_t *seed, uint32_t limit)
{
    *seed = *seed * 1664525 + 1013904223;
    return (LONG)((*seed >> 16) % limit);
}

/* Among them are covers that overlap, are empty or inside out, or lie partly outside. */
static void any_covers_leave_each_other_pixel_once(void **state)
{
    uint32_t seed = 1;

    for (int round = 0; round < 3000; round++) {
        const RECT area = {round % 3, round % 5, GRID - round % 4, GRID - round % 2};
        const size_t count = random_below(&seed, 9);
        RECT covers[8];

        for (RECT *cover = covers; cover < covers + count; cover++) {
            cover->left = random_below(&seed, GRID + 4) - 4;
            cover->top = random_below(&seed, GRID + 4) - 4;
            cover->right = cover->left + random_below(&seed, 16) - 2;
            cover->bottom = cover->top + random_below(&seed, 16) - 2;
        }
        check_uncovered(&area, covers, count);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_scaling_lays_out_the_source),
        cmocka_unit_test(the_players_scaling_gives_the_pictures_rectangle),
        cmocka_unit_test(the_players_scaling_overrides_the_programs),
        cmocka_unit_test(only_the_size_of_the_source_counts),
        cmocka_unit_test(a_kept_aspect_ratio_is_centred_and_touches_two_edges),
        cmocka_unit_test(an_empty_source_divides_by_nothing),
        cmocka_unit_test(a_turned_source_is_turned_back),
        cmocka_unit_test(the_chains_transform_comes_before_the_visuals),
        cmocka_unit_test(only_a_whole_offset_is_exact),
        cmocka_unit_test(simple_covers_leave_few_parts),
        cmocka_unit_test(any_covers_leave_each_other_pixel_once),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
