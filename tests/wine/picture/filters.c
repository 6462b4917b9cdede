#include "picture/picture.h"

#define SIDE 32 /* of the buffer */
#define ZOOM 8
#define EDGE (SIDE / 2 * ZOOM)
#define DARK 0x40
#define LIGHT 0xc0
#define GREY(level) (0x010101U * (level))

static void open_chain(struct rig *rig, int monitor, LONG window_side, DXGI_FORMAT format)
{
    open_window(rig, monitor, (SIZE){window_side, window_side}, NULL);
    rig->chain = rig_chain(rig->device, rig->window, .Width = SIDE, .Height = SIDE, .Format = format,
                           .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
}

static int level(LONG x, LONG y)
{
    return (int)(shot_pixel(x, y) >> 8 & 0xff);
}

static void draw_edge(struct rig *rig)
{
    rig_fill(rig->device, rig->chain, GREY(DARK));
    rig_fill_rect(rig->device, rig->chain, (RECT){SIDE / 2, 0, SIDE, SIDE}, GREY(LIGHT));
}

/* How many pixels of the middle row lie between the two levels. It is -1 unless the row rises steadily from
 * one to the other, which it does not if there is a halo. */
static int edge_width(int dark, int light)
{
    int width = 0;

    if (abs(level(0, EDGE) - dark) > 2 || abs(level(SIDE * ZOOM - 1, EDGE) - light) > 2)
        return -1;
    for (LONG x = 1; x < SIDE * ZOOM; x++) {
        if (level(x, EDGE) < level(x - 1, EDGE))
            return -1;
        width += level(x, EDGE) > dark + 4 && level(x, EDGE) < light - 4;
    }
    return width;
}

void each_filter_draws_an_edge_in_its_way(void **state)
{
    static const struct {
        const char *settings;
        int width;
    } rows[] = {
        {"scalingFilter = linear", ZOOM},
        {"scalingFilter = nearest", 0},
        {"scalingFilter = sharp\nsharpness = 0.1", 6},
        {"scalingFilter = sharp", 4},
        {"scalingFilter = sharp\nsharpness = 1", 2},
    };
    struct rig *rig = *state;

    open_chain(rig, 1, SIDE * ZOOM, DXGI_FORMAT_R8G8B8A8_UNORM);
    for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("%s", rows[i].settings);
        save_settings(rows[i].settings);
        expect_shot(rig, draw_edge, edge_width(DARK, LIGHT) == rows[i].width);
        assert_in_range(level(EDGE - 1, EDGE) + level(EDGE, EDGE), DARK + LIGHT - 2, DARK + LIGHT + 2);
    }
}

static void draw_stripes(struct rig *rig)
{
    rig_fill(rig->device, rig->chain, RIG_TEAL);
    for (LONG x = 1; x < SIDE; x += 2)
        rig_fill_rect(rig->device, rig->chain, (RECT){x, 0, x + 1, SIDE}, RIG_ORANGE);
}

/* Every third pixel's centre is on the boundary of two texels. */
void nearest_keeps_columns_straight_at_one_and_a_half(void **state)
{
    const LONG side = SIDE * 3 / 2;
    struct rig *rig = *state;

    save_settings("scalingFilter = nearest");
    open_chain(rig, 0, side, DXGI_FORMAT_B8G8R8A8_UNORM);
    expect_shot(rig, draw_stripes,
                shot_count((RECT){0, 0, side, side}, RIG_ORANGE, 0) == (unsigned)(side * SIDE));
    for (LONG x = 0; x < side; x++)
        assert_int_equal(shot_count((RECT){x, 0, x + 1, side}, x % 3 ? RIG_ORANGE : RIG_TEAL, 0), side);
}

/* Each step is one texel wide and two high. */
static void draw_staircase(struct rig *rig)
{
    rig_fill(rig->device, rig->chain, GREY(DARK));
    for (LONG y = 0; y < SIDE; y++)
        rig_fill_rect(rig->device, rig->chain, (RECT){SIDE / 4 + y / 2, y, SIDE, y + 1}, GREY(LIGHT));
}

/* How far the edge strays from a straight line over one step, in pixels of the window. */
static double staircase_ripple(void)
{
    double least = SIDE * ZOOM;
    double most = -least;

    for (LONG y = EDGE; y < EDGE + 2 * ZOOM; y++) {
        LONG x = 1;

        while (x < SIDE * ZOOM - 1 && level(x, y) < (DARK + LIGHT) / 2)
            x++;
        const double rise = max(level(x, y) - level(x - 1, y), 1);
        const double crossing = x - y / 2.0 - (level(x, y) - (DARK + LIGHT) / 2.0) / rise;
        least = min(least, crossing);
        most = max(most, crossing);
    }
    return most - least;
}

void sharp_evens_out_a_staircase(void **state)
{
    struct rig *rig = *state;

    save_settings("scalingFilter = linear");
    open_chain(rig, 0, SIDE * ZOOM, DXGI_FORMAT_B8G8R8A8_UNORM);
    expect_shot(rig, draw_staircase, edge_width(DARK, LIGHT) >= ZOOM);

    const double linear = staircase_ripple();
    save_settings("scalingFilter = sharp");
    expect_shot(rig, draw_staircase, level(0, EDGE) == DARK && staircase_ripple() < 0.85 * linear);
}

/* A dark grey beside 1000 nits, and a corner of infinite light: 65536 is too great for a half float. */
static void draw_scrgb_edge(struct rig *rig)
{
    rig_fill(rig->device, rig->chain, GREY(DARK));
    rig_fill_values(rig->device, rig->chain, &(RECT){SIDE / 2, 0, SIDE, SIDE},
                    (DXGI_RGBA){12.5F, 12.5F, 12.5F, 1});
    rig_fill_values(rig->device, rig->chain, &(RECT){SIDE - 4, 0, SIDE, 4},
                    (DXGI_RGBA){65536, 65536, 65536, 1});
}

/* In PQ, 0.2345 is 4.1 nits, which is DARK, and 0.75 is 1000 nits. */
static void draw_hdr10_edge(struct rig *rig)
{
    rig_fill_values(rig->device, rig->chain, NULL, (DXGI_RGBA){0.2345F, 0.2345F, 0.2345F, 1});
    rig_fill_values(rig->device, rig->chain, &(RECT){SIDE / 2, 0, SIDE, SIDE},
                    (DXGI_RGBA){0.75F, 0.75F, 0.75F, 1});
}

/* The screen is SDR, so the light side shows as white. Linear filtering spreads it over the dark side's last
 * texel; sharp must keep it nearer the edge, and put no dark halo beside it. */
static void check_hdr_edge(struct rig *rig, void (*draw)(struct rig *rig))
{
    const RECT light = {EDGE + ZOOM, 0, SIDE * ZOOM, SIDE * ZOOM};

    save_settings("scalingFilter = linear");
    expect_shot(rig, draw, edge_width(DARK, 0xff) > 0 && level(EDGE - ZOOM / 2, EDGE) > DARK + 10);
    save_settings("scalingFilter = sharp");
    expect_shot(rig, draw, edge_width(DARK, 0xff) > 0 && level(EDGE - ZOOM / 2, EDGE) <= DARK + 2);
    assert_int_equal(shot_count(light, RIG_WHITE, 0), (light.right - light.left) * light.bottom);
}

void sharp_has_no_halo_in_hdr(void **state)
{
    struct rig *rig = *state;

    rig_context("scRGB");
    open_chain(rig, 0, SIDE * ZOOM, DXGI_FORMAT_R16G16B16A16_FLOAT);
    check_hdr_edge(rig, draw_scrgb_edge);

    rig_context("HDR10");
    open_chain(rig, 0, SIDE * ZOOM, DXGI_FORMAT_R10G10B10A2_UNORM);
    assert_ok(IDXGISwapChain4_SetColorSpace1(rig->chain, DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020));
    check_hdr_edge(rig, draw_hdr10_edge);
}
