/* DirectComposition's drawing surfaces. */
#include "composition/tree.h"

#include <d2d1_1.h>

#include "standin/control.h"

#define BGRA DXGI_FORMAT_B8G8R8A8_UNORM
#define FAR_AWAY (512 * 1024) /* where Firefox draws in its virtual surfaces */

static IDCompositionSurface *make_surface(UINT width, UINT height, DXGI_FORMAT format, DXGI_ALPHA_MODE alpha)
{
    IDCompositionSurface *surface;

    assert_ok(call(tree.device, CreateSurface, width, height, format, alpha, &surface));
    return tree_keep(surface);
}

static IDCompositionSurface *make_virtual(UINT width, UINT height)
{
    IDCompositionSurface *surface;

    assert_ok(call(tree.device, CreateVirtualSurface, width, height, BGRA, DXGI_ALPHA_MODE_IGNORE, &surface));
    return tree_keep(surface);
}

static void clear(ID3D11Texture2D *texture, const RECT *rect, DXGI_RGBA color)
{
    ID3D11DeviceContext1 *context = rig_query(tree.rig->device->context, ID3D11DeviceContext1);
    ID3D11RenderTargetView *view;

    assert_ok(call(tree.rig->device->d3d11, CreateRenderTargetView, (ID3D11Resource *)texture, NULL, &view));
    call(context, ClearView, (ID3D11View *)view, (float[]){color.r, color.g, color.b, color.a}, rect,
         rect != NULL);
    rig_release(view);
    rig_release(context);
}

/* Fills the update rectangle, and spoils the rest of the texture, which must never show. */
static void begin_fill(IDCompositionSurface *surface, RECT rect, DXGI_RGBA color)
{
    ID3D11Texture2D *texture;
    POINT offset;

    assert_ok(call(surface, BeginDraw, &rect, &IID_ID3D11Texture2D, (void **)&texture, &offset));
    OffsetRect(&rect, offset.x - rect.left, offset.y - rect.top);
    clear(texture, NULL, (DXGI_RGBA){1, 0, 1, 1});
    clear(texture, &rect, color);
    rig_release(texture);
}

static DXGI_RGBA values_of(uint32_t color)
{
    return (DXGI_RGBA){(float)(color >> 16) / 255, (float)(color >> 8 & 255) / 255,
                       (float)(color & 255) / 255, 1};
}

static void fill(IDCompositionSurface *surface, RECT rect, uint32_t color)
{
    begin_fill(surface, rect, values_of(color));
    assert_ok(call(surface, EndDraw));
}

/* One pixel stretched over the window, as Chromium makes a background. */
static IDCompositionSurface *add_background(uint32_t color)
{
    IDCompositionSurface *surface = make_surface(1, 1, BGRA, DXGI_ALPHA_MODE_IGNORE);
    IDCompositionVisual *visual = tree_visual(tree.root, surface, 0, 0);

    fill(surface, (RECT){0, 0, 1, 1}, color);
    assert_ok(call(visual, SetTransform, &(DXGI_MATRIX_3X2_F){RIG_WIDTH, 0, 0, RIG_HEIGHT, 0, 0}));
    return surface;
}

static void updates_show_at_the_commit_and_add_up(void **state)
{
    IDCompositionSurface *background = add_background(RIG_BLUE);
    IDCompositionSurface *surface = make_surface(60, 40, DXGI_FORMAT_R8G8B8A8_UNORM, DXGI_ALPHA_MODE_IGNORE);

    tree_visual(tree.root, surface, 10, 20);
    fill(surface, (RECT){0, 0, 60, 40}, RIG_ORANGE);
    tree_commit();
    expect_box((RECT){10, 20, 70, 60}, RIG_ORANGE, RIG_BLUE);

    fill(surface, (RECT){5, 5, 15, 15}, RIG_TEAL);
    begin_fill(surface, (RECT){30, 10, 50, 30}, values_of(RIG_RED));
    assert_ok(call(surface, SuspendDraw));
    fill(background, (RECT){0, 0, 1, 1}, RIG_GREEN);
    tree_commit();
    expect_box((RECT){10, 20, 70, 60}, RIG_ORANGE, RIG_GREEN);
    expect_box((RECT){15, 25, 25, 35}, RIG_TEAL, RIG_ORANGE);
    expect_pixel(tree.window, 50, 40, RIG_ORANGE);

    assert_ok(call(surface, ResumeDraw));
    assert_ok(call(surface, EndDraw));
    for (int i = 0; i < 4; i++) { /* more commits than the chain has images */
        fill(surface, (RECT){58, 0, 60, 2}, RIG_WHITE);
        tree_commit();
    }
    expect_box((RECT){40, 30, 60, 50}, RIG_RED, RIG_ORANGE);
    expect_box((RECT){15, 25, 25, 35}, RIG_TEAL, RIG_ORANGE);
}

static void a_commit_to_a_hidden_window_shows_with_the_window(void **state)
{
    ShowWindow(tree.window, SW_HIDE);
    add_background(RIG_TEAL);
    tree_commit();
    ShowWindow(tree.window, SW_SHOWNA);
    expect_window(tree.window, RIG_TEAL);
    rig_window_resize(tree.window, RIG_WIDTH + 40, RIG_HEIGHT);
    expect_pixel(tree.window, RIG_WIDTH + 20, 5, RIG_BLACK);
    expect_pixel(tree.window, RIG_WIDTH - 1, 5, RIG_TEAL);
}

static void alpha_and_linear_values_are_honoured(void **state)
{
    IDCompositionSurface *glass = make_surface(20, 20, BGRA, DXGI_ALPHA_MODE_PREMULTIPLIED);
    IDCompositionSurface *linear =
        make_surface(20, 20, DXGI_FORMAT_R16G16B16A16_FLOAT, DXGI_ALPHA_MODE_IGNORE);

    add_background(RIG_BLUE);
    tree_visual(tree.root, glass, 0, 0);
    tree_visual(tree.root, glass, 10, 0);
    tree_visual(tree.root, linear, 40, 0);
    begin_fill(glass, (RECT){0, 0, 20, 20}, (DXGI_RGBA){0.5F, 0, 0, 0.5F});
    assert_ok(call(glass, EndDraw));
    begin_fill(linear, (RECT){0, 0, 20, 20}, (DXGI_RGBA){0.5F, 0, 1, 0});
    assert_ok(call(linear, EndDraw));
    tree_commit();
    expect_pixel(tree.window, 5, 5, 0x80007f);
    expect_pixel(tree.window, 15, 5, 0xc0003f);
    expect_pixel(tree.window, 45, 5, 0xbc00ff);
}

static void a_virtual_surface_shows_only_what_is_drawn_and_kept(void **state)
{
    IDCompositionSurface *surface = make_virtual(2 * FAR_AWAY, 2 * FAR_AWAY);

    add_background(RIG_BLUE);
    tree_visual(tree.root, surface, 30 - FAR_AWAY, 40 - FAR_AWAY);
    fill(surface, (RECT){FAR_AWAY - 20, FAR_AWAY + 5, FAR_AWAY + 20, FAR_AWAY + 30},
         RIG_ORANGE); /* two tiles */
    fill(surface, (RECT){0, 0, 8, 8}, RIG_RED);
    tree_commit();
    expect_box((RECT){10, 45, 50, 70}, RIG_ORANGE, RIG_BLUE);

    fill(surface, (RECT){FAR_AWAY + 60, FAR_AWAY + 50, FAR_AWAY + 300, FAR_AWAY + 60},
         RIG_TEAL); /* one grows */
    assert_ok(call(surface, Resize, FAR_AWAY + 100, 2 * FAR_AWAY));
    tree_commit();
    expect_box((RECT){90, 90, 130, 100}, RIG_TEAL, RIG_BLUE);
    expect_box((RECT){10, 45, 50, 70}, RIG_ORANGE, RIG_BLUE);

    assert_ok(call(surface, Trim, &(RECT){FAR_AWAY + 5, 0, FAR_AWAY + 70, FAR_AWAY + 55}, 1));
    tree_commit();
    expect_box((RECT){35, 45, 50, 70}, RIG_ORANGE, RIG_BLUE);
    expect_box((RECT){90, 90, 100, 95}, RIG_TEAL, RIG_BLUE);
    assert_ok(call(surface, Trim, NULL, 0));
    tree_commit();
    expect_pixel(tree.window, 40, 50, RIG_BLUE);
}

static void scrolling_moves_pixels_within_the_clip(void **state)
{
    IDCompositionSurface *surface = make_surface(100, 100, BGRA, DXGI_ALPHA_MODE_IGNORE);

    tree_visual(tree.root, surface, 0, 0);
    fill(surface, (RECT){0, 0, 100, 100}, RIG_TEAL);
    fill(surface, (RECT){20, 20, 60, 40}, RIG_RED);
    assert_ok(call(surface, Scroll, NULL, NULL, 5, 10));
    tree_commit();
    expect_box((RECT){25, 30, 65, 50}, RIG_RED, RIG_TEAL);
    assert_ok(call(surface, Scroll, &(RECT){25, 30, 65, 50}, &(RECT){0, 0, 40, 100}, 0, 40));
    assert_ok(call(surface, Scroll, NULL, NULL, INT_MAX, INT_MIN));
    tree_commit();
    expect_box((RECT){25, 70, 40, 90}, RIG_RED, RIG_TEAL);
}

static void the_interpolation_mode_is_inherited(void **state)
{
    IDCompositionSurface *surface = make_surface(2, 1, BGRA, DXGI_ALPHA_MODE_IGNORE);
    IDCompositionVisual *visual = tree_visual(tree.root, surface, 0, 0);

    fill(surface, (RECT){0, 0, 2, 1}, RIG_RED);
    fill(surface, (RECT){1, 0, 2, 1}, RIG_BLUE);
    assert_ok(call(visual, SetTransform, &(DXGI_MATRIX_3X2_F){64, 0, 0, 64, 0, 0}));
    assert_ok(call(tree.root, SetBitmapInterpolationMode, 0)); /* nearest */
    tree_commit();
    expect_pixel(tree.window, 61, 5, RIG_RED);
    expect_pixel(tree.window, 66, 5, RIG_BLUE);
    assert_ok(call(visual, SetBitmapInterpolationMode, 1)); /* linear */
    tree_commit();
    expect_pixel_near(tree.window, 64, 5, 0x7e0081, 4);
}

static void a_factory_draws_with_direct2d(void **state)
{
    static const IID factory_iid = {
        0xbb12d362, 0xdaee, 0x4b9a, {0xaa, 0x1d, 0x14, 0xba, 0x40, 0x1c, 0xfa, 0x1f}};
    static const IID context_iid = {
        0xe8f7fe7a, 0x191c, 0x466d, {0xad, 0x95, 0x97, 0x56, 0x78, 0xbd, 0xa9, 0x98}};
    IDCompositionDesktopDevice *desktop = tree_keep(rig_query(tree.device, IDCompositionDesktopDevice));
    IDXGIDevice *dxgi = tree_keep(rig_query(tree.rig->device->object, IDXGIDevice));
    IDCompositionSurfaceFactory *factory;
    IDCompositionSurface *surface;
    ID2D1Factory1 *direct2d;
    ID2D1RenderTarget *context;
    ID2D1Device *device;
    POINT offset;

    assert_ok(D2D1CreateFactory(D2D1_FACTORY_TYPE_SINGLE_THREADED, &factory_iid, NULL, (void **)&direct2d));
    tree_keep(direct2d);
    assert_ok(call(direct2d, CreateDevice, dxgi, &device));
    assert_ok(call(desktop, CreateSurfaceFactory, tree_keep(device), &factory));
    tree_keep(factory);
    assert_ok(call(factory, CreateSurface, 30, 20, BGRA, DXGI_ALPHA_MODE_PREMULTIPLIED, &surface));
    tree_visual(tree.root, tree_keep(surface), 10, 10);
    assert_ok(call(surface, BeginDraw, NULL, &context_iid, (void **)&context, &offset));
    call(context, Clear, &(D2D1_COLOR_F){0, 1, 0, 1});
    rig_release(context);
    assert_ok(call(surface, EndDraw));
    tree_commit();
    expect_pixel(tree.window, 10, 10, RIG_GREEN);
    expect_pixel(tree.window, 39, 29, RIG_GREEN);
}

static void calls_out_of_order_are_refused(void **state)
{
    IDCompositionSurface *first = make_virtual(8, 8);
    IDCompositionSurface *second = make_virtual(8, 8);
    const RECT whole = {0, 0, 8, 8};
    void *out = &out;
    POINT offset;

    assert_hr(call(first, EndDraw), DCOMPOSITION_ERROR_SURFACE_NOT_BEING_RENDERED);
    assert_hr(call(first, SuspendDraw), DCOMPOSITION_ERROR_SURFACE_NOT_BEING_RENDERED);
    assert_hr(call(first, ResumeDraw), DCOMPOSITION_ERROR_SURFACE_NOT_BEING_RENDERED);
    begin_fill(first, whole, values_of(RIG_RED));
    assert_hr(call(second, BeginDraw, NULL, &IID_IDXGISurface, &out, &offset),
              DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED);
    assert_null(out);
    assert_hr(call(first, ResumeDraw), DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED);
    assert_hr(call(first, Scroll, NULL, NULL, 1, 1), DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED);
    assert_ok(call(first, SuspendDraw));
    assert_hr(call(first, SuspendDraw), DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED);
    begin_fill(second, whole, values_of(RIG_RED)); /* and released with its update open */
    assert_hr(call(first, ResumeDraw), DCOMPOSITION_ERROR_SURFACE_BEING_RENDERED);
    assert_ok(call(first, EndDraw));
}

static void bad_arguments_are_refused(void **state)
{
    IDCompositionDesktopDevice *desktop = tree_keep(rig_query(tree.device, IDCompositionDesktopDevice));
    IDCompositionSurface *surface = make_surface(8, 8, BGRA, DXGI_ALPHA_MODE_IGNORE);
    IDCompositionSurface *huge = make_virtual(1 << 24, 1 << 24);
    IDCompositionSurface *none = surface;
    IDCompositionSurfaceFactory *factory;
    IDCompositionDevice *bare;
    POINT offset;
    void *out;
    const HRESULT results[] = {
        call(tree.device, CreateSurface, 0, 8, BGRA, DXGI_ALPHA_MODE_IGNORE, &none),
        call(tree.device, CreateSurface, 8, 20000, BGRA, DXGI_ALPHA_MODE_IGNORE, &none),
        call(tree.device, CreateSurface, 8, 8, DXGI_FORMAT_R8_UNORM, DXGI_ALPHA_MODE_IGNORE, &none),
        call(tree.device, CreateSurface, 8, 8, BGRA, DXGI_ALPHA_MODE_STRAIGHT, &none),
        call(tree.device, CreateSurface, 8, 8, BGRA, DXGI_ALPHA_MODE_IGNORE, NULL),
        call(tree.device, CreateVirtualSurface, ~0U, 8, BGRA, DXGI_ALPHA_MODE_IGNORE, &none),
        call(desktop, CreateSurfaceFactory, NULL, &factory),
        call(surface, BeginDraw, &(RECT){0, 0, 4, 4}, &IID_IDXGISurface, &out,
             &offset), /* not whole at first */
        call(surface, BeginDraw, &(RECT){0, 0, 9, 8}, &IID_IDXGISurface, &out, &offset),
        call(surface, BeginDraw, NULL, &IID_IDXGIDevice, &out, &offset),
        call(surface, BeginDraw, NULL, &IID_IDXGISurface, &out, NULL),
        call(surface, Scroll, &(RECT){-1, 0, 4, 4}, NULL, 1, 1),
        call(huge, BeginDraw, NULL, &IID_IDXGISurface, &out, &offset),
        call(huge, Resize, 8, ~0U),
        call(huge, Trim, NULL, 1),
    };

    for (size_t i = 0; i < ARRAYSIZE(results); i++) {
        rig_context("call %u", (unsigned)i);
        assert_hr(results[i], E_INVALIDARG);
    }
    assert_null(none);
    fill(surface, (RECT){0, 0, 8, 8}, RIG_RED);
    assert_hr(call(surface, QueryInterface, &IID_IDCompositionVirtualSurface, &out), E_NOINTERFACE);
    assert_hr(call(desktop, CreateSurfaceFactory, (IUnknown *)surface, &factory), E_NOINTERFACE);
    assert_ok(DCompositionCreateDevice(NULL, &IID_IDCompositionDevice, (void **)&bare));
    assert_hr(call(bare, CreateSurface, 8, 8, BGRA, DXGI_ALPHA_MODE_IGNORE, &none), E_UNEXPECTED);
    assert_released(bare);
}

static void a_released_surface_gives_the_device_back(void **state)
{
    IUnknown *device = tree.rig->device->object;
    IDCompositionSurface *surface;

    add_background(RIG_BLUE);
    tree_commit();
    const ULONG references = rig_refs(device);
    assert_ok(call(tree.device, CreateSurface, 1, 1, BGRA, DXGI_ALPHA_MODE_IGNORE, &surface));
    IDCompositionVisual *visual = tree_visual(tree.root, surface, 5, 5);
    fill(surface, (RECT){0, 0, 1, 1}, RIG_RED);
    rig_release(surface);
    tree_commit();
    expect_pixel(tree.window, 5, 5, RIG_RED);
    assert_ok(call(visual, SetContent, NULL));
    tree_commit();
    expect_pixel(tree.window, 5, 5, RIG_BLUE);
    assert_refs(device, references);
}

static HRESULT draw_scroll_and_commit(IDCompositionSurface *surface)
{
    IUnknown *texture;
    POINT offset;
    HRESULT hr = call(surface, BeginDraw, NULL, &IID_ID3D11Texture2D, (void **)&texture, &offset);

    if (FAILED(hr))
        return hr;
    rig_release(texture);
    hr = call(surface, EndDraw);
    if (SUCCEEDED(hr))
        hr = call(surface, Scroll, NULL, NULL, 1, 1);
    return FAILED(hr) ? hr : call(tree.device, Commit);
}

static void each_allocation_may_fail(void **state)
{
    IDCompositionSurface *background = add_background(RIG_BLUE);
    IDCompositionVisual *visual = tree_visual(tree.root, NULL, 0, 0);
    LONG live = 0;

    tree_commit();
    struct heap_watch *heap = heap_attach(GetModuleHandleW(L"dcomp.dll"));
    for (LONG failing = 0, left = 0; left <= 0; failing++) { /* The first round has no failure. */
        IDCompositionSurface *surface;

        rig_context("allocation %ld", failing);
        heap->fail_in = failing;
        HRESULT hr = call(tree.device, CreateVirtualSurface, 8, 8, BGRA, DXGI_ALPHA_MODE_IGNORE, &surface);
        assert_ok(call(visual, SetContent, (IUnknown *)surface));
        if (SUCCEEDED(hr))
            hr = draw_scroll_and_commit(surface);
        left = InterlockedExchange(&heap->fail_in, 0);
        assert_hr(hr, failing && left <= 0 ? E_OUTOFMEMORY : S_OK);

        assert_ok(call(visual, SetContent, NULL));
        rig_release(surface);
        tree_commit();
        live = failing ? live : heap->live;
        assert_int_equal(heap->live, live);
    }
    fill(background, (RECT){0, 0, 1, 1}, RIG_ORANGE);
    tree_commit();
    expect_window(tree.window, RIG_ORANGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        tree_test(updates_show_at_the_commit_and_add_up),
        tree_test(a_commit_to_a_hidden_window_shows_with_the_window),
        tree_test(alpha_and_linear_values_are_honoured),
        tree_test(a_virtual_surface_shows_only_what_is_drawn_and_kept),
        tree_test(scrolling_moves_pixels_within_the_clip),
        tree_test(the_interpolation_mode_is_inherited),
        tree_test(a_factory_draws_with_direct2d),
        tree_test(calls_out_of_order_are_refused),
        tree_test(bad_arguments_are_refused),
        tree_test(a_released_surface_gives_the_device_back),
        tree_test(each_allocation_may_fail),
    };

    return rig_run_tests(tests);
}
