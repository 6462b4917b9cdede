/* The HUD is drawn onto a picture of characters, and read back as a player would read it. */
#include "support/test.h"

#include <string.h>

#include "base/clock.h"
#include "present/paint/hud.h"

#define WIDTH 320
#define HEIGHT 100
#define START (1000 * NS_PER_SECOND)

/* Where the text and the graph begin, and the sizes of their parts, in pixels. */
#define LEFT 12
#define FLOOR 80
#define DOT 3
#define BAR 2

static char screen[HEIGHT][WIDTH]; /* 0, or the initial of blacK, White, Red or Green */

static void fill(const RECT *rect, const float color[4], void *context)
{
    const char *initial = color[2] ? "W" : color[1] ? "G" : color[0] ? "R" : "K";

    assert_true(0 <= rect->left && rect->left < rect->right && rect->right <= WIDTH);
    assert_true(0 <= rect->top && rect->top < rect->bottom && rect->bottom <= HEIGHT);
    for (LONG y = rect->top; y < rect->bottom; y++) {
        for (LONG x = rect->left; x < rect->right; x++) {
            assert_true(*initial == 'K' || screen[y][x] == 'K'); /* all lies on the panel, and apart */
            screen[y][x] = *initial;
        }
    }
}

static void draw(const struct hud *hud)
{
    memset(screen, 0, sizeof(screen));
    hud_draw(hud, fill, NULL);
}

static void add_frames(struct hud *hud, int count, int64_t time)
{
    if (!hud->last)
        hud_add_frame(hud, START);
    for (int i = 0; i < count; i++)
        hud_add_frame(hud, hud->last + time);
}

static char read_letter(int place)
{
    static const char *const shapes[] = {
        " ...............", "0####.##.##.####", "1.#.##..#..#.###", "2###..#####..###",
        "3###..####..####", "4#.##.####..#..#", "5####..###..####", "6####..####.####",
        "7###..#..#..#..#", "8####.#####.####", "9####.####..####", "..............#.",
        "F####..##.#..#..", "P####.#####..#..", "S.###...#...###.", "M#.########.##.#",
    };
    char seen[16] = {0};

    for (int i = 0; i < 15; i++)
        seen[i] = screen[LEFT + i / 3 * DOT][LEFT + (4 * place + i % 3) * DOT] == 'W' ? '#' : '.';
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (!strcmp(shapes[i] + 1, seen))
            return shapes[i][0];
    }
    return '?';
}

static void assert_reads(const struct hud *hud, const char *expected)
{
    char text[24] = {0};

    draw(hud);
    for (int i = 0; i < (int)strlen(expected); i++)
        text[i] = read_letter(i);
    assert_string_equal(text, expected);
}

static int bar_height(int index, char color)
{
    int height = 0;

    while (screen[FLOOR - height][LEFT + index * BAR] == color)
        height++;
    return height;
}

static void the_first_frame_has_no_time(void **state)
{
    struct hud hud = {0};

    assert_reads(&hud, "0 FPS  0.0 MS ");
    hud_add_frame(&hud, START);
    assert_reads(&hud, "0 FPS  0.0 MS ");
    assert_int_equal(bar_height(0, 'G'), 0);
}

static void the_rate_and_the_time_can_be_read(void **state)
{
    static const struct {
        int64_t time;
        const char *text;
    } rows[] = {
        {16683000, "60 FPS  16.6 MS "},
        {6944000, "144 FPS  6.9 MS "},
        {35700000, "28 FPS  35.7 MS "},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct hud hud = {0};

        add_frames(&hud, 10, rows[i].time);
        assert_reads(&hud, rows[i].text);
    }
}

static void old_frames_are_forgotten(void **state)
{
    struct hud hud = {0};

    add_frames(&hud, 77, 40 * NS_PER_MS);
    add_frames(&hud, HUD_FRAMES, 10 * NS_PER_MS);
    assert_reads(&hud, "100 FPS  10.0 MS ");
}

static void a_stutter_is_a_red_bar_that_moves_left(void **state)
{
    struct hud hud = {0};

    add_frames(&hud, HUD_FRAMES + 7, 10 * NS_PER_MS);
    add_frames(&hud, 1, 30 * NS_PER_MS);
    for (int place = HUD_FRAMES - 1; place >= 0; place--) {
        draw(&hud);
        assert_int_equal(bar_height(place, 'R'), 30);
        assert_int_equal(bar_height((place + 1) % HUD_FRAMES, 'G'), 10);
        add_frames(&hud, 1, 10 * NS_PER_MS);
    }
}

static void extreme_times_stay_on_the_panel(void **state)
{
    static const struct {
        int64_t time;
        int height;
    } rows[] = {{0, 1}, {1, 1}, {NS_PER_SECOND * 3600 * 24 * 30, 50}};

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct hud hud = {0};

        add_frames(&hud, HUD_FRAMES, rows[i].time);
        draw(&hud);
        assert_int_equal(bar_height(0, 'G'), rows[i].height);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_frame_has_no_time),
        cmocka_unit_test(the_rate_and_the_time_can_be_read),
        cmocka_unit_test(old_frames_are_forgotten),
        cmocka_unit_test(a_stutter_is_a_red_bar_that_moves_left),
        cmocka_unit_test(extreme_times_stay_on_the_panel),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
