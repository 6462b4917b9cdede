/* Scaling and the HUD on an HDR surface. The stand-in shows such a surface's values as they are, in 8 bits.
 * It runs with scaling = fit, scalingFilter = sharp and hud = version. */
#include "picture/shot.h"
#include "standin/stage.h"

#define SIDE 30
#define VALUES 0x804020U

static void show_square(void)
{
    rig_fill_values(stage.device, stage.chain, NULL, (DXGI_RGBA){0.5F, 0.25F, 0.125F, 1});
    assert_ok(stage_present(0, 0));
    take_shot(stage.window);
}

/* `hud_white` is what 203 nits are in that colour space. */
static void check(DXGI_FORMAT format, DXGI_COLOR_SPACE_TYPE space, VkColorSpaceKHR surface,
                  uint32_t hud_white)
{
    const LONG bar = (RIG_WIDTH - RIG_HEIGHT) / 2;
    const LONG below_hud = RIG_HEIGHT / 2;
    const RECT picture = {bar, below_hud, RIG_WIDTH - bar, RIG_HEIGHT};
    const RECT hud = {0, 0, RIG_WIDTH, below_hud};

    stage_device(STANDIN_HDR | STANDIN_DISCRETE, .layer = RIG_DEFAULT);
    assert_ok(stage_open(format));
    assert_ok(stage_resize(SIDE, SIDE, format));
    assert_ok(IDXGISwapChain4_SetColorSpace1(stage.chain, space));
    expect_soon((show_square(), shot_count(picture, VALUES, 1) == RIG_HEIGHT * (RIG_HEIGHT - below_hud)));
    assert_int_equal(stage.vk->format.colorSpace, surface);
    assert_int_equal(shot_count((RECT){0, below_hud, RIG_WIDTH, RIG_HEIGHT}, RIG_BLACK, 0),
                     2 * bar * (RIG_HEIGHT - below_hud));
    assert_true(shot_count(hud, hud_white, 3) > 0);
}

static void hdr10_keeps_its_values_and_has_a_hud_of_203_nits(void **state)
{
    check(DXGI_FORMAT_R10G10B10A2_UNORM, DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020,
          VK_COLOR_SPACE_HDR10_ST2084_EXT, 0x949494);
    assert_int_equal(shot_count((RECT){0, 0, RIG_WIDTH, RIG_HEIGHT}, RIG_WHITE, 0xff - 0x98), 0);
}

static void scrgb_keeps_its_values(void **state)
{
    check(DXGI_FORMAT_R16G16B16A16_FLOAT, DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709,
          VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT, RIG_WHITE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stage_test(hdr10_keeps_its_values_and_has_a_hud_of_203_nits),
        stage_test(scrgb_keeps_its_values),
    };

    return rig_run_tests(tests);
}
