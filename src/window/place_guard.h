/* Guards a window's place for a moment after it enters or leaves fullscreen.
 *
 * An X11 window manager moves a window in several steps. On a busy machine Wine 10 can take its report of one
 * for the player's choice. The window then drops out of fullscreen to where its client area was; or, if it
 * left fullscreen while minimised, comes back as large as the monitor or in its corner. */
#pragma once

#include <windows.h>

#include <stdbool.h>

/* All zeros guards nothing. */
struct place_guard {
    RECT rect;
    bool fullscreen;
    RECT old_client; /* on the screen, before fullscreen */
    ULONGLONG until; /* 0 until the window is seen not minimised */
    int corrections_left;
};

/* For a window that has just been put at `rect`, or been given that to return to. */
struct place_guard place_guard_entering(const RECT *rect, const RECT *old_client);
struct place_guard place_guard_leaving(HWND window, const RECT *rect);
/* Whether the window should be put at `rect` again now. It sends no message. */
bool place_guard_check(struct place_guard *guard, HWND window);
