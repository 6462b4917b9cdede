/* Puts pixels from memory on a window, for where Vulkan cannot. No function here waits for the window's
 * thread, and any thread may call them. */
#pragma once

#include <windows.h>

#include <stdbool.h>

/* Whether the window is another process's under Wine, which makes no Vulkan surface for those. */
bool gdi_is_needed(HWND window);
/* False for a window inside another process's, on a Wine display driver that cannot draw there at all. */
bool gdi_reaches(HWND window);
/* Whether Windows shows the desktop behind the window's composed content, and we can too. */
bool gdi_can_blend(HWND window);
/* Whether gdi_blend has drawn to the window. From then on nothing else shows there. */
bool gdi_has_blended(HWND window);

/* `pixels` are BGRA, from the top row down, with no padding. */
void gdi_draw(HWND window, const void *pixels, SIZE size);

/* It starts as all zeros. */
struct gdi_blender {
    HDC dc;
    HBITMAP bitmap;
    void *bits;
    SIZE size;
    HANDLE styler; /* the thread that makes the window a layered one */
};

/* As gdi_draw, but the pixels have premultiplied alpha, and blend with what is behind the window. They are
 * opaque until the window's thread has handled the change of its style. */
void gdi_blend(struct gdi_blender *blender, HWND window, const void *pixels, SIZE size);
void gdi_blender_destroy(struct gdi_blender *blender);
