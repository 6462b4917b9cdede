/* What the layer presenter and the wined3d presenter add to the swap chain that they drive. */
#include "rig/rig.h"

#include <string.h>

#define SEQUENTIAL .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL
#define WAITABLE .Flags = DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT

static UINT completed(IDXGISwapChain4 *chain)
{
    DXGI_FRAME_STATISTICS statistics;

    IDXGISwapChain4_GetFrameStatistics(chain, &statistics);
    return statistics.PresentCount;
}

static void bind_back_buffer(struct rig *rig)
{
    IUnknown *buffer = rig_back_buffer(rig->device, rig->chain);
    ID3D11RenderTargetView *view;

    assert_ok(ID3D11Device_CreateRenderTargetView(rig->device->d3d11, (ID3D11Resource *)buffer, NULL, &view));
    ID3D11DeviceContext_OMSetRenderTargets(rig->device->context, 1, &view, NULL);
    rig_release(view);
    rig_release(buffer);
}

static bool has_target(struct rig *rig)
{
    ID3D11RenderTargetView *view;

    ID3D11DeviceContext_OMGetRenderTargets(rig->device->context, 1, &view, NULL);
    rig_release(view);
    return view;
}

static void what_is_not_dirty_is_carried_over_and_scrolled(void **state)
{
    RECT dirty[] = {{10, 10, 50, 50}, {100, 0, 160, 20}};
    RECT scrolled = {10, 70, 50, 110};
    const DXGI_PRESENT_PARAMETERS plain = {1, dirty, NULL, NULL};
    const DXGI_PRESENT_PARAMETERS scroll = {1, dirty + 1, &scrolled, &(POINT){0, 60}};
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL, .BufferCount = 3);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    rig_fill(rig->device, rig->chain, RIG_ORANGE);
    assert_ok(IDXGISwapChain4_Present1(rig->chain, 0, 0, &plain));
    expect_pixel(rig->window, 10, 10, RIG_ORANGE);
    expect_window(rig->window, RIG_TEAL);

    rig_fill(rig->device, rig->chain, RIG_RED);
    assert_ok(IDXGISwapChain4_Present1(rig->chain, 0, 0, &scroll));
    expect_pixel(rig->window, 130, 10, RIG_RED);
    expect_pixel(rig->window, 49, 49, RIG_ORANGE);
    expect_pixel(rig->window, 49, 109, RIG_ORANGE);
    expect_pixel(rig->window, 50, 110, RIG_TEAL);
}

static void a_resize_changes_the_count_and_the_format(void **state)
{
    static const uint32_t colors[] = {RIG_RED, RIG_GREEN, RIG_BLUE};
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL);
    const ULONG references = rig_refs(rig->device->object);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 3, 80, 60, DXGI_FORMAT_R10G10B10A2_UNORM, 0));
    for (UINT i = 0; i < ARRAYSIZE(colors); i++)
        rig_show(rig->device, rig->chain, colors[i]);
    expect_window(rig->window, RIG_BLUE);
    for (UINT i = 0; i < ARRAYSIZE(colors); i++)
        assert_color(rig_read_buffer(rig->device, rig->chain, i, 79, 59), colors[i]);
    assert_refs(rig->device->object, references);
}

static void dxvk_3_scales_over_the_background_color(void **state)
{
    static const DXGI_RGBA blue = {0, 0, 1, 1};
    struct rig *rig = *state;

    skip_unless(rig_layer() == RIG_DXVK_LAYER && rig_dxvk_version() >= 3, "IDXGIVkSwapChain3");
    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL, .Width = 40, .Height = 40,
                           .Scaling = DXGI_SCALING_NONE);
    assert_ok(IDXGISwapChain4_SetBackgroundColor(rig->chain, &blue));
    rig_log_begin();
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    assert_null(strstr(rig_log_end(), "cannot apply"));
    expect_pixel(rig->window, 39, 39, RIG_ORANGE);
    expect_pixel(rig->window, 40, 40, RIG_BLUE);
}

/* DXVK 3.1 has the method, and refuses the call. */
static void dxvk_3_rotates_the_picture_or_the_log_says_that_it_cannot(void **state)
{
    struct rig *rig = *state;

    skip_unless(rig_layer() == RIG_DXVK_LAYER && rig_dxvk_version() >= 3, "IDXGIVkSwapChain3");
    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL);
    assert_ok(IDXGISwapChain4_SetRotation(rig->chain, DXGI_MODE_ROTATION_ROTATE180));
    rig_fill(rig->device, rig->chain, RIG_ORANGE);
    rig_fill_rect(rig->device, rig->chain, (RECT){0, 0, 20, 20}, RIG_BLUE);
    rig_log_begin();
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    const bool refused = strstr(rig_log_end(), "cannot apply rotation");
    expect_pixel(rig->window, RIG_WIDTH - 10, RIG_HEIGHT - 10, refused ? RIG_ORANGE : RIG_BLUE);
    expect_pixel(rig->window, 10, 10, refused ? RIG_BLUE : RIG_ORANGE);
}

static void only_a_flip_present_unbinds_the_back_buffer(void **state)
{
    struct rig *rig = *state;

    for (int flip = 0; flip <= 1; flip++) {
        rig_release(rig->chain);
        rig->chain = rig_chain(rig->device, rig->window,
                               .SwapEffect = flip ? DXGI_SWAP_EFFECT_FLIP_DISCARD : DXGI_SWAP_EFFECT_DISCARD);
        bind_back_buffer(rig);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
        assert_int_equal(has_target(rig), !flip);
    }
}

static void a_resize_leaves_unbinding_on(void **state)
{
    static const SIZE sizes[] = {{RIG_WIDTH, RIG_HEIGHT}, {80, 60}, {80, 60}};
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL);
    for (size_t i = 0; i < ARRAYSIZE(sizes); i++) {
        rig_context("row %u", (unsigned)i);
        rig_device_finish(rig->device);
        assert_ok(
            IDXGISwapChain4_ResizeBuffers(rig->chain, 0, sizes[i].cx, sizes[i].cy, DXGI_FORMAT_UNKNOWN, 0));
        bind_back_buffer(rig);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
        assert_false(has_target(rig));
    }
}

/* Both DXVK's buffers and Wine's point to their chain, so one that is still bound must not be touched. */
static void a_buffer_of_a_released_chain_may_stay_bound(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window);
    bind_back_buffer(rig);
    assert_released(rig->chain);
    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL);
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
    assert_true(has_target(rig));
}

static void frames_are_counted_and_signalled_whether_shown_or_not(void **state)
{
    struct rig *rig = *state;
    const ULONG references = rig_refs(rig->device->object);

    rig->chain = rig_chain(rig->device, rig->window, SEQUENTIAL, WAITABLE);
    HANDLE waitable = IDXGISwapChain4_GetFrameLatencyWaitableObject(rig->chain);
    for (UINT frame = 1; frame <= 24; frame++) {
        if (frame == 20)
            rig_window_destroy(rig->window);
        assert_int_equal(WaitForSingleObject(waitable, RIG_PATIENCE_MS), WAIT_OBJECT_0);
        assert_int_equal(WaitForSingleObject(waitable, 0), WAIT_TIMEOUT);
        assert_ok(IDXGISwapChain4_Present(rig->chain, 0, frame % 4 ? 0 : DXGI_PRESENT_DO_NOT_SEQUENCE));
        expect_soon(completed(rig->chain) == frame);
    }
    assert_ok(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 3));
    for (int i = 0; i < 3; i++)
        assert_int_equal(WaitForSingleObject(waitable, RIG_PATIENCE_MS), WAIT_OBJECT_0);
    assert_int_equal(WaitForSingleObject(waitable, 0), WAIT_TIMEOUT);
    /* The program has used up its turns, and makes no further call before it waits. */
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    assert_int_equal(WaitForSingleObject(waitable, RIG_PATIENCE_MS), WAIT_OBJECT_0);
    assert_true(CloseHandle(waitable));
    assert_refs(rig->device->object, references + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(what_is_not_dirty_is_carried_over_and_scrolled),
        rig_test(a_resize_changes_the_count_and_the_format),
        rig_test(dxvk_3_scales_over_the_background_color),
        rig_test(dxvk_3_rotates_the_picture_or_the_log_says_that_it_cannot),
        rig_test(only_a_flip_present_unbinds_the_back_buffer),
        rig_test(a_resize_leaves_unbinding_on),
        rig_test(a_buffer_of_a_released_chain_may_stay_bound),
        rig_test(frames_are_counted_and_signalled_whether_shown_or_not),
    };

    return rig_run_tests(tests);
}
