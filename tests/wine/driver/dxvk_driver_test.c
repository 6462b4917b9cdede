/* The presenter under DXVK, on what lavapipe is not: a discrete GPU with present_wait, swapchain_maintenance1
 * and HDR. DXVK does not say which of these it has enabled. It runs with DXVK_HDR=1. */
#include <math.h>

#include "base/util.h"
#include "dxgi/common/interop_interfaces.h"
#include "standin/stage.h"

#define BGRA DXGI_FORMAT_B8G8R8A8_UNORM
#define TEN_BIT DXGI_FORMAT_R10G10B10A2_UNORM
#define FP16 DXGI_FORMAT_R16G16B16A16_FLOAT
#define SDR DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709
#define HDR10 DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020

static const DXGI_HDR_METADATA_HDR10 mastering = {
    {34000, 16000}, {13250, 34500}, {7500, 3000}, {15635, 16450}, 1000, 50, 900, 400};

static LONG swap_chains_made(void)
{
    return stage.vk->calls_of("vkCreateSwapchainKHR");
}

static void start(unsigned emulation, DXGI_FORMAT format)
{
    stage_device(emulation | STANDIN_DISCRETE, .layer = RIG_DEFAULT);
    assert_ok(stage_open(format));
}

static void a_gpu_shows_every_format(void **state)
{
    static const DXGI_FORMAT formats[] = {BGRA, DXGI_FORMAT_R8G8B8A8_UNORM, TEN_BIT, FP16};

    start(0, BGRA);
    for (size_t i = 0; i < 2 * COUNT_OF(formats); i++) {
        const UINT shrink = 1 + i / COUNT_OF(formats);
        const uint32_t color = i % 2 ? RIG_TEAL : RIG_ORANGE;

        rig_context("row %u", (unsigned)i);
        assert_ok(stage_resize(RIG_WIDTH / shrink, RIG_HEIGHT / shrink, formats[i % COUNT_OF(formats)]));
        rig_fill(stage.device, stage.chain, color);
        assert_ok(stage_present(1, 0));
        expect_window(stage.window, color);
    }
}

static const struct {
    UINT interval, flags;
    VkPresentModeKHR mode;
} modes[] = {
    {1, 0, VK_PRESENT_MODE_FIFO_KHR},
    {0, 0, VK_PRESENT_MODE_MAILBOX_KHR},
    {2, 0, VK_PRESENT_MODE_FIFO_KHR},
    {0, DXGI_PRESENT_ALLOW_TEARING, VK_PRESENT_MODE_IMMEDIATE_KHR},
};

static void maintenance1_changes_the_mode_in_place(void **state)
{
    start(STANDIN_MAINTENANCE1, BGRA);
    const LONG made = swap_chains_made();
    const LONG unfenced = stage.vk->presents - stage.vk->present_fences;

    for (size_t i = 0; i < 3 * COUNT_OF(modes); i++) {
        rig_fill(stage.device, stage.chain, i % 2 ? RIG_TEAL : RIG_ORANGE);
        assert_ok(stage_present(modes[i % COUNT_OF(modes)].interval, modes[i % COUNT_OF(modes)].flags));
        assert_int_equal(stage.vk->present_mode, modes[i % COUNT_OF(modes)].mode);
    }
    expect_window(stage.window, RIG_TEAL);
    assert_int_equal(swap_chains_made() - made, 1);
    assert_int_equal(stage.vk->presents - stage.vk->present_fences, unfenced);
}

static void the_fence_of_a_retired_swap_chain_is_not_waited_out(void **state)
{
    start(STANDIN_MAINTENANCE1, BGRA);
    assert_ok(stage_frame(RIG_ORANGE));
    stage.vk->expired_ns = 0;
    stage.vk->retire = true;
    assert_ok(stage_frame(RIG_TEAL));
    expect_window(stage.window, RIG_TEAL);
    assert_in_range(stage.vk->expired_ns, 1, 10000000);
}

static UINT completed(void)
{
    DXGI_FRAME_STATISTICS statistics = {0};

    expect_soon(IDXGISwapChain4_GetFrameStatistics(stage.chain, &statistics) == S_OK);
    return statistics.PresentCount;
}

static void with_present_wait_a_frame_ends_on_the_screen(void **state)
{
    start(STANDIN_PRESENT_WAIT, BGRA);
    stage.vk->awaited_id = 0;
    assert_ok(stage_present(1, 0));
    const uint64_t first_id = stage.vk->awaited_id;
    assert_int_not_equal(first_id, 0);

    stage.vk->hold_frames = true;
    rig_fill(stage.device, stage.chain, RIG_TEAL);
    assert_ok(IDXGISwapChain4_Present(stage.chain, 1, 0));
    expect_soon(stage.vk->awaited_id > first_id);
    assert_int_equal(WaitForSingleObject(stage.turn, 50), WAIT_TIMEOUT);
    assert_hr(IDXGISwapChain4_Present(stage.chain, 1, DXGI_PRESENT_DO_NOT_WAIT),
              DXGI_ERROR_WAS_STILL_DRAWING);
    assert_int_equal(completed(), 1);
    stage.vk->hold_frames = false;
    stage_wait_turn();
    assert_int_equal(completed(), 2);
    expect_window(stage.window, RIG_TEAL);
}

/* As under a compositor, while the window is on another desktop. */
static void frames_that_are_never_shown_block_nothing(void **state)
{
    start(STANDIN_PRESENT_WAIT, BGRA);
    stage.vk->drop_frames = true;
    assert_ok(stage_present(1, 0));
    assert_ok(IDXGISwapChain4_Present(stage.chain, 1, 0));
    rig_window_resize(stage.window, RIG_WIDTH + 20,
                      RIG_HEIGHT); /* replaces the swap chain that is waited on */
    assert_ok(IDXGISwapChain4_Present(stage.chain, 1, 0));
    stage_close();
    assert_null(stage.vk->misuse);
}

static void assert_steady(DXGI_SWAP_CHAIN_DESC1 desc)
{
    LONG blocks = 0;
    LONG objects = 0;

    IDXGISwapChain4 *chain = rig_chain_from(stage.device, stage.window, desc);
    for (int frame = 0; frame < 40; frame++) {
        /* Each of the swap chain's images has had its turn by now. */
        if (frame == 20) {
            blocks = stage.heap->made;
            objects = stage.vk->made;
        }
        rig_show(stage.device, chain, frame % 2 ? RIG_TEAL : RIG_ORANGE);
    }
    expect_window(stage.window, RIG_TEAL);
    assert_int_equal(stage.heap->made, blocks);
    assert_int_equal(stage.vk->made, objects);
    rig_device_finish(stage.device);
    assert_released(chain);
}

static void a_steady_frame_makes_nothing(void **state)
{
    static const struct {
        enum rig_layer layer;
        unsigned emulation;
    } rows[] = {{RIG_DXVK, 0}, {RIG_DXVK, MODERN_GPU}, {RIG_VKD3D, 0}, {RIG_EXAMPLE, MODERN_GPU}};

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rig_context("row %u", (unsigned)i);
        stage_device(rows[i].emulation, .layer = rows[i].layer);
        assert_steady((DXGI_SWAP_CHAIN_DESC1){.SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD});
        assert_steady((DXGI_SWAP_CHAIN_DESC1){80, 60, TEN_BIT, .BufferCount = 4,
                                              .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL});
    }
}

/* The stand-in shows an HDR image's values as they are, so these arrive only if nothing converts them. */
static void show_values(void)
{
    rig_fill_values(stage.device, stage.chain, NULL, (DXGI_RGBA){0.5F, 0.25F, 0.125F, 1});
    assert_ok(stage_present(0, 0));
}

static void expect_passed_through(VkFormat format, VkColorSpaceKHR space)
{
    show_values();
    assert_int_equal(stage.vk->format.colorSpace, space);
    assert_int_equal(stage.vk->format.format, format);
    expect_window(stage.window, 0x804020);
}

static void expect_hdr10(void)
{
    expect_passed_through(VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT);
}

static void hdr10_and_scrgb_pass_through(void **state)
{
    UINT support = 0;

    start(STANDIN_HDR, TEN_BIT);
    assert_ok(IDXGISwapChain4_CheckColorSpaceSupport(stage.chain, HDR10, &support));
    assert_true(support & DXGI_SWAP_CHAIN_COLOR_SPACE_SUPPORT_FLAG_PRESENT);
    assert_ok(IDXGISwapChain4_SetColorSpace1(stage.chain, HDR10));
    expect_hdr10();

    assert_ok(IDXGISwapChain4_SetColorSpace1(stage.chain, SDR));
    assert_ok(stage_frame(RIG_TEAL));
    assert_int_equal(stage.vk->format.colorSpace, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    expect_window(stage.window, RIG_TEAL);

    assert_ok(stage_open(FP16));
    expect_passed_through(VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT);
}

static void expect_codes(DXGI_RGBA values, uint32_t codes, VkColorSpaceKHR space)
{
    rig_fill_values(stage.device, stage.chain, NULL, values);
    assert_ok(stage_present(0, 0));
    expect_window(stage.window, codes);
    assert_int_equal(stage.vk->format.colorSpace, space);
}

static void hdr_is_off_until_the_user_turns_it_on(void **state)
{
    if (!rig_in_child("DXVK_HDR"))
        return;
    start(STANDIN_HDR, FP16);
    expect_codes((DXGI_RGBA){0.5F, 0.2F, 0, 1}, 0xbc7c00, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
}

/* In PQ, 1000 nits are 0.752, and 40 nits, half of scRGB's white, are 0.419. */
static void hdr_becomes_the_kind_that_the_surface_has(void **state)
{
    stage.vk->hidden_space = VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT;
    start(STANDIN_HDR, FP16);
    expect_codes((DXGI_RGBA){12.5F, 12.5F, 12.5F, 1}, 0xc0c0c0, VK_COLOR_SPACE_HDR10_ST2084_EXT);

    /* The surface is the same, so its formats must be read again. */
    stage.vk->hidden_space = VK_COLOR_SPACE_HDR10_ST2084_EXT;
    assert_ok(stage_resize(0, 0, TEN_BIT));
    expect_codes((DXGI_RGBA){1, 0.5F, 0, 1}, 0xff8000, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    assert_ok(IDXGISwapChain4_SetColorSpace1(stage.chain, HDR10));
    expect_codes((DXGI_RGBA){0.4193F, 0.4193F, 0.4193F, 1}, 0x808080,
                 VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT);
}

static void assert_mastering_arrived(void)
{
    const VkHdrMetadataEXT *got = &stage.vk->metadata;
    const float pairs[][2] = {
        {got->displayPrimaryRed.x, 0.68F},
        {got->displayPrimaryRed.y, 0.32F},
        {got->displayPrimaryGreen.x, 0.265F},
        {got->displayPrimaryGreen.y, 0.69F},
        {got->displayPrimaryBlue.x, 0.15F},
        {got->displayPrimaryBlue.y, 0.06F},
        {got->whitePoint.x, 0.3127F},
        {got->whitePoint.y, 0.329F},
        {got->maxLuminance, 1000},
        {got->minLuminance, 0.005F},
        {got->maxContentLightLevel, 900},
        {got->maxFrameAverageLightLevel, 400},
    };

    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (fabsf(pairs[i][0] - pairs[i][1]) > 1e-5F)
            fail_msg("value %u of the metadata is %f, not %f", (unsigned)i, pairs[i][0], pairs[i][1]);
    }
}

static void metadata_reaches_each_vulkan_swap_chain_once(void **state)
{
    start(STANDIN_HDR, TEN_BIT);
    const LONG calls = stage.vk->calls_of("vkSetHdrMetadataEXT");
    assert_ok(IDXGISwapChain4_SetColorSpace1(stage.chain, HDR10));
    assert_ok(IDXGISwapChain4_SetHDRMetaData(stage.chain, DXGI_HDR_METADATA_TYPE_HDR10, sizeof(mastering),
                                             (void *)&mastering));
    expect_hdr10();
    expect_hdr10();
    assert_mastering_arrived();
    assert_int_equal(stage.vk->calls_of("vkSetHdrMetadataEXT") - calls, 1);

    rig_window_resize(stage.window, RIG_WIDTH + 20, RIG_HEIGHT);
    expect_hdr10();
    assert_mastering_arrived();

    assert_ok(IDXGISwapChain4_SetHDRMetaData(stage.chain, DXGI_HDR_METADATA_TYPE_NONE, 0, NULL));
    expect_hdr10();
    assert_true(stage.vk->metadata.maxLuminance == 0);
}

/* Last, for the state outlives the test. */
static void nvapi_turns_hdr_on_from_outside(void **state)
{
    start(STANDIN_HDR, TEN_BIT);
    IDXGIVkInteropFactory1 *interop = rig_query(stage.device->factory, IDXGIVkInteropFactory1);
    assert_ok(stage_frame(RIG_TEAL));
    assert_ok(interop->lpVtbl->SetGlobalHDRState(interop, HDR10, &mastering));
    rig_release(interop);
    expect_hdr10();
    assert_mastering_arrived();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stage_test(a_gpu_shows_every_format),
        stage_test(maintenance1_changes_the_mode_in_place),
        stage_test(the_fence_of_a_retired_swap_chain_is_not_waited_out),
        stage_test(with_present_wait_a_frame_ends_on_the_screen),
        stage_test(frames_that_are_never_shown_block_nothing),
        stage_test(a_steady_frame_makes_nothing),
        stage_test(hdr10_and_scrgb_pass_through),
        stage_test(hdr_is_off_until_the_user_turns_it_on),
        stage_test(hdr_becomes_the_kind_that_the_surface_has),
        stage_test(metadata_reaches_each_vulkan_swap_chain_once),
        stage_test(nvapi_turns_hdr_on_from_outside),
    };

    return rig_run_tests(tests);
}
