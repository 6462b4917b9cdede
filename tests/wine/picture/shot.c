#include "picture/shot.h"

static uint32_t shot[1920 * 1080];
static SIZE shot_size;

void take_shot(HWND window)
{
    const SIZE size = rig_window_size(window);
    const BITMAPINFO info = {.bmiHeader = {sizeof(info.bmiHeader), size.cx, -size.cy, 1, 32}};
    POINT origin = {0};
    HDC screen = GetDC(NULL);
    HDC memory = CreateCompatibleDC(screen);
    void *bits = NULL;
    HBITMAP bitmap = CreateDIBSection(screen, &info, DIB_RGB_COLORS, &bits, NULL, 0);

    assert_in_range(size.cx * size.cy, 1, ARRAYSIZE(shot));
    ClientToScreen(window, &origin);
    SelectObject(memory, bitmap);
    assert_true(BitBlt(memory, 0, 0, size.cx, size.cy, screen, origin.x, origin.y, SRCCOPY));
    for (LONG i = 0; i < size.cx * size.cy; i++)
        shot[i] = ((const uint32_t *)bits)[i] & 0xffffff;
    shot_size = size;
    DeleteDC(memory);
    DeleteObject(bitmap);
    ReleaseDC(NULL, screen);
}

uint32_t shot_pixel(LONG x, LONG y)
{
    return shot[y * shot_size.cx + x];
}

RECT shot_bounds_without(uint32_t color)
{
    RECT bounds = {shot_size.cx, shot_size.cy, 0, 0};

    for (LONG y = 0; y < shot_size.cy; y++) {
        for (LONG x = 0; x < shot_size.cx; x++) {
            if (!rig_colors_match(shot_pixel(x, y), color, 2))
                bounds = (RECT){min(bounds.left, x), min(bounds.top, y), max(bounds.right, x + 1), y + 1};
        }
    }
    return bounds.right ? bounds : (RECT){0};
}

unsigned shot_count(RECT area, uint32_t color, int tolerance)
{
    unsigned count = 0;

    for (LONG y = area.top; y < area.bottom; y++) {
        for (LONG x = area.left; x < area.right; x++)
            count += rig_colors_match(shot_pixel(x, y), color, tolerance);
    }
    return count;
}
