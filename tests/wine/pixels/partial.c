/* Dirty and scroll rectangles: what the program does not draw comes from the last frame. */
#include "pixels.h"

static void present_parts(struct rig *rig, RECT *dirty, UINT count, RECT *scroll, POINT offset)
{
    const DXGI_PRESENT_PARAMETERS parameters = {count, dirty, scroll, scroll ? &offset : NULL};

    assert_ok(IDXGISwapChain4_Present1(rig->chain, 0, 0, &parameters));
}

static void show_part(struct rig *rig, RECT rect, uint32_t color)
{
    rig_fill_rect(rig->device, rig->chain, rect, color);
    present_parts(rig, &rect, 1, NULL, (POINT){0});
}

static RECT square(int index)
{
    return (RECT){10 + 20 * index, 10, 20 + 20 * index, 20};
}

/* It goes round the buffers twice, so each is by then several frames out of date. */
static void check_squares_add_up(struct rig *rig, DXGI_SWAP_CHAIN_DESC1 desc)
{
    uint32_t colors[7];

    use_chain_from(rig, desc);
    const struct pattern first = pattern_show(rig);

    for (int frame = 0; frame < (int)ARRAYSIZE(colors); frame++) {
        rig_context("effect %u, %u buffers, frame %d", desc.SwapEffect, desc.BufferCount, frame);
        colors[frame] = rig_new_color();
        show_part(rig, square(frame), colors[frame]);
        for (int i = frame; i >= 0; i--)
            expect_pixel(rig->window, square(i).left, square(i).top, colors[i]);
    }
    expect_exact(rig->window, first);
    expect_pixel(rig->window, square(0).right, square(0).top, first.colors[0]);
}

static void partial_frames_add_up(void **state)
{
    for (UINT count = 2; count <= 3; count++)
        check_squares_add_up(*state,
                             (DXGI_SWAP_CHAIN_DESC1){.SwapEffect = FLIP_SEQUENTIAL, .BufferCount = count});
}

static void partial_frames_add_up_in_the_blit_model(void **state)
{
    struct rig *rig = *state;

    require_fixed_buffer(rig);
    for (UINT count = 1; count <= 2; count++)
        check_squares_add_up(
            rig, (DXGI_SWAP_CHAIN_DESC1){.SwapEffect = DXGI_SWAP_EFFECT_SEQUENTIAL, .BufferCount = count});
}

static void partial_rectangles_may_overlap(void **state)
{
    RECT dirty[] = {{10, 10, 50, 50}, {30, 30, 70, 70}, {100, 100, RIG_WIDTH, RIG_HEIGHT}, {5, 5, 5, 5}};
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .Format = DXGI_FORMAT_R8G8B8A8_UNORM);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    for (int i = 0; i < 3; i++)
        rig_fill_rect(rig->device, rig->chain, dirty[i], RIG_ORANGE);
    present_parts(rig, dirty, ARRAYSIZE(dirty), NULL, (POINT){0});

    for (int i = 0; i < 3; i++) {
        expect_pixel(rig->window, dirty[i].left, dirty[i].top, RIG_ORANGE);
        expect_pixel(rig->window, dirty[i].right - 1, dirty[i].bottom - 1, RIG_ORANGE);
    }
    expect_pixel(rig->window, 50, 29, RIG_TEAL);
    expect_pixel(rig->window, 29, 50, RIG_TEAL);
    expect_pixel(rig->window, 99, RIG_HEIGHT - 1, RIG_TEAL);
}

/* As a list that scrolls up by 20 pixels, twice, with a new line below each time. */
static void partial_scroll_moves_the_last_frame(void **state)
{
    RECT scroll = {0, 0, RIG_WIDTH, RIG_HEIGHT - 20};
    RECT line = {0, RIG_HEIGHT - 20, RIG_WIDTH, RIG_HEIGHT};
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL);
    const struct pattern first = pattern_show(rig);

    for (int step = 1; step <= 2; step++) {
        rig_context("step %d", step);
        rig_fill_rect(rig->device, rig->chain, line, step == 1 ? RIG_WHITE : RIG_RED);
        present_parts(rig, &line, 1, &scroll, (POINT){0, -20});
        expect_pixel(rig->window, 0, line.top, step == 1 ? RIG_WHITE : RIG_RED);
        expect_pixel(rig->window, 0, RIG_HEIGHT / 2 - 20 * step - 1, first.colors[0]);
        expect_pixel(rig->window, 0, RIG_HEIGHT / 2 - 20 * step, first.colors[3]);
    }
    expect_pixel(rig->window, 0, line.top - 1, RIG_WHITE);
    expect_pixel(rig->window, RIG_WIDTH - 1, line.top - 21, first.colors[2]);
}

static void partial_dirty_rectangle_wins_over_the_scroll(void **state)
{
    RECT scroll = {60, 20, 130, 50};
    RECT dirty = {100, 30, 120, 55};
    struct rig *rig = *state;

    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .BufferCount = 3);
    const struct pattern first = pattern_show(rig);

    rig_fill_rect(rig->device, rig->chain, dirty, RIG_WHITE);
    present_parts(rig, &dirty, 1, &scroll, (POINT){30, 0});
    expect_pixel(rig->window, 110, 40, RIG_WHITE);
    expect_pixel(rig->window, 109, 20, first.colors[0]); /* the edge at 80 has moved to 110 */
    expect_pixel(rig->window, 110, 20, first.colors[1]);
    expect_pixel(rig->window, 80, 19, first.colors[1]); /* but not outside the rectangle */
    expect_pixel(rig->window, 80, 50, first.colors[1]);
}

int run_partial(void)
{
    const struct CMUnitTest partial_tests[] = {
        rig_test(partial_frames_add_up),
        rig_test(partial_frames_add_up_in_the_blit_model),
        rig_test(partial_rectangles_may_overlap),
        rig_test(partial_scroll_moves_the_last_frame),
        rig_test(partial_dirty_rectangle_wins_over_the_scroll),
    };

    return cmocka_run_group_tests(partial_tests, NULL, NULL);
}
