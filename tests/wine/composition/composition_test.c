#include <math.h>

#include "base/util.h"
#include "composition/tree.h"

#define WIDTH 60
#define HEIGHT 40

static DXGI_SWAP_CHAIN_DESC1 chain_desc(DXGI_ALPHA_MODE alpha)
{
    return rig_desc(tree.rig->device, (DXGI_SWAP_CHAIN_DESC1){.Width = WIDTH,
                                                              .Height = HEIGHT,
                                                              .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL,
                                                              .AlphaMode = alpha});
}

static IDXGISwapChain1 *make_chain(DXGI_ALPHA_MODE alpha)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = chain_desc(alpha);
    IDXGISwapChain1 *chain;

    assert_ok(call(tree.rig->device->factory, CreateSwapChainForComposition, tree.rig->device->object, &desc,
                   NULL, &chain));
    return tree_keep(chain);
}

static IDXGISwapChain1 *filled_chain(uint32_t color)
{
    IDXGISwapChain1 *chain = make_chain(DXGI_ALPHA_MODE_IGNORE);

    rig_show(tree.rig->device, chain, color);
    return chain;
}

static void the_last_frame_shows_at_the_commit_and_more_follow(void **state)
{
    IDXGISwapChain1 *chain = filled_chain(RIG_RED);

    rig_show(tree.rig->device, chain, RIG_ORANGE);
    rig_fill(tree.rig->device, chain, RIG_BLUE); /* never presented */
    tree_visual(tree.root, chain, 10, 20);
    tree_commit();
    expect_box((RECT){10, 20, 70, 60}, RIG_ORANGE, RIG_BLACK);
    rig_show(tree.rig->device, chain, RIG_TEAL);
    expect_pixel(tree.window, 10, 20, RIG_TEAL);

    rig_device_finish(tree.rig->device);
    assert_ok(call(chain, ResizeBuffers, 0, 90, 70, DXGI_FORMAT_UNKNOWN, 0));
    rig_show(tree.rig->device, chain, RIG_GREEN);
    expect_box((RECT){10, 20, 100, 90}, RIG_GREEN, RIG_BLACK);
}

static void two_visuals_share_a_window_in_order(void **state)
{
    IDXGISwapChain1 *behind = filled_chain(RIG_RED);
    IDCompositionVisual *first = tree_visual(tree.root, behind, 10, 10);
    IDCompositionVisual *second = tree_visual(tree.root, filled_chain(RIG_GREEN), 50, 30);

    tree_commit();
    expect_pixel(tree.window, 49, 30, RIG_RED);
    expect_pixel(tree.window, 50, 30, RIG_GREEN);
    rig_show(tree.rig->device, behind, RIG_BLUE);
    expect_pixel(tree.window, 49, 30, RIG_BLUE);
    expect_pixel(tree.window, 50, 30, RIG_GREEN);

    assert_ok(call(tree.root, RemoveVisual, first));
    assert_ok(call(tree.root, AddVisual, first, TRUE, second));
    rig_show(tree.rig->device, behind, RIG_YELLOW); /* shows that nothing moves before the commit */
    expect_pixel(tree.window, 49, 30, RIG_YELLOW);
    expect_pixel(tree.window, 50, 30, RIG_GREEN);
    tree_commit();
    expect_pixel(tree.window, 50, 30, RIG_YELLOW);

    assert_ok(call(first, SetContent, NULL));
    tree_commit();
    expect_box((RECT){50, 30, 110, 70}, RIG_GREEN, RIG_BLACK);
    assert_refs(behind, 1);
}

static void offsets_clips_and_transforms_reach_the_children(void **state)
{
    IDCompositionVisual *parent = tree_visual(tree.root, NULL, 20, 10);
    IDCompositionValues *scale, *clip;

    tree_visual(parent, filled_chain(RIG_ORANGE), 5, 6);
    assert_ok(call(parent, SetClip, &(struct dcomp_rect){10, 0, 40, 30}));
    tree_commit();
    expect_box((RECT){30, 16, 60, 40}, RIG_ORANGE, RIG_BLACK);

    assert_ok(call(tree.device, CreateScaleTransform, &scale));
    assert_ok(call(tree.root, SetTransformObject, tree_keep(scale)));
    assert_ok(call(scale, values[0].Set, 2));
    assert_ok(call(tree.device, CreateRectangleClip, &clip));
    assert_ok(call(parent, SetClipObject, tree_keep(clip)));
    assert_ok(call(clip, values[2].Set, 50)); /* SetRight */
    tree_commit();
    expect_box((RECT){50, 16, 140, 56}, RIG_ORANGE, RIG_BLACK);
}

static void a_quarter_turn_is_clockwise(void **state)
{
    IDXGISwapChain1 *chain = make_chain(DXGI_ALPHA_MODE_IGNORE);
    IDCompositionVisual *visual = tree_visual(tree.root, chain, 0, 0);

    rig_fill(tree.rig->device, chain, RIG_TEAL);
    rig_fill_rect(tree.rig->device, chain, (RECT){0, 0, 20, 10}, RIG_RED);
    assert_ok(call(chain, Present, 0, 0));
    assert_ok(call(visual, SetTransform, &(DXGI_MATRIX_3X2_F){0, 1, -1, 0, 50, 10}));
    tree_commit();
    expect_box((RECT){10, 10, 50, 70}, RIG_TEAL, RIG_BLACK);
    expect_pixel(tree.window, 45, 25, RIG_RED);
}

static void premultiplied_alpha_blends_with_what_is_behind(void **state)
{
    IDXGISwapChain1 *glass = make_chain(DXGI_ALPHA_MODE_PREMULTIPLIED);

    tree_visual(tree.root, filled_chain(RIG_BLUE), 0, 0);
    tree_visual(tree.root, glass, 30, 0);
    rig_fill_values(tree.rig->device, glass, NULL, (DXGI_RGBA){0.5F, 0, 0, 0.5F});
    assert_ok(call(glass, Present, 0, 0));
    tree_commit();
    expect_pixel(tree.window, 40, 10, 0x80007f);
    expect_pixel(tree.window, 70, 10, 0x800000);
}

static void opacity_multiplies_down_the_tree(void **state)
{
    tree_visual(tree.root, filled_chain(RIG_BLUE), 0, 0);
    IDCompositionVisual *parent = tree_visual(tree.root, NULL, 30, 0);
    IDCompositionVisual *child =
        tree_keep(rig_query(tree_visual(parent, filled_chain(RIG_RED), 0, 0), IDCompositionVisual3));
    IDCompositionEffectGroup *effect;

    assert_ok(call(child, SetOpacity, 0.5F));
    tree_commit();
    expect_pixel(tree.window, 40, 10, 0x80007f);

    assert_ok(call(tree.device, CreateEffectGroup, &effect));
    assert_ok(call(parent, SetEffect, tree_keep(effect)));
    assert_ok(call(effect, SetOpacity, 0.5F));
    tree_commit();
    expect_pixel(tree.window, 40, 10, 0x4000bf);

    assert_ok(call(parent, SetVisible, FALSE));
    tree_commit();
    expect_pixel(tree.window, 40, 10, RIG_BLUE);

    assert_ok(call(parent, SetVisible, TRUE));
    assert_ok(call(parent, SetEffect, NULL));
    assert_ok(call(child, SetOpacity, 7));
    assert_ok(call(child, SetTransform3D, &(struct dcomp_matrix4){{{1}, {0, 2}, {0, 0, 1}, {80, 20, 9, 2}}}));
    tree_commit();
    expect_box((RECT){70, 10, 100, 50}, RIG_RED, RIG_BLACK);
}

static void a_clip_rounds_each_corner_by_its_own_radii(void **state)
{
    static const float values[DCOMP_MAX_VALUES] = {0, 0, WIDTH, HEIGHT, 20, 20, 0, 0, 0, 0, 30, 10};
    IDCompositionValues *clip;

    tree_visual(tree.root, filled_chain(RIG_BLUE), 10, 10);
    IDCompositionVisual *parent = tree_visual(tree.root, NULL, 10, 10);
    tree_visual(parent, filled_chain(RIG_RED), 0, 0);
    assert_ok(call(tree.device, CreateRectangleClip, &clip));
    for (size_t i = 0; i < DCOMP_MAX_VALUES; i++)
        assert_ok(call(clip, values[i].Set, values[i]));
    assert_ok(call(parent, SetClipObject, tree_keep(clip)));
    tree_commit();
    expect_pixel(tree.window, 17, 17, RIG_RED);
    expect_pixel(tree.window, 14, 14, RIG_BLUE);
    expect_pixel_near(tree.window, 15, 16, 0xb0004f, 16); /* the edge is smooth */
    expect_pixel(tree.window, 69, 10, RIG_RED);
    expect_pixel(tree.window, 10, 49, RIG_RED);
    expect_pixel(tree.window, 42, 48, RIG_RED);
    expect_pixel(tree.window, 60, 49, RIG_BLUE);
    expect_pixel(tree.window, 40, 30, RIG_RED);
}

static void one_chain_shows_in_several_visuals_and_windows(void **state)
{
    HWND other = rig_window_create_at((RECT){300, 40, 400, 140}, WS_POPUP | WS_VISIBLE, NULL);
    IDXGISwapChain1 *chain = filled_chain(RIG_ORANGE);
    IDCompositionVisual *first = tree_visual(tree.root, chain, 10, 10);
    IDCompositionTarget *target;
    IDCompositionVisual *root;

    rig_window_await(other);
    tree_visual(tree.root, chain, 90, 60);
    assert_ok(call(tree.device, CreateTargetForHwnd, other, FALSE, &target));
    assert_ok(call(tree.device, CreateVisual, &root));
    assert_ok(call(target, SetRoot, tree_keep(root)));
    tree_visual(root, chain, 0, 0);
    tree_commit();
    for (int i = 0; i < 5; i++) {
        const uint32_t color = i ? rig_new_color() : RIG_ORANGE;

        if (i)
            rig_show(tree.rig->device, chain, color);
        expect_pixel(tree.window, 10, 10, color);
        expect_pixel(tree.window, 90, 60, color);
        expect_pixel(other, 5, 5, color);
    }
    assert_released(target);
    rig_window_destroy(other);
    assert_ok(call(first, SetContent, NULL));
    tree_commit();
    rig_show(tree.rig->device, chain, RIG_TEAL);
    expect_box((RECT){90, 60, 150, 100}, RIG_TEAL, RIG_BLACK);
    expect_pixel(tree.window, 10, 10, RIG_BLACK);
}

static void a_windows_chain_is_accepted_as_content(void **state)
{
    IDXGISwapChain4 *chain = tree.rig->chain = rig_chain(tree.rig->device, tree.window);

    assert_ok(call(tree.root, SetContent, (IUnknown *)chain));
    tree_commit();
    assert_refs(chain, 2);
    expect_frames(tree.rig->device, chain, tree.window);
    assert_ok(call(tree.root, SetContent, NULL));
    assert_refs(chain, 1);
}

static void a_surface_handle_shows_its_latest_chain(void **state)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = chain_desc(DXGI_ALPHA_MODE_IGNORE);
    HANDLE surface = tree_surface(tree_visual(tree.root, NULL, 30, 30));
    IUnknown *device = tree.rig->device->object;
    IDXGISwapChain1 *chains[2];

    tree_commit();
    for (int i = 0; i < 2; i++) {
        assert_ok(call(tree.media, CreateSwapChainForCompositionSurfaceHandle, device, surface, &desc, NULL,
                       &chains[i]));
        rig_show(tree.rig->device, chains[i], i ? RIG_TEAL : RIG_RED);
        expect_box((RECT){30, 30, 90, 70}, i ? RIG_TEAL : RIG_RED, RIG_BLACK);
    }
    rig_device_finish(tree.rig->device);
    assert_released(chains[0]);
    assert_released(chains[1]);
    tree_commit();

    assert_hr(call(tree.media, CreateSwapChainForCompositionSurfaceHandle, device, NULL, &desc, NULL, chains),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(call(tree.media, CreateSwapChainForCompositionSurfaceHandle, device, GetCurrentThread(), &desc,
                   NULL, chains),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(
        call(tree.media, CreateSwapChainForCompositionSurfaceHandle, device, surface, NULL, NULL, chains),
        DXGI_ERROR_INVALID_CALL);
    assert_hr(
        call(tree.media, CreateSwapChainForCompositionSurfaceHandle, device, surface, &desc, NULL, NULL),
        DXGI_ERROR_INVALID_CALL);
    assert_null(chains[0]);
}

/* Windows Terminal makes its swap chain this way. */
static void a_surface_handle_takes_an_unscaled_chain(void **state)
{
    DXGI_SWAP_CHAIN_DESC1 desc = chain_desc(DXGI_ALPHA_MODE_IGNORE);
    HANDLE surface = tree_surface(tree_visual(tree.root, NULL, 30, 30));
    IDXGISwapChain1 *chain;

    desc.Scaling = DXGI_SCALING_NONE;
    assert_ok(call(tree.media, CreateSwapChainForCompositionSurfaceHandle, tree.rig->device->object, surface,
                   &desc, NULL, &chain));
    tree_commit();
    rig_show(tree.rig->device, tree_keep(chain), RIG_TEAL);
    expect_box((RECT){30, 30, 30 + WIDTH, 30 + HEIGHT}, RIG_TEAL, RIG_BLACK);
}

static void a_chain_moves_between_windows_and_outlives_them(void **state)
{
    HWND other = rig_window_create_at((RECT){300, 40, 400, 140}, WS_POPUP | WS_VISIBLE, NULL);
    IDXGISwapChain1 *chain = filled_chain(RIG_ORANGE);
    IDCompositionTarget *target;

    assert_ok(call(tree.root, SetContent, (IUnknown *)chain));
    tree_commit();
    expect_pixel(tree.window, 5, 5, RIG_ORANGE);
    assert_ok(call(tree.device, CreateTargetForHwnd, other, FALSE, &target));
    tree_keep(target);
    assert_ok(call(tree.target, SetRoot, NULL));
    assert_ok(call(target, SetRoot, tree.root));
    tree_commit();
    expect_pixel(other, 5, 5, RIG_ORANGE);

    rig_window_destroy(other);
    rig_show(tree.rig->device, chain, RIG_TEAL);
    tree_commit();
    assert_ok(call(target, SetRoot, NULL));
    assert_ok(call(tree.target, SetRoot, tree.root));
    tree_commit();
    expect_pixel(tree.window, 5, 5, RIG_TEAL);
}

static void a_composition_chain_has_the_media_interface(void **state)
{
    IDXGISwapChainMedia *media = tree_keep(rig_query(filled_chain(RIG_RED), IDXGISwapChainMedia));
    DXGI_FRAME_STATISTICS_MEDIA statistics;
    UINT smaller = 1, larger = 1;

    assert_ok(call(media, CheckPresentDurationSupport, 416666, &smaller, &larger));
    assert_int_equal(smaller | larger, 0);
    assert_ok(call(media, SetPresentDuration, ~0U));
    expect_soon(call(media, GetFrameStatisticsMedia, &statistics) == S_OK && statistics.PresentCount == 1);
    assert_int_equal(statistics.CompositionMode, DXGI_FRAME_PRESENTATION_MODE_NONE);
    assert_int_equal(statistics.ApprovedPresentDuration, 0);
    assert_hr(call(media, GetFrameStatisticsMedia, NULL), DXGI_ERROR_INVALID_CALL);
    assert_hr(call(media, CheckPresentDurationSupport, 0, NULL, &larger), DXGI_ERROR_INVALID_CALL);
}

static void the_later_devices_work_too(void **state)
{
    IDCompositionDesktopDevice *desktop;
    IDCompositionTarget *target;
    IDCompositionVisual *visual;

    assert_ok(DCompositionCreateDevice3(tree.rig->device->object, &IID_IDCompositionDesktopDevice,
                                        (void **)&desktop));
    IDCompositionDevice3 *third = tree_keep(rig_query(tree_keep(desktop), IDCompositionDevice3));
    assert_ok(call(desktop, CreateTargetForHwnd, tree.window, FALSE, &target));
    assert_ok(call(third, CreateVisual, &visual));
    assert_ok(call(visual, SetContent, (IUnknown *)filled_chain(RIG_RED)));
    assert_ok(call(target, SetRoot, tree_keep(visual)));
    tree_keep(target);

    tree_visual(tree.root, filled_chain(RIG_GREEN), 30, 0); /* on the topmost target */
    tree_commit();
    assert_ok(call(third, Commit));
    expect_pixel(tree.window, 29, 5, RIG_RED);
    expect_pixel(tree.window, 30, 5, RIG_GREEN);
}

/* Chromium aborts without these, on a Windows version that has them. */
static void the_compositor_clock_ticks(void **state)
{
#define EXPORTED(name) IMPORT(__typeof__(&(name)), GetModuleHandleW(L"dcomp.dll"), #name)
    HANDLE events[] = {CreateEventW(NULL, TRUE, FALSE, NULL), CreateEventW(NULL, TRUE, TRUE, NULL)};
    struct dcomp_frame_times times;
    LARGE_INTEGER before, after;
    UINT64 first, second;
    UINT targets = 7;

    QueryPerformanceCounter(&before);
    assert_ok(EXPORTED(DCompositionGetFrameId)(0, &first));
    assert_int_equal(EXPORTED(DCompositionWaitForCompositorClock)(0, NULL, INFINITE), WAIT_OBJECT_0);
    assert_int_equal(EXPORTED(DCompositionWaitForCompositorClock)(1, events, INFINITE), WAIT_OBJECT_0 + 1);
    assert_ok(EXPORTED(DCompositionGetFrameId)(0, &second));
    QueryPerformanceCounter(&after);
    assert_true(second >= first + 2);
    assert_ok(EXPORTED(DCompositionGetStatistics)(second, &times, 0, NULL, &targets));
    assert_in_range(times.start, before.QuadPart, after.QuadPart);
    assert_true(times.period && times.target > times.start && !targets);

    assert_int_equal(EXPORTED(DCompositionWaitForCompositorClock)(2, events, INFINITE), WAIT_OBJECT_0 + 1);
    assert_int_equal(EXPORTED(DCompositionWaitForCompositorClock)(1, events, 0), WAIT_TIMEOUT);
    assert_int_equal(EXPORTED(DCompositionWaitForCompositorClock)(1, NULL, 0), WAIT_FAILED);
    assert_hr(EXPORTED(DCompositionGetFrameId)(3, &first), E_INVALIDARG);
    assert_hr(EXPORTED(DCompositionGetStatistics)(~0ULL, &times, 0, NULL, NULL), E_INVALIDARG);
    CloseHandle(events[0]);
    CloseHandle(events[1]);
}

static void misuse_is_refused(void **state)
{
    IDCompositionVisual *child = tree_visual(tree.root, NULL, 0, 0);
    IUnknown *stranger = tree.rig->device->object;
    IDCompositionTarget *target;
    IUnknown *out;
    const HRESULT results[] = {
        DCompositionCreateDevice2(NULL, &IID_IDCompositionDevice, NULL),
        DCompositionCreateSurfaceHandle(0, NULL, NULL),
        call(tree.device, CreateTargetForHwnd, NULL, TRUE, &target),
        call(tree.device, CreateVisual, NULL),
        call(tree.device, CreateSurfaceFromHandle, GetCurrentThread(), &out),
        call(tree.device, CreateTransformGroup, &stranger, 1, &out),
        call(tree.device, GetFrameStatistics, NULL),
        call(tree.target, SetRoot, child),
        call(child, AddVisual, tree.root, TRUE, NULL),
        call(child, AddVisual, child, TRUE, NULL),
        call(child, AddVisual, NULL, TRUE, NULL),
        call(child, RemoveVisual, tree.root),
        call(child, SetContent, stranger),
        call(child, SetOffsetX, NAN),
        call(child, SetClip, NULL),
        call(child, SetClipObject, stranger),
        call(child, SetTransform, &(DXGI_MATRIX_3X2_F){INFINITY, 0, 0, 1, 0, 0}),
        call(child, SetBorderMode, 77),
        call(child, SetDepthMode, 77),
        call(child, SetOpacity, NAN),
        call(child, SetEffect, stranger),
        call(child, SetTransform3D, NULL),
    };

    for (size_t i = 0; i < ARRAYSIZE(results); i++) {
        rig_context("call %u", (unsigned)i);
        assert_hr(results[i], E_INVALIDARG);
    }
    assert_hr(call(tree.device, CreateTargetForHwnd, tree.window, TRUE, &target),
              DCOMPOSITION_ERROR_WINDOW_ALREADY_COMPOSED);
    assert_hr(call(tree.device, CreateTargetForHwnd, GetDesktopWindow(), TRUE, &target), E_INVALIDARG);
    assert_null(target);
}

static void what_is_not_built_fails_cleanly(void **state)
{
    IUnknown *out[3] = {(void *)out, (void *)out, (void *)out};

    assert_hr(call(tree.device, CreateAnimation, &out[0]), E_NOTIMPL);
    assert_hr(call(tree.device, CreateMatrixTransform3D, &out[1]), E_NOTIMPL);
    assert_hr(call(tree.device, CreateSurfaceFromHwnd, tree.window, &out[2]), E_NOTIMPL);
    assert_true(!out[0] && !out[1] && !out[2]);
}

static void a_deep_or_far_tree_is_survived(void **state)
{
    IDCompositionVisual *parent = tree.root;

    for (int i = 0; i < 100000; i++) {
        IDCompositionVisual *child;

        assert_ok(call(tree.device, CreateVisual, &child));
        assert_ok(call(parent, AddVisual, child, TRUE, NULL));
        rig_release(parent = child);
    }
    tree_visual(parent, filled_chain(RIG_TEAL), 0, 0);
    tree_visual(tree.root, filled_chain(RIG_RED), 3e38F, -3e38F);
    tree_commit();
    expect_pixel(tree.window, 5, 5, RIG_TEAL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        tree_test(the_last_frame_shows_at_the_commit_and_more_follow),
        tree_test(two_visuals_share_a_window_in_order),
        tree_test(offsets_clips_and_transforms_reach_the_children),
        tree_test(a_quarter_turn_is_clockwise),
        tree_test(premultiplied_alpha_blends_with_what_is_behind),
        tree_test(opacity_multiplies_down_the_tree),
        tree_test(a_clip_rounds_each_corner_by_its_own_radii),
        tree_test(one_chain_shows_in_several_visuals_and_windows),
        tree_test(a_windows_chain_is_accepted_as_content),
        tree_test(a_surface_handle_shows_its_latest_chain),
        tree_test(a_surface_handle_takes_an_unscaled_chain),
        tree_test(a_chain_moves_between_windows_and_outlives_them),
        tree_test(a_composition_chain_has_the_media_interface),
        tree_test(the_later_devices_work_too),
        cmocka_unit_test(the_compositor_clock_ticks),
        tree_test(misuse_is_refused),
        tree_test(what_is_not_built_fails_cleanly),
        tree_test(a_deep_or_far_tree_is_survived),
    };

    return rig_run_tests(tests);
}
