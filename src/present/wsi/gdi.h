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
/* As gdi_draw, but the pixels have premultiplied alpha, and blend with what is behind the window. That makes
 * it a layered window. They show when the window's thread next dispatches its messages. */
void gdi_blend(HWND window, const void *pixels, SIZE size);
/* Frees the blended frames of windows that were destroyed before they showed them. */
void gdi_drop_orphans(void);
