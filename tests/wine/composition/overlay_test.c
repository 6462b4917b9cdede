/* Composed content with alpha, in a window without a redirection bitmap. The tests' X server has no
 * compositor, so it shows what is behind a window only where alpha is zero. */
#include "tree.h"

#define SIZE_OF_OVERLAY 100

static HWND overlay;

static IDXGISwapChain1 *make_overlay(DWORD ex_style, DXGI_ALPHA_MODE alpha)
{
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(tree.rig->device, (DXGI_SWAP_CHAIN_DESC1){.Width = SIZE_OF_OVERLAY - 20,
                                                           .Height = SIZE_OF_OVERLAY,
                                                           .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL,
                                                           .AlphaMode = alpha});
    IDCompositionTarget *target;
    IDCompositionVisual *visual;
    IDXGISwapChain1 *chain;
    WCHAR class[64];
    RECT behind;

    GetClassNameW(tree.window, class, ARRAYSIZE(class));
    GetWindowRect(tree.window, &behind);
    overlay = CreateWindowExW(ex_style | WS_EX_TOPMOST, class, NULL, WS_POPUP | WS_VISIBLE, behind.left,
                              behind.top, SIZE_OF_OVERLAY, SIZE_OF_OVERLAY, NULL, NULL, NULL, NULL);
    if (ex_style & WS_EX_LAYERED)
        assert_true(SetLayeredWindowAttributes(overlay, 0, 255, LWA_ALPHA));
    assert_ok(call(tree.rig->device->factory, CreateSwapChainForComposition, tree.rig->device->object, &desc,
                   NULL, &chain));
    tree_keep(chain);
    assert_ok(call(tree.device, CreateTargetForHwnd, overlay, TRUE, &target));
    tree_keep(target);
    assert_ok(call(tree.device, CreateVisual, &visual));
    assert_ok(call(visual, SetContent, (IUnknown *)chain));
    assert_ok(call(target, SetRoot, tree_keep(visual)));
    tree_commit();
    return chain;
}

static void show_box(IDXGISwapChain1 *chain, RECT box, uint32_t color)
{
    rig_fill_values(tree.rig->device, chain, NULL, (DXGI_RGBA){0});
    rig_fill_rect(tree.rig->device, chain, box, color);
    assert_ok(call(chain, Present, 0, 0));
}

/* The fixture's window, behind the overlay, keeps this frame. */
static uint32_t fill_behind(void)
{
    const uint32_t color = rig_new_color();

    tree.rig->chain = rig_chain(tree.rig->device, tree.window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    rig_show(tree.rig->device, tree.rig->chain, color);
    expect_window(tree.window, color);
    return color;
}

static void check_overlay(DWORD ex_style)
{
    const uint32_t behind = fill_behind();
    IDXGISwapChain1 *chain = make_overlay(ex_style, DXGI_ALPHA_MODE_PREMULTIPLIED);

    show_box(chain, (RECT){10, 10, 30, 30}, RIG_RED);
    expect_pixel(overlay, 30, 30, behind);
    expect_pixel(overlay, 29, 29, RIG_RED);
    expect_pixel(overlay, SIZE_OF_OVERLAY - 1, 50, behind); /* beside the chain */

    show_box(chain, (RECT){40, 40, 60, 60}, RIG_GREEN);
    expect_pixel(overlay, 40, 40, RIG_GREEN);
    expect_pixel(overlay, 29, 29, behind);

    ShowWindow(overlay, SW_HIDE);
    expect_pixel(overlay, 40, 40, behind);
    ShowWindow(overlay, SW_SHOW);
    expect_pixel(overlay, 40, 40, RIG_GREEN);
}

static void what_is_behind_an_overlay_shows_through(void **state)
{
    check_overlay(WS_EX_NOREDIRECTIONBITMAP);
}

static void so_it_does_where_clicks_pass_through(void **state)
{
    check_overlay(WS_EX_NOREDIRECTIONBITMAP | WS_EX_LAYERED | WS_EX_TRANSPARENT);
}

static void without_alpha_the_window_is_left_alone(void **state)
{
    fill_behind();
    show_box(make_overlay(WS_EX_NOREDIRECTIONBITMAP, DXGI_ALPHA_MODE_IGNORE), (RECT){10, 10, 30, 30},
             RIG_RED);
    expect_pixel(overlay, 29, 29, RIG_RED);
    expect_pixel(overlay, 30, 30, RIG_BLACK);
    assert_false(GetWindowLongW(overlay, GWL_EXSTYLE) & WS_EX_LAYERED);

    /* A composed frame is kept too. */
    ShowWindow(overlay, SW_HIDE);
    expect_soon(!rig_colors_match(rig_read_pixel(overlay, 29, 29), RIG_RED, 2));
    ShowWindow(overlay, SW_SHOW);
    expect_pixel(overlay, 29, 29, RIG_RED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        tree_test(what_is_behind_an_overlay_shows_through),
        tree_test(so_it_does_where_clicks_pass_through),
        tree_test(without_alpha_the_window_is_left_alone),
    };

    return rig_run_tests(tests);
}
