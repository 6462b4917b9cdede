/* The HUD's figures and layout, read back as lines of text. */
#include "support/test.h"

#include <string.h>

#include "base/clock.h"
#include "present/paint/font.h"
#include "present/paint/hud.h"

static const struct hud_facts facts = {.gpu = "AMD Radeon RX 7900 XTX (RADV NAVI31)",
                                       .presenter = "Vulkan presenter on DXVK",
                                       .present_mode = "FIFO (vsync)",
                                       .buffer = {1280, 720},
                                       .picture = {1920, 1080},
                                       .scaling = "fit",
                                       .filter = "sharp"};

static struct hud_panel panel;

static void add_frames(struct hud *hud, int count, double milliseconds)
{
    if (!hud->last_present)
        hud_add_frame(hud, 1000 * NS_PER_SECOND);
    for (int i = 0; i < count; i++)
        hud_add_frame(hud, hud->last_present + (int64_t)(milliseconds * NS_PER_MS));
}

/* Each run of spaces is one, and each row ends in '|'. */
static const char *text_with(const struct hud *hud, const struct hud_facts *given, unsigned items)
{
    static char text[HUD_MAX_ROWS * (HUD_MAX_COLUMNS + 1) + 1];
    char *end = text;

    hud_lay_out(hud, given, items, &panel);
    assert_in_range(panel.rows, 1, HUD_MAX_ROWS);
    assert_in_range(panel.columns, 1, HUD_MAX_COLUMNS);
    for (int row = 0; row < panel.rows; row++) {
        for (int column = 0; column < panel.columns; column++) {
            const int glyph = panel.text[row][column] & ~HUD_LABEL_BIT;

            assert_in_range(glyph, 0, FONT_GLYPHS - 1);
            if (glyph || (column + 1 < panel.columns && panel.text[row][column + 1] & ~HUD_LABEL_BIT))
                *end++ = (char)(FONT_FIRST + glyph);
        }
        *end++ = '|';
    }
    *end = 0;
    return text;
}

static const char *text_of(const struct hud *hud, unsigned items)
{
    return text_with(hud, &facts, items);
}

static void every_item_has_its_rows(void **state)
{
    struct hud hud = {.gpu_ms = 3.24F, .lag_ms = 21};

    add_frames(&hud, 200, 8);
    assert_string_equal(text_of(&hud, HUD_ITEMS_ALL),
                        "vkdxgi " VKDXGI_VERSION "|AMD Radeon RX 7900 XTX|Vulkan presenter on DXVK|"
                        "Resolution 1280x720|Shown at 1920x1080|Scale fit, sharp|Present FIFO (vsync)|"
                        "FPS 125.0|1% low 125.0|Frame time 8.0 ms||||GPU time 3.2 ms|Lag 21.0 ms|");
    assert_int_equal(panel.graph_row, 10);
    assert_string_equal(text_of(&hud, HUD_ITEM_LATENCY | HUD_ITEM_PRESENT_MODE),
                        "Present FIFO (vsync)|Lag 21.0 ms|");
    assert_int_equal(panel.graph_rows, 0);
}

static void an_unknown_figure_is_a_dash(void **state)
{
    const unsigned items = HUD_ITEM_FPS | HUD_ITEM_GPU_TIME | HUD_ITEM_LATENCY;
    struct hud hud = {0};

    assert_string_equal(text_of(&hud, items), "FPS -|1% low -|GPU time -|Lag -|");
    hud.lag_ms = 5;
    add_frames(&hud, 1, 20);
    assert_string_equal(text_of(&hud, items), "FPS 50.0|1% low 50.0|GPU time -|Lag 5.0 ms|");
    hud.lag_ms = 0;
    add_frames(&hud, 25, 20);
    assert_string_equal(text_of(&hud, HUD_ITEM_LATENCY), "Lag -|");
}

static void figures_hold_still_for_half_a_second(void **state)
{
    struct hud hud = {0};

    add_frames(&hud, 51, 10);
    add_frames(&hud, 24, 20);
    assert_string_equal(text_of(&hud, HUD_ITEM_FPS), "FPS 100.0|1% low 100.0|");
    add_frames(&hud, 1, 20);
    assert_string_equal(text_of(&hud, HUD_ITEM_FPS), "FPS 50.0|1% low 50.0|");
}

static void the_low_is_the_mean_of_the_slowest_hundredth(void **state)
{
    struct hud hud = {0};

    add_frames(&hud, 5, 40);
    add_frames(&hud, 5, 10);
    add_frames(&hud, 990, 5);
    assert_string_equal(text_of(&hud, HUD_ITEM_FPS), "FPS 200.0|1% low 40.0|");
    add_frames(&hud, 200, 5);
    assert_string_equal(text_of(&hud, HUD_ITEM_FPS), "FPS 200.0|1% low 200.0|");
}

static void a_stall_leaves_the_low_after_ten_seconds(void **state)
{
    struct hud hud = {0};

    add_frames(&hud, 1, 2000);
    add_frames(&hud, 90, 100);
    assert_string_equal(text_of(&hud, HUD_ITEM_FPS), "FPS 10.0|1% low 0.5|");
    add_frames(&hud, 15, 100);
    assert_string_equal(text_of(&hud, HUD_ITEM_FPS), "FPS 10.0|1% low 10.0|");
}

static void the_graph_ends_with_the_newest_frame(void **state)
{
    struct hud hud = {0};

    add_frames(&hud, 3, 10);
    hud_lay_out(&hud, &facts, HUD_ITEM_GRAPH, &panel);
    assert_int_equal(panel.graph_first, HUD_GRAPH_FRAMES - 3);
    assert_float_equal(panel.graph[HUD_GRAPH_FRAMES - 3], 0.4, 0.001);

    add_frames(&hud, 2 * HUD_HISTORY, 10);
    add_frames(&hud, 1, 130);
    hud_lay_out(&hud, &facts, HUD_ITEM_GRAPH, &panel);
    assert_int_equal(panel.graph_first, 0);
    assert_float_equal(panel.graph[0], 10 / 11.0 * 0.4, 0.001);
    assert_float_equal(panel.graph[HUD_GRAPH_FRAMES - 1], 1, 0);
}

static void extreme_input_stays_inside_the_panel(void **state)
{
    struct hud_facts odd = facts;
    struct hud hud = {.gpu_ms = 1e30F, .lag_ms = -1};

    odd.gpu = "Caf\xc3\xa9\tGPU with a name that goes on for more than forty characters";
    odd.filter = NULL;
    add_frames(&hud, 3, 0);
    assert_string_equal(
        text_with(&hud, &odd,
                  HUD_ITEM_GPU | HUD_ITEM_RESOLUTION | HUD_ITEM_GRAPH | HUD_ITEM_GPU_TIME | HUD_ITEM_LATENCY),
        "Caf?"
        "?"
        "?GPU with a name that goes on for m|Resolution 1280x720|Frame time -||||"
        "GPU time 99999.9 ms|Lag -|");
}

static void the_text_scales_with_the_window(void **state)
{
    static const struct {
        SIZE window;
        double scale;
        int height;
    } rows[] = {{{320, 200}, 1, 16},   {{1280, 800}, 1, 16},  {{1920, 1080}, 1, 22},  {{1080, 1920}, 1, 22},
                {{3840, 2160}, 1, 45}, {{3840, 2160}, 4, 96}, {{1920, 1080}, 0.25, 8}};

    text_of(&(struct hud){0}, HUD_ITEMS_DEFAULT);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const RECT place = hud_place(&panel, rows[i].window, HUD_BOTTOM_RIGHT, rows[i].scale);

        assert_int_equal(panel.cell_height, rows[i].height);
        assert_int_equal(place.right, rows[i].window.cx - rows[i].height / 2);
        assert_int_equal(place.bottom, rows[i].window.cy - rows[i].height / 2);
    }

    const RECT place = hud_place(&panel, (SIZE){1, 1}, HUD_BOTTOM_RIGHT, 1);
    assert_true(place.left == 0 && place.top == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_item_has_its_rows),
        cmocka_unit_test(an_unknown_figure_is_a_dash),
        cmocka_unit_test(figures_hold_still_for_half_a_second),
        cmocka_unit_test(the_low_is_the_mean_of_the_slowest_hundredth),
        cmocka_unit_test(a_stall_leaves_the_low_after_ten_seconds),
        cmocka_unit_test(the_graph_ends_with_the_newest_frame),
        cmocka_unit_test(extreme_input_stays_inside_the_panel),
        cmocka_unit_test(the_text_scales_with_the_window),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
