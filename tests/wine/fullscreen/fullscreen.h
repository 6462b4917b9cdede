#pragma once

#include "base/util.h"
#include "rig/rig.h"

#define UNAVAILABLE DXGI_ERROR_NOT_CURRENTLY_AVAILABLE
#define MODE_SWITCH DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH
/* A mode of each monitor, which is not the desktop's. */
#define MODE_WIDTH 800
#define MODE_HEIGHT 600

#define assert_rect(actual, expected) assert_rects_equal(actual, expected, __FILE__, __LINE__)
void assert_rects_equal(RECT actual, RECT expected, const char *file, int line);

RECT rect_of(HWND window);
bool has_rect(HWND window, RECT rect);
int screen_width(void);                              /* of the primary monitor's mode */
extern int desktop_width;                            /* the same, before any test */
IDXGIOutput *output_at(struct rig *rig, UINT index); /* release it; the test skips if there is none */
RECT output_rect(struct rig *rig, UINT index);

bool is_fullscreen(IDXGISwapChain4 *chain);
void set_fullscreen(IDXGISwapChain4 *chain, BOOL fullscreen);
/* Gives the fixture a window with a frame, and the focus. */
void use_framed_window(struct rig *rig, WNDPROC procedure);
/* A chain that switches to MODE_WIDTH by MODE_HEIGHT. */
IDXGISwapChain4 *switching_chain(struct rig_device *device, HWND window);
/* Puts another window over the primary monitor's corner, with the focus. */
HWND steal_focus(void);

int window_tests(void);
int mode_tests(void);
int focus_tests(void);
int thread_tests(void);
int system_tests(void);
