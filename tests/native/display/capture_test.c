#include <stdlib.h>
#include <string.h>

#include "capture/damage.h"
#include "support/test.h"

/* Neither side is a whole number of tiles. */
#define WIDTH 150
#define HEIGHT 70

struct desktop {
    uint32_t now[WIDTH * HEIGHT];
    struct pixels kept;
    RECT *rects;
};

static int make_desktop(void **state)
{
    struct desktop *desktop = test_calloc(1, sizeof(*desktop));

    desktop->kept = (struct pixels){test_calloc(1, sizeof(desktop->now)), WIDTH, HEIGHT};
    desktop->rects = test_calloc(damage_capacity(&desktop->kept), sizeof(RECT));
    *state = desktop;
    return 0;
}

static int free_desktop(void **state)
{
    struct desktop *desktop = *state;

    test_free(desktop->kept.data);
    test_free(desktop->rects);
    test_free(desktop);
    return 0;
}

static size_t update(struct desktop *desktop)
{
    return damage_update(&desktop->kept, desktop->now, desktop->rects);
}

static void the_first_frame_is_all_new_and_alpha_is_no_change(void **state)
{
    struct desktop *desktop = *state;

    assert_int_equal(update(desktop), 1);
    assert_memory_equal(desktop->rects, (&(RECT){0, 0, WIDTH, HEIGHT}), sizeof(RECT));
    desktop->now[5] = 0x7f000000;
    assert_int_equal(update(desktop), 0);
    assert_int_equal(desktop->kept.data[5], 0xff000000);
}

/* Every pattern of changed tiles, each by one pixel: a tile is in one rectangle if it changed, else in none.
 */
static void rectangles_cover_each_change_once(void **state)
{
    enum { COLUMNS = 5, ROWS = 3 };
    struct desktop *desktop = *state;

    update(desktop);
    for (unsigned pattern = 0; pattern < 1 << COLUMNS * ROWS; pattern += 13) {
        POINT points[COLUMNS * ROWS];

        for (unsigned tile = 0; tile < COUNT_OF(points); tile++) {
            points[tile] = (POINT){MIN(tile % COLUMNS * DAMAGE_TILE + pattern % DAMAGE_TILE, WIDTH - 1),
                                   MIN(tile / COLUMNS * DAMAGE_TILE + pattern % 31, HEIGHT - 1)};
            desktop->now[points[tile].y * WIDTH + points[tile].x] ^= pattern >> tile & 1;
        }

        const size_t count = update(desktop);
        assert_in_range(count, 0, damage_capacity(&desktop->kept));
        for (unsigned tile = 0; tile < COUNT_OF(points); tile++) {
            const POINT at = points[tile];
            unsigned covers = 0;

            for (const RECT *rect = desktop->rects; rect < desktop->rects + count; rect++)
                covers +=
                    at.x >= rect->left && at.x < rect->right && at.y >= rect->top && at.y < rect->bottom;
            assert_int_equal(covers, pattern >> tile & 1);
            assert_int_equal(desktop->kept.data[at.y * WIDTH + at.x],
                             desktop->now[at.y * WIDTH + at.x] | 0xff000000);
        }
    }
}

static void pixels_are_converted(void **state)
{
    static const uint32_t colors[] = {0x00ff0080, 0x12010000};
    static const struct {
        DXGI_FORMAT format;
        uint32_t words[4];
    } rows[] = {
        {DXGI_FORMAT_B8G8R8A8_UNORM, {0xffff0080, 0xff010000}},
        {DXGI_FORMAT_R8G8B8A8_UNORM, {0xff8000ff, 0xff000001}},
        {DXGI_FORMAT_R10G10B10A2_UNORM, {0xe02003ff, 0xc0000004}},
        {DXGI_FORMAT_R16G16B16A16_FLOAT, {0x00003c00, 0x3c0032e8, 0x00000cf9, 0x3c000000}},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t words[4] = {0};

        pixels_convert(colors, 2, rows[i].format, words);
        assert_memory_equal(words, rows[i].words, sizeof(words));
        if (pixels_format_size(rows[i].format) == sizeof(uint32_t)) {
            pixels_read(rows[i].words, 2, rows[i].format, words);
            assert_int_equal((words[0] ^ colors[0]) << 8 | (words[1] ^ colors[1]) << 8, 0);
        }
    }
    assert_int_equal(pixels_format_size(DXGI_FORMAT_NV12), 0);
}

static void pictures_are_turned_and_stretched(void **state)
{
    static const struct {
        DXGI_MODE_ROTATION rotation;
        LONG width, height;
        uint32_t pixels[6];
    } rows[] = {
        {DXGI_MODE_ROTATION_IDENTITY, 3, 2, {1, 2, 3, 4, 5, 6}},
        {DXGI_MODE_ROTATION_ROTATE90, 2, 3, {3, 6, 2, 5, 1, 4}},
        {DXGI_MODE_ROTATION_ROTATE180, 3, 2, {6, 5, 4, 3, 2, 1}},
        {DXGI_MODE_ROTATION_ROTATE270, 2, 3, {4, 1, 5, 2, 6, 3}},
        {DXGI_MODE_ROTATION_IDENTITY, 6, 1, {4, 4, 5, 5, 6, 6}},
        {DXGI_MODE_ROTATION_IDENTITY, 1, 6, {2, 2, 2, 5, 5, 5}},
    };
    uint32_t from[] = {1, 2, 3, 4, 5, 6};

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t to[6];

        pixels_resample(&(struct pixels){from, 3, 2}, rows[i].rotation,
                        &(struct pixels){to, rows[i].width, rows[i].height});
        assert_memory_equal(to, rows[i].pixels, sizeof(to));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_first_frame_is_all_new_and_alpha_is_no_change, make_desktop,
                                        free_desktop),
        cmocka_unit_test_setup_teardown(rectangles_cover_each_change_once, make_desktop, free_desktop),
        cmocka_unit_test(pixels_are_converted),
        cmocka_unit_test(pictures_are_turned_and_stretched),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
