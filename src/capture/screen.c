#include "capture/screen.h"

DPI_AWARENESS_CONTEXT capture_begin_real_pixels(void)
{
    return SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE);
}

void capture_end_real_pixels(DPI_AWARENESS_CONTEXT before)
{
    if (before)
        SetThreadDpiAwarenessContext(before);
}

bool capture_open(struct capture *capture, const struct monitor *monitor)
{
    const RECT rect = monitor->rect;
    const BITMAPINFO info = {.bmiHeader = {sizeof(BITMAPINFOHEADER), rect.right - rect.left,
                                           rect.top - rect.bottom, 1, 32, .biCompression = BI_RGB}};

    *capture = (struct capture){.pixels = {NULL, rect.right - rect.left, rect.bottom - rect.top},
                                .origin = {rect.left, rect.top},
                                .dc = CreateCompatibleDC(NULL)};
    capture->bitmap = CreateDIBSection(NULL, &info, DIB_RGB_COLORS, (void **)&capture->pixels.data, NULL, 0);
    return capture->dc && capture->bitmap && SelectObject(capture->dc, capture->bitmap);
}

/* One blit for the whole monitor, so that no frame is torn. */
bool capture_read(struct capture *capture)
{
    HDC screen = GetDC(NULL);
    const bool read = BitBlt(capture->dc, 0, 0, capture->pixels.width, capture->pixels.height, screen,
                             capture->origin.x, capture->origin.y, SRCCOPY | CAPTUREBLT);

    ReleaseDC(NULL, screen);
    GdiFlush();
    return read;
}

bool capture_write(struct capture *capture)
{
    HDC screen = GetDC(NULL);
    const bool written = BitBlt(screen, capture->origin.x, capture->origin.y, capture->pixels.width,
                                capture->pixels.height, capture->dc, 0, 0, SRCCOPY);

    /* Reading a pixel makes Wine flush its queued requests to the X server. */
    GetPixel(screen, capture->origin.x, capture->origin.y);
    ReleaseDC(NULL, screen);
    return written;
}

void capture_close(struct capture *capture)
{
    if (capture->dc)
        DeleteDC(capture->dc);
    if (capture->bitmap)
        DeleteObject(capture->bitmap);
    *capture = (struct capture){0};
}
