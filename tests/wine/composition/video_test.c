#include <math.h>

#include "outputs/desktop.h"
#include "composition/tree.h"

#define WIDTH 128
#define HEIGHT 64
#define SLICES 4
#define BAR 16
#define STUDIO DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_NOMINAL_RANGE
#define BT709 DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_BT709
#define XVYCC DXGI_MULTIPLANE_OVERLAY_YCbCr_FLAG_xvYCC

static const uint32_t bars[] = {0xbfbfbf, 0xbfbf00, 0x00bfbf, 0x00bf00,
                                0xbf00bf, 0xbf0000, 0x0000bf, 0x202020};

/* Each slice starts one bar further on, and its lower half four further. */
static uint32_t color_at(UINT slice, UINT x, UINT y)
{
    return bars[(x / BAR + slice + (y >= HEIGHT / 2 ? 4 : 0)) % ARRAYSIZE(bars)];
}

/* Y, Cb or Cr by the formulas of BT.601 and BT.709, as a code of that many bits. */
static unsigned encode(uint32_t color, UINT flags, unsigned bits, int channel)
{
    const double kr = flags & BT709 ? 0.2126 : 0.299, kb = flags & BT709 ? 0.0722 : 0.114;
    const double r = (color >> 16) / 255.0, g = (color >> 8 & 0xff) / 255.0, b = (color & 0xff) / 255.0;
    const double y = kr * r + (1 - kr - kb) * g + kb * b;
    const double value[] = {y, (b - y) / (2 - 2 * kb), (r - y) / (2 - 2 * kr)};
    const double step = 1 << (bits - 8);

    if (flags & (STUDIO | XVYCC))
        return lround(step * (channel ? 128 + 224 * value[channel] : 16 + 219 * y));
    return lround((channel ? 128 * step : 0) + (256 * step - 1) * value[channel]);
}

static void fill_slice(IDXGIResource *buffers, DXGI_FORMAT format, UINT slice, UINT flags)
{
    static union {
        uint8_t bytes[2 * WIDTH * HEIGHT];
        uint16_t words[2 * WIDTH * HEIGHT];
    } data;

    for (UINT at = 0; at < WIDTH * HEIGHT; at++) {
        const UINT x = at % WIDTH, y = at / WIDTH;
        const UINT places[2][2] = {{at, (HEIGHT + y / 2) * WIDTH + x}, {2 * at, 2 * at + 1}};

        for (int chroma = 0; chroma < 2; chroma++) {
            const int channel = chroma ? 1 + (int)x % 2 : 0;
            const UINT place = places[format == DXGI_FORMAT_YUY2][chroma];

            if (format == DXGI_FORMAT_P010)
                data.words[place] = encode(color_at(slice, x, y), flags, 10, channel) << 6;
            else
                data.bytes[place] = encode(color_at(slice, x, y), flags, 8, channel);
        }
    }
    ID3D11DeviceContext_UpdateSubresource(tree.rig->device->context,
                                          tree_keep(rig_query(buffers, ID3D11Resource)), slice, NULL, &data,
                                          format == DXGI_FORMAT_NV12 ? WIDTH : 2 * WIDTH, 0);
}

/* Skips the test where there is no such texture: Mesa 22's lavapipe has no YUV, and DXVK 2 no P010. */
static IDXGIResource *make_buffers(DXGI_FORMAT format, UINT bind)
{
    const D3D11_TEXTURE2D_DESC desc = {WIDTH, HEIGHT, 1, SLICES, format, {1, 0}, D3D11_USAGE_DEFAULT,
                                       bind,  0,      0};
    ID3D11Texture2D *texture;

    skip_unless(SUCCEEDED(ID3D11Device_CreateTexture2D(tree.rig->device->d3d11, &desc, NULL, &texture)),
                format == DXGI_FORMAT_P010 ? "P010 textures in Direct3D 11" : "YUV textures in Direct3D 11");
    return tree_keep(rig_query(tree_keep(texture), IDXGIResource));
}

static HRESULT create(void *device, HANDLE surface, DXGI_DECODE_SWAP_CHAIN_DESC *desc, void *buffers,
                      void *output, IDXGIDecodeSwapChain **out)
{
    return call(tree.media, CreateDecodeSwapChainForCompositionSurfaceHandle, device, surface, desc, buffers,
                output, out);
}

/* With the flag that Chromium passes. */
static IDXGIDecodeSwapChain *make_chain(IDXGIResource *buffers, HANDLE surface, void *output)
{
    DXGI_DECODE_SWAP_CHAIN_DESC desc = {DXGI_SWAP_CHAIN_FLAG_FULLSCREEN_VIDEO};
    IDXGIDecodeSwapChain *chain;

    assert_ok(create(tree.rig->device->object, surface, &desc, buffers, output, &chain));
    return tree_keep(chain);
}

/* Every slice of NV12 is filled. Nothing is committed. */
static IDXGIDecodeSwapChain *make_player(IDCompositionVisual *visual, void *output)
{
    IDXGIResource *buffers = make_buffers(DXGI_FORMAT_NV12, D3D11_BIND_DECODER);

    for (UINT slice = 0; slice < SLICES; slice++)
        fill_slice(buffers, DXGI_FORMAT_NV12, slice, STUDIO | BT709);
    IDXGIDecodeSwapChain *chain = make_chain(buffers, tree_surface(visual), output);
    assert_ok(call(chain, SetColorSpace, STUDIO | BT709));
    return chain;
}

static void expect_bars(UINT slice)
{
    for (int x = BAR / 2; x < WIDTH; x += BAR) {
        expect_pixel(tree.window, x, 0, color_at(slice, x, 0));
        expect_pixel(tree.window, x, HEIGHT - 1, color_at(slice, x, HEIGHT - 1));
    }
}

static void each_slice_is_shown(void **state)
{
    IDXGIDecodeSwapChain *chain = make_player(tree.root, NULL);
    IDXGISwapChainMedia *media = tree_keep(rig_query(chain, IDXGISwapChainMedia));
    DXGI_FRAME_STATISTICS_MEDIA statistics;

    tree_commit();
    for (UINT slice = SLICES; slice--;) {
        assert_ok(call(chain, PresentBuffer, slice, slice % 2, DXGI_PRESENT_USE_DURATION));
        expect_bars(slice);
    }
    assert_ok(call(chain, PresentBuffer, 1, 0, DXGI_PRESENT_TEST));
    expect_soon(call(media, GetFrameStatisticsMedia, &statistics) == S_OK &&
                statistics.PresentCount == SLICES);
    assert_int_equal(statistics.CompositionMode, DXGI_FRAME_PRESENTATION_MODE_COMPOSED);
    expect_bars(0);
}

static void check_color_spaces(DXGI_FORMAT format)
{
    static const UINT spaces[] = {0, STUDIO, BT709, STUDIO | BT709, XVYCC | BT709};
    /* DXVK gives a YUY2 image a layout for sampling, which is invalid unless it can be sampled. */
    IDXGIResource *buffers = make_buffers(
        format, D3D11_BIND_DECODER | (format == DXGI_FORMAT_YUY2 ? D3D11_BIND_SHADER_RESOURCE : 0));

    IDXGIDecodeSwapChain *chain = make_chain(buffers, tree_surface(tree.root), NULL);
    tree_commit();
    for (UINT i = 0; i < ARRAYSIZE(spaces); i++) {
        rig_context("colour flags %u", spaces[i]);
        fill_slice(buffers, format, i % SLICES, spaces[i]);
        assert_ok(call(chain, SetColorSpace, spaces[i]));
        assert_int_equal(call(chain, GetColorSpace), spaces[i]);
        assert_ok(call(chain, PresentBuffer, i % SLICES, 0, 0));
        expect_bars(i % SLICES);
    }
}

static void nv12_bars_are_right_in_each_color_space(void **state)
{
    check_color_spaces(DXGI_FORMAT_NV12);
}

static void yuy2_bars_are_right_in_each_color_space(void **state)
{
    check_color_spaces(DXGI_FORMAT_YUY2);
}

static void p010_bars_are_right_in_each_color_space(void **state)
{
    check_color_spaces(DXGI_FORMAT_P010);
}

static void the_source_is_cropped_and_placed(void **state)
{
    IDXGIDecodeSwapChain *chain = make_player(tree_visual(tree.root, NULL, 10, 20), NULL);
    const RECT source = {BAR, HEIGHT / 2, 3 * BAR, HEIGHT}, target = {20, 10, 120, 60};
    UINT width, height;
    RECT rect;

    assert_ok(call(chain, SetSourceRect, &source));
    assert_ok(call(chain, SetTargetRect, &target));
    assert_ok(call(chain, SetDestSize, 140, 80));
    tree_commit();
    assert_ok(call(chain, PresentBuffer, 0, 0, 0));
    expect_pixel(tree.window, 40, 40, bars[5]);
    expect_pixel(tree.window, 120, 79, bars[6]);
    expect_pixel(tree.window, 29, 50, RIG_BLACK);
    expect_pixel(tree.window, 130, 50, RIG_BLACK);
    expect_pixel(tree.window, 50, 29, RIG_BLACK);
    expect_pixel(tree.window, 50, 80, RIG_BLACK);
    /* Nothing of what was cropped bleeds in. */
    expect_pixel(tree.window, 30, 30, bars[5]);
    expect_pixel(tree.window, 129, 30, bars[6]);

    assert_ok(call(chain, SetDestSize, 60, 80)); /* cuts the target short */
    assert_ok(call(chain, PresentBuffer, 1, 0, 0));
    expect_pixel(tree.window, 60, 40, bars[6]);
    expect_pixel(tree.window, 70, 40, RIG_BLACK);

    assert_ok(call(chain, GetSourceRect, &rect));
    assert_true(EqualRect(&rect, &source));
    assert_ok(call(chain, GetTargetRect, &rect));
    assert_true(EqualRect(&rect, &target));
    assert_ok(call(chain, GetDestSize, &width, &height));
    assert_true(width == 60 && height == 80);
}

static void a_frame_from_before_the_commit_is_shown(void **state)
{
    IDXGIDecodeSwapChain *chain = make_player(tree.root, NULL);

    assert_ok(call(chain, PresentBuffer, 2, 0, 0));
    tree_commit();
    expect_bars(2);
}

static void a_restricted_frame_is_black_on_another_output(void **state)
{
    for (UINT output = 0; output < 2; output++) {
        IDXGIDecodeSwapChain *chain =
            make_player(tree.root, tree_keep(desktop_output(tree.rig->device, output)));

        tree_commit();
        assert_ok(call(chain, PresentBuffer, 1, 0, 0));
        expect_bars(1);
        assert_ok(call(chain, PresentBuffer, 0, 0, DXGI_PRESENT_RESTRICT_TO_OUTPUT));
        expect_pixel(tree.window, 8, 8, output ? RIG_BLACK : bars[0]);
    }
}

static void bad_requests_are_refused(void **state)
{
    IUnknown *device = tree.rig->device->object;
    IDXGIResource *buffers = make_buffers(DXGI_FORMAT_NV12, D3D11_BIND_DECODER);
    HANDLE surface = tree_surface(tree.root);
    DXGI_DECODE_SWAP_CHAIN_DESC desc = {0}, wild = {~0U};
    const struct {
        void *device;
        HANDLE surface;
        DXGI_DECODE_SWAP_CHAIN_DESC *desc;
        void *buffers, *output;
    } rows[] = {
        {NULL, surface, &desc, buffers, NULL},
        {tree.media, surface, &desc, buffers, NULL},
        {device, NULL, &desc, buffers, NULL},
        {device, GetCurrentThread(), &desc, buffers, NULL},
        {device, surface, NULL, buffers, NULL},
        {device, surface, &wild, buffers, NULL},
        {device, surface, &desc, NULL, NULL},
        {device, surface, &desc, device, NULL},
        {device, surface, &desc, make_buffers(DXGI_FORMAT_NV12, D3D11_BIND_SHADER_RESOURCE), NULL},
        {device, surface, &desc, buffers, device},
    };
    const ULONG references = rig_refs(buffers);

    assert_hr(create(device, surface, &desc, buffers, NULL, NULL), DXGI_ERROR_INVALID_CALL);
    for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
        IDXGIDecodeSwapChain *chain = (void *)device;

        rig_context("row %u", (unsigned)i);
        assert_hr(
            create(rows[i].device, rows[i].surface, rows[i].desc, rows[i].buffers, rows[i].output, &chain),
            DXGI_ERROR_INVALID_CALL);
        assert_null(chain);
    }
    assert_refs(buffers, references);
}

static void an_rgb_texture_is_refused(void **state)
{
    IDXGIResource *buffers = make_buffers(DXGI_FORMAT_B8G8R8A8_UNORM, D3D11_BIND_SHADER_RESOURCE);
    IDXGIDecodeSwapChain *chain;

    assert_hr(create(tree.rig->device->object, tree_surface(tree.root), &(DXGI_DECODE_SWAP_CHAIN_DESC){0},
                     buffers, NULL, &chain),
              DXGI_ERROR_INVALID_CALL);
}

static void bad_calls_change_nothing(void **state)
{
    IDXGIDecodeSwapChain *chain = make_player(tree.root, NULL);
    const RECT wild = {INT32_MIN, INT32_MIN, INT32_MAX, INT32_MAX};
    UINT size;
    const HRESULT results[] = {
        call(chain, PresentBuffer, SLICES, 0, 0),
        call(chain, PresentBuffer, 0, 5, 0),
        call(chain, PresentBuffer, 0, 0, ~0U),
        call(chain, PresentBuffer, 0, 0, DXGI_PRESENT_RESTRICT_TO_OUTPUT),
        call(chain, SetSourceRect, NULL),
        call(chain, SetSourceRect, &wild),
        call(chain, SetSourceRect, &(RECT){0, 0, WIDTH + 1, HEIGHT}),
        call(chain, SetTargetRect, NULL),
        call(chain, SetTargetRect, &wild),
        call(chain, SetTargetRect, &(RECT){9, 9, 5, 20}),
        call(chain, SetDestSize, 0, 1),
        call(chain, SetDestSize, ~0U, ~0U),
        call(chain, GetSourceRect, NULL),
        call(chain, GetTargetRect, NULL),
        call(chain, GetDestSize, &size, NULL),
        call(chain, SetColorSpace, 0x7fffffff),
    };

    for (size_t i = 0; i < ARRAYSIZE(results); i++) {
        rig_context("call %u", (unsigned)i);
        assert_hr(results[i], DXGI_ERROR_INVALID_CALL);
    }
    tree_commit();
    assert_ok(call(chain, PresentBuffer, 0, 0, 0));
    expect_bars(0);
}

static void the_example_plays_moving_bars(void **state)
{
    WCHAR command[] = L"vkdxgi-bars.exe 100";
    PROCESS_INFORMATION process;
    HWND window;
    DWORD code;

    make_buffers(DXGI_FORMAT_NV12, D3D11_BIND_DECODER);
    rig_window_destroy(tree.window);
    assert_true(CreateProcessW(NULL, command, NULL, NULL, FALSE, 0, NULL, NULL,
                               &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)}, &process));
    expect_soon((window = FindWindowW(L"bars", NULL)));
    expect_pixel(window, 100, 100, 0x00bfbf);
    expect_pixel(window, 100, 100, 0x00bf00);
    PostMessageW(window, WM_CLOSE, 0, 0);
    expect_soon(GetExitCodeProcess(process.hProcess, &code) && code != STILL_ACTIVE);
    assert_int_equal(code, 0);
    CloseHandle(process.hThread);
    CloseHandle(process.hProcess);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        tree_test(each_slice_is_shown),
        tree_test(nv12_bars_are_right_in_each_color_space),
        tree_test(yuy2_bars_are_right_in_each_color_space),
        tree_test(p010_bars_are_right_in_each_color_space),
        tree_test(the_source_is_cropped_and_placed),
        tree_test(a_frame_from_before_the_commit_is_shown),
        tree_test(a_restricted_frame_is_black_on_another_output),
        tree_test(bad_requests_are_refused),
        tree_test(an_rgb_texture_is_refused),
        tree_test(bad_calls_change_nothing),
        tree_test(the_example_plays_moving_bars),
    };

    return rig_run_tests(tests);
}
