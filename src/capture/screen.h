/* Reading a monitor's pixels, through GDI. */
#pragma once

#include "capture/pixels.h"
#include "display/monitor.h"

struct capture {
    struct pixels pixels; /* as last read; alpha is undefined */
    POINT origin;
    HDC dc;
    HBITMAP bitmap;
};

/* Between these two, Win32 counts this thread's coordinates in real pixels, whatever the program's DPI
 * awareness. The monitor for a capture is looked up, and the capture is read, between them. */
DPI_AWARENESS_CONTEXT capture_begin_real_pixels(void);
void capture_end_real_pixels(DPI_AWARENESS_CONTEXT before);

bool capture_open(struct capture *capture, const struct monitor *monitor);
bool capture_read(struct capture *capture);
/* Draws `pixels` on the screen, where they stay until a window paints over them. */
bool capture_write(struct capture *capture);
/* It accepts a capture that is all zeros, or that failed to open. */
void capture_close(struct capture *capture);
