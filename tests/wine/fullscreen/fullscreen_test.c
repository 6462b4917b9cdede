/* Fullscreen: the window, display modes, the focus, and calls from messages and other threads. */
#include "fullscreen/fullscreen.h"

int desktop_width;

void assert_rects_equal(RECT actual, RECT expected, const char *file, int line)
{
    if (!EqualRect(&actual, &expected))
        fail_msg("%s:%d: (%ld,%ld)-(%ld,%ld) is not (%ld,%ld)-(%ld,%ld)", file, line, actual.left, actual.top,
                 actual.right, actual.bottom, expected.left, expected.top, expected.right, expected.bottom);
}

RECT rect_of(HWND window)
{
    RECT rect;

    assert_true(GetWindowRect(window, &rect));
    return rect;
}

bool has_rect(HWND window, RECT rect)
{
    const RECT actual = rect_of(window);

    return EqualRect(&actual, &rect);
}

int screen_width(void)
{
    DEVMODEW mode = {.dmSize = sizeof(mode)};

    EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode);
    return (int)mode.dmPelsWidth;
}

IDXGIOutput *output_at(struct rig *rig, UINT index)
{
    IDXGIOutput *output;

    assert_ok(IDXGIAdapter_EnumOutputs(rig->device->adapter, index, &output));
    return output;
}

RECT output_rect(struct rig *rig, UINT index)
{
    IDXGIOutput *output = output_at(rig, index);
    DXGI_OUTPUT_DESC desc;

    assert_ok(IDXGIOutput_GetDesc(output, &desc));
    rig_release(output);
    return desc.DesktopCoordinates;
}

bool is_fullscreen(IDXGISwapChain4 *chain)
{
    BOOL fullscreen;

    assert_ok(IDXGISwapChain4_GetFullscreenState(chain, &fullscreen, NULL));
    return fullscreen;
}

void set_fullscreen(IDXGISwapChain4 *chain, BOOL fullscreen)
{
    assert_ok(IDXGISwapChain4_SetFullscreenState(chain, fullscreen, NULL));
}

void use_framed_window(struct rig *rig, WNDPROC procedure)
{
    rig_window_destroy(rig->window);
    rig->window =
        rig_window_create_at((RECT){100, 100, 300, 250}, WS_OVERLAPPEDWINDOW | WS_VISIBLE, procedure);
    rig_pump_for(100); /* for the window manager to frame it */
    expect_soon(GetForegroundWindow() == rig->window);
}

IDXGISwapChain4 *switching_chain(struct rig_device *device, HWND window)
{
    return rig_chain(device, window, .Width = MODE_WIDTH, .Height = MODE_HEIGHT, .Flags = MODE_SWITCH);
}

HWND steal_focus(void)
{
    HWND thief = rig_window_create_at((RECT){0, 0, 64, 64}, WS_POPUP, NULL);

    ShowWindow(thief, SW_SHOW);
    expect_soon(SetForegroundWindow(thief) && GetForegroundWindow() == thief);
    return thief;
}

int main(void)
{
    desktop_width = screen_width();

    int failures = window_tests() + focus_tests() + thread_tests();
    if (rig_layer() == RIG_DXVK) /* Modes change slowly, and the layer plays no part in it. */
        failures += mode_tests() + system_tests();
    return rig_finish(failures);
}
