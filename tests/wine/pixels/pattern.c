#include "pixels.h"

struct pattern pattern_new(void)
{
    struct pattern pattern;

    for (size_t i = 0; i < ARRAYSIZE(pattern.colors); i++)
        pattern.colors[i] = rig_new_color();
    return pattern;
}

static RECT quarter(RECT area, int index)
{
    const bool right = index == 1 || index == 2;
    const bool bottom = index >= 2;
    const POINT middle = {(area.left + area.right) / 2, (area.top + area.bottom) / 2};

    return (RECT){right ? middle.x : area.left, bottom ? middle.y : area.top, right ? area.right : middle.x,
                  bottom ? area.bottom : middle.y};
}

void pattern_draw(struct rig *rig, struct pattern pattern, const RECT *area)
{
    DXGI_SWAP_CHAIN_DESC1 desc;

    assert_ok(IDXGISwapChain4_GetDesc1(rig->chain, &desc));
    const RECT whole = {0, 0, (LONG)desc.Width, (LONG)desc.Height};
    for (int i = 0; i < 4; i++)
        rig_fill_rect(rig->device, rig->chain, quarter(area ? *area : whole, i), pattern.colors[i]);
}

struct pattern pattern_show(struct rig *rig)
{
    const struct pattern pattern = pattern_new();

    pattern_draw(rig, pattern, NULL);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    return pattern;
}

/* Each quarter's outer corner is the picture's own, where our filter must not bring in anything from beyond.
 * DXVK's does. */
void pattern_expect(HWND window, struct pattern pattern, RECT area, int blur, const char *file, int line)
{
    const int rim = rig_on_vulkan_presenter() ? 0 : blur;

    for (int i = 0; i < 4; i++) {
        const RECT part = quarter(area, i);
        const bool right = part.left != area.left;
        const bool bottom = part.top != area.top;

        rig_expect_pixel(window, right ? part.right - 1 - rim : part.left + rim,
                         bottom ? part.bottom - 1 - rim : part.top + rim, pattern.colors[i], 2, file, line);
        rig_expect_pixel(window, right ? part.left + blur : part.right - 1 - blur,
                         bottom ? part.top + blur : part.bottom - 1 - blur, pattern.colors[i], 2, file, line);
    }
}

RECT client_area(HWND window)
{
    const SIZE size = rig_window_size(window);

    return (RECT){0, 0, size.cx, size.cy};
}

void drop_chain(struct rig *rig)
{
    IDXGISwapChain4 *chain = rig->chain;

    rig->chain = NULL;
    if (rig->device->indexed)
        rig_device_finish(rig->device); /* as Direct3D 12 asks of a program */
    assert_released(chain);
}

void use_chain_from(struct rig *rig, DXGI_SWAP_CHAIN_DESC1 desc)
{
    drop_chain(rig);
    rig->chain = rig_chain_from(rig->device, rig->window, desc);
}

void resize_buffers(struct rig *rig, UINT count, UINT width, UINT height, DXGI_FORMAT format)
{
    if (rig->device->indexed)
        rig_device_finish(rig->device);
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, count, width, height, format, 0));
}
