#include "picture/picture.h"

static const SIZE window = {320, 200};

static void draw_orange(struct rig *rig)
{
    rig_fill(rig->device, rig->chain, RIG_ORANGE);
}

/* Every pixel of the window is checked. */
static bool shows(RECT picture, uint32_t around)
{
    const RECT bounds = shot_bounds_without(around);

    return EqualRect(&bounds, &picture) &&
           shot_count(picture, RIG_ORANGE, 2) ==
               (unsigned)((picture.right - picture.left) * (picture.bottom - picture.top));
}

/* The program asks for no scaling, on red. */
static void open_chain(struct rig *rig, int monitor, UINT width, UINT height)
{
    open_window(rig, monitor, window, NULL);
    rig->chain = rig_chain(rig->device, rig->window, .Width = width, .Height = height,
                           .Scaling = DXGI_SCALING_NONE, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    assert_ok(IDXGISwapChain4_SetBackgroundColor(rig->chain, &((DXGI_RGBA){1, 0, 0, 1})));
}

void each_scaling_has_its_edges_and_bars_on_each_monitor(void **state)
{
    static const struct {
        const char *settings;
        RECT picture;
        uint32_t around;
    } rows[] = {
        {"scaling = auto", {0, 0, 70, 60}, RIG_RED},
        {"scaling = stretch", {0, 0, 320, 200}, RIG_BLACK},
        {"scaling = fit\nscalingFilter = sharp", {43, 0, 276, 200}, RIG_BLACK},
        {"scaling = integer\nscalingFilter = nearest", {55, 10, 265, 190}, RIG_BLACK},
    };
    struct rig *rig = *state;

    for (int monitor = 0; monitor < 2; monitor++) {
        open_chain(rig, monitor, 70, 60);
        for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
            rig_context("monitor %d, %s", monitor, rows[i].settings);
            save_settings(rows[i].settings);
            expect_shot(rig, draw_orange, shows(rows[i].picture, rows[i].around));
        }
    }
}

void a_buffer_larger_than_the_window_is_shrunk_to_fit(void **state)
{
    struct rig *rig = *state;

    save_settings("scaling = integer\nscalingFilter = sharp");
    open_chain(rig, 0, 640, 200);
    expect_shot(rig, draw_orange, shows((RECT){0, 50, 320, 150}, RIG_BLACK));
}

void a_wrong_value_is_logged_and_changes_nothing(void **state)
{
    const RECT fitted = {60, 0, 260, 200};
    struct rig *rig = *state;

    save_settings("scaling = fit");
    open_chain(rig, 0, 60, 60);
    expect_shot(rig, draw_orange, shows(fitted, RIG_BLACK));

    /* The HUD, in the left bar, shows when the file has been read. */
    rig_log_begin();
    save_settings("scaling = fat\nhud = fps\nhudScale = 0.5");
    expect_shot(rig, draw_orange, shot_bounds_without(RIG_BLACK).left < fitted.left);
    assert_contains(rig_log_end(), "fat");
    assert_color(shot_pixel(fitted.left - 1, 199), RIG_BLACK);
    assert_color(shot_pixel(fitted.left, 199), RIG_ORANGE);
}
