/* What fullscreen does to a window, and how it is undone. All of it acts on the window as the program sees
 * it, which may be a virtual one. The functions that change the window send it messages. */
#pragma once

#include <windows.h>

#include "base/util.h"
#include "window/place_guard.h"

struct window_shape {
    LONG style, exstyle;
    RECT rect;
};

/* What is needed to undo fullscreen. All zeros is a window that is not fullscreen. */
struct window_memory {
    bool covering;
    bool shown;                 /* it was hidden, and we showed it */
    struct window_shape before; /* what it returns to */
    struct window_shape after;  /* what we made of it; any difference is the program's doing */
};

/* Where a window is. A change of modes may move it, so take this before one. */
struct window_place {
    RECT rect;
    bool fills_monitor;
};

struct window_cover {
    RECT rect;
    bool topmost;
};

enum window_focus {
    FOCUS_HELD,
    FOCUS_BESIDE,  /* another window has it, but covers no part of this one */
    FOCUS_COVERED, /* one that overlaps has it, or this one is minimised */
    FOCUS_UNKNOWN  /* no Windows program has it: one of the host's does, or it is on its way */
};

struct window_place window_place(HWND window);
bool window_is_minimised(HWND window);
/* Overlap is with the monitor that it is fullscreen on, wherever the window has been moved since. */
enum window_focus window_focus(HWND window, const RECT *monitor);

/* Takes the frame off and puts the window there. If it is covering already and `place` is given, any shape
 * that the program has given it meanwhile becomes the one to return to. */
struct place_guard window_cover(HWND window, struct window_memory *memory, const struct window_place *place,
                                const struct window_cover *cover);
/* Keeps what the program has changed meanwhile, and restores the rest. `place` may be NULL. */
struct place_guard window_restore(HWND window, struct window_memory *memory,
                                  const struct window_place *place);
/* Shows a covering window that was hidden from the start. window_restore hides it again. */
void window_reveal(HWND window, struct window_memory *memory);
void window_resize_client(HWND window, SIZE size);
