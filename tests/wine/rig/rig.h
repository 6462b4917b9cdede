/* What the Wine tests stand on: devices, windows, swap chains, pixels and assertions. It uses only the public
 * API. A function that returns no HRESULT fails the running test when it cannot do its job.
 *
 *     struct rig_device *device = rig_device_create();
 *     HWND window = rig_window_create(160, 120);
 *     IDXGISwapChain4 *chain = rig_chain(device, window, .Format = DXGI_FORMAT_R8G8B8A8_UNORM);
 *
 *     rig_fill(device, chain, RIG_RED);
 *     assert_ok(IDXGISwapChain4_Present(chain, 0, 0));
 *     expect_pixel(window, 80, 60, RIG_RED);
 *
 *     assert_released(chain);
 *     rig_window_destroy(window);
 *     rig_device_destroy(device);
 *
 * Or let a fixture hold those three: rig_test(name) below. */
#pragma once

#include <windows.h>

#include <d3d11_1.h>
#include <d3d12.h>
#include <dxgi1_6.h>

#include <stdbool.h>

#include "support/test.h"

/* How long anything is waited for before a test fails. The variable TEST_WAIT_MS shortens the rig's own
 * waits, for debugging. */
#define RIG_PATIENCE_MS 20000

/* Devices */

enum rig_layer {
    RIG_DEFAULT,    /* the one that the variable TEST_LAYER names; "dxvk" if it is not set */
    RIG_DXVK,       /* "dxvk": DXVK's d3d11, on the Vulkan presenter */
    RIG_DXVK_LAYER, /* "dxvk-layer": the same with VKDXGI_PRESENTER=layer, which is for the whole process */
    RIG_WINED3D,    /* "wined3d": Wine's d3d11, on the system presenter */
    RIG_VKD3D,      /* "vkd3d": Wine's d3d12, on the Vulkan presenter */
    RIG_EXAMPLE     /* "example": examples/layer, on the Vulkan presenter */
};

enum rig_layer rig_layer(void); /* what RIG_DEFAULT stands for */
bool rig_is_d3d11(void);        /* that is DXVK's or Wine's d3d11 */
bool rig_on_vulkan_presenter(void);
int rig_wine_version(void); /* the major one */
int rig_dxvk_version(void); /* the major one of the DXVK beside the program, from TEST_DXVK; 0 without */

/* What cases often need of the layer. Each skips the case without it; see skip_unless. */
#define require_d3d11() skip_unless(rig_is_d3d11(), "Direct3D 11")
#define require_d3d12() skip_unless(rig_layer() == RIG_VKD3D, "Direct3D 12")
#define require_vulkan_presenter() skip_unless(rig_on_vulkan_presenter(), "the Vulkan presenter")
#define require_fixed_buffer(rig) \
    skip_unless(!(rig)->device->indexed, "a back buffer that is always buffer 0")

struct rig_options {
    enum rig_layer layer;
    IDXGIAdapter *adapter; /* NULL: the first one of a new factory */
    bool d3d10;            /* on a d3d11 layer, make the device with D3D10CreateDevice */
    /* D3D11_CREATE_DEVICE_*. The example layer takes SINGLETHREADED and
     * PREVENT_INTERNAL_THREADING_OPTIMIZATIONS as VKDXGI_LAYER_NO_THREADS. */
    UINT flags;
    D3D_FEATURE_LEVEL feature_level; /* for d3d11; 0: the best */
    /* For the example layer: VKDXGI_LAYER_NO_THREADS, and the features to enable if the driver has them. */
    UINT example_flags;
    bool example_indexed; /* Direct3D 12's way: without VKDXGI_LAYER_FIXED_BUFFER */
};

struct rig_device {
    enum rig_layer layer;
    IUnknown *object;       /* what CreateSwapChain takes: the device, or Direct3D 12's queue */
    IDXGIAdapter *adapter;  /* what it was made on */
    IDXGIFactory2 *factory; /* the adapter's parent */
    bool indexed;           /* flip chains only, and GetCurrentBackBufferIndex names the buffer to draw to */
    const IID *buffer_iid;  /* what to ask GetBuffer for */

    /* Those that the device has; the rest are NULL. A Direct3D 10 device has Direct3D 11's too. */
    ID3D10Device *d3d10;
    ID3D11Device *d3d11;
    ID3D11DeviceContext *context;
    ID3D12Device *d3d12;
    ID3D12CommandQueue *queue; /* what the rig draws on; a test may point it at another queue for a while */
    struct example_device *example;

    struct rig_d3d12 *work; /* private */
};

/* rig_device_create(), or with options: rig_device_create(.layer = RIG_VKD3D, .adapter = adapter) */
#define rig_device_create(...) rig_device_create_from(&(struct rig_options){__VA_ARGS__})
struct rig_device *rig_device_create_from(const struct rig_options *options);
HRESULT rig_device_try(const struct rig_options *options, struct rig_device **out);
void rig_device_destroy(struct rig_device *device);
/* Waits until all that the rig has drawn is finished. */
void rig_device_finish(struct rig_device *device);

/* A new factory from CreateDXGIFactory2. */
IDXGIFactory7 *rig_factory_create(void);

/* Windows */

/* A window with no frame, in front, near the top left corner of the primary monitor. On return the screen
 * shows it, in RIG_BLANK. */
HWND rig_window_create(int width, int height);
/* Any window; `client` is in screen coordinates. A NULL `procedure` is DefWindowProcW. The window manager may
 * not have shown it yet, and a frame presented before then is lost: see rig_window_await. */
HWND rig_window_create_at(RECT client, DWORD style, WNDPROC procedure);
/* Paints a window that has no swap chain in RIG_BLANK, and waits until the screen shows that. */
void rig_window_await(HWND window);
HWND rig_child_create(HWND parent, RECT place);
/* One that covers the primary monitor. */
HWND rig_window_create_large(void);
void rig_window_resize(HWND window, int width, int height); /* of the client area */
void rig_window_destroy(HWND window);                       /* which may be gone already */
SIZE rig_window_size(HWND window);                          /* of the client area */

void rig_pump(void);              /* handles this thread's messages */
void rig_pump_for(UINT duration); /* for that many milliseconds */

/* Handles messages until the condition holds, and fails the test if it never does. */
#define expect_soon(condition)                                     \
    for (ULONGLONG rig_start_ = GetTickCount64(); !(condition);) { \
        rig_wait_step(rig_start_, #condition, __FILE__, __LINE__); \
    }

/* Swap chains */

/* Fills in what is zero: BGRA8, one sample, render target usage, two buffers. Note that a zero SwapEffect is
 * DISCARD, which becomes FLIP_DISCARD on an indexed device. A zero size stays, and so is the window's. */
DXGI_SWAP_CHAIN_DESC1 rig_desc(const struct rig_device *device, DXGI_SWAP_CHAIN_DESC1 desc);

/* rig_chain(device, window), or rig_chain(device, window, .SwapEffect = ..., .BufferCount = 3) */
#define rig_chain(device, window, ...) rig_chain_from(device, window, (DXGI_SWAP_CHAIN_DESC1){__VA_ARGS__})
IDXGISwapChain4 *rig_chain_from(struct rig_device *device, HWND window, DXGI_SWAP_CHAIN_DESC1 desc);
HRESULT rig_chain_try(struct rig_device *device, HWND window, DXGI_SWAP_CHAIN_DESC1 desc,
                      IDXGISwapChain4 **out);

/* Drawing. `chain` is any version of IDXGISwapChain. Colours are 0xRRGGBB. */

#define RIG_BLACK 0x000000u
#define RIG_WHITE 0xffffffu
#define RIG_RED 0xff0000u
#define RIG_GREEN 0x00ff00u
#define RIG_BLUE 0x0000ffu
#define RIG_YELLOW 0xffff00u
#define RIG_ORANGE 0xe08020u /* three different channels, none at an end of its range */
#define RIG_TEAL 0x2080a0u
#define RIG_BLANK 0x301030u /* a window before its first frame */

/* A colour with three different channels, far from the last few that this gave and from RIG_BLANK. With it,
 * what an earlier frame left on the screen cannot pass for the new one. */
uint32_t rig_new_color(void);

/* The buffer that the program draws to now, as device->buffer_iid. Release it. */
IUnknown *rig_back_buffer(struct rig_device *device, void *chain);

/* These fill the back buffer, or a part, so that an SDR screen should show `color`, whatever the format: FP16
 * gets linear values, for one. They do not wait. On Direct3D 11 they bind nothing, and a multisampled buffer
 * can only be filled whole. */
void rig_fill(struct rig_device *device, void *chain, uint32_t color);
void rig_fill_rect(struct rig_device *device, void *chain, RECT rect, uint32_t color);
/* rig_fill, for any buffer of the chain. */
void rig_fill_buffer(struct rig_device *device, void *chain, IUnknown *buffer, uint32_t color);
/* A fill with the values as they are to be stored, with no sRGB encoding. NULL is the whole buffer. */
void rig_fill_values(struct rig_device *device, void *chain, const RECT *rect, DXGI_RGBA values);
/* ClearRenderTargetView, in a way that DXVK 3.1's own presenter does not miss. */
void rig_clear_view(struct rig_device *device, ID3D11RenderTargetView *view, const float color[4]);
/* rig_fill, then Present(0, 0), which must give S_OK. */
void rig_show(struct rig_device *device, void *chain, uint32_t color);

/* A pixel of GetBuffer(index), as rig_fill would have been given it. It waits for the device. */
uint32_t rig_read_buffer(struct rig_device *device, void *chain, UINT index, int x, int y);

/* The screen. A point is in the client area of `window`, or of the screen if that is NULL. */

uint32_t rig_read_pixel(HWND window, int x, int y);
bool rig_colors_match(uint32_t a, uint32_t b, int tolerance); /* for each channel */

/* These poll, and handle messages, until the screen shows the colour to within 2 or `tolerance`. */
#define expect_pixel(window, x, y, color) rig_expect_pixel(window, x, y, color, 2, __FILE__, __LINE__)
#define expect_pixel_near(window, x, y, color, tolerance) \
    rig_expect_pixel(window, x, y, color, tolerance, __FILE__, __LINE__)
/* The middle and the four corners of the client area. */
#define expect_window(window, color) rig_expect_window(window, color, 2, __FILE__, __LINE__)
#define expect_window_near(window, color, tolerance) \
    rig_expect_window(window, color, tolerance, __FILE__, __LINE__)

/* Presents a new colour, frame after frame as a game would, until the whole window shows it. This is the
 * check after a window has changed, as the window manager follows in its own time and loses the frames
 * before. */
#define expect_frames(device, chain, window) rig_expect_frames(device, chain, window, __FILE__, __LINE__)

/* Assertions */

#define assert_hr(call, expected) rig_assert_hr(call, expected, #call, __FILE__, __LINE__)
#define assert_ok(call) rig_assert_hr(call, S_OK, #call, __FILE__, __LINE__)
#define assert_refs(object, expected) rig_assert_refs(rig_refs(object), expected, #object, __FILE__, __LINE__)
/* Releases what must be the last reference. */
#define assert_released(object) rig_assert_refs(rig_release(object), 0, #object, __FILE__, __LINE__)
#define assert_color(actual, expected) rig_assert_color(actual, expected, 2, #actual, __FILE__, __LINE__)

ULONG rig_refs(void *object);
ULONG rig_release(void *object); /* NULL is fine */
/* QueryInterface, which must succeed: IDXGIDevice *dxgi = rig_query(device->object, IDXGIDevice); */
#define rig_query(object, type) ((type *)rig_query_iid(object, &IID_##type, #type, __FILE__, __LINE__))
const char *rig_hr_name(HRESULT hr); /* "DXGI_ERROR_INVALID_CALL", or the number */

/* Names the row of a table in the rig's failure messages, until the next call or the fixture's end. */
__attribute__((format(printf, 1, 2))) void rig_context(const char *format, ...);

/* A fixture: `*state` is a struct rig, whose objects are freed even when the test fails or skips. */

struct rig {
    struct rig_device *device; /* of the default kind. Tests of one program share it, as devices are slow */
    HWND window;               /* RIG_WIDTH by RIG_HEIGHT; a test may replace it */
    IDXGISwapChain4 *chain;    /* NULL; for the test to set */
};

#define RIG_WIDTH 160
#define RIG_HEIGHT 120

#define rig_test(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)
int rig_setup(void **state);
int rig_teardown(void **state);
/* Gives this one test a device of its own, with rig_device_create's options. Call it before making a chain.
 */
#define rig_use_device(rig, ...) rig_use_device_from(rig, &(struct rig_options){__VA_ARGS__})
void rig_use_device_from(struct rig *fixture, const struct rig_options *options);

/* Other processes: vkdxgi reads its settings only once in each. */

/* Put this first in a test, with any "NAME=value" strings ("NAME" alone
 * unsets one):
 *     if (!rig_in_child("VKDXGI_HUD=1"))
 *         return;
 * The parent runs this one test again in a child with those variables, fails if the child does, and gets
 * false. The child gets true. It destroys the parent's windows. */
#define rig_in_child(...) rig_in_child_named(__func__, (const char *const[]){__VA_ARGS__, NULL})
bool rig_in_child_named(const char *test, const char *const *variables);

/* Runs a command line with those variables (a list that ends in NULL, or NULL) and gives its exit code. If
 * `output` is not NULL it gets all that was printed; free it. */
DWORD rig_run(const WCHAR *command, const char *const *variables, char **output);

/* A 200x120 window of another process, with a child at (150, 100)-(158, 104). WM_CLOSE ends that process. A
 * program that uses it has `return rig_serve_as_host() ? 0 : rig_run_tests(tests);` in main. */
HWND rig_host_start(void);
bool rig_serve_as_host(void);
/* As that process sees it, since a read in this one would flush our drawing. */
uint32_t rig_host_read_pixel(HWND host, int x, int y);
/* Before the first window: Wine repaints windows from its own copy of them, as it does for real programs. */
void rig_keep_wines_copy_of_windows(void);

/* `return rig_run_tests(tests);` in main. It frees the fixture's device at the end. */
#define rig_run_tests(tests) rig_finish(cmocka_run_group_tests(tests, NULL, NULL))

/* The log: what vkdxgi writes to the standard error handle between the two calls. The text lasts until the
 * next rig_log_begin. Refusals show only at a level that prints them, so set that in a child. */
void rig_log_begin(void);
const char *rig_log_end(void);
#define assert_contains(text, part) rig_assert_contains(text, part, __FILE__, __LINE__)

/* Behind the macros */
int rig_finish(int failures);
void rig_wait_step(ULONGLONG start, const char *condition, const char *file, int line);
void rig_expect_pixel(HWND window, int x, int y, uint32_t color, int tolerance, const char *file, int line);
void rig_expect_window(HWND window, uint32_t color, int tolerance, const char *file, int line);
void rig_expect_frames(struct rig_device *device, void *chain, HWND window, const char *file, int line);
void rig_assert_hr(HRESULT actual, HRESULT expected, const char *what, const char *file, int line);
void rig_assert_refs(ULONG actual, ULONG expected, const char *what, const char *file, int line);
void rig_assert_color(uint32_t actual, uint32_t expected, int tolerance, const char *what, const char *file,
                      int line);
void rig_assert_contains(const char *text, const char *part, const char *file, int line);
void *rig_query_iid(void *object, const IID *iid, const char *name, const char *file, int line);
