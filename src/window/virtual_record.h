/* What the files behind virtual_window.h share. */
#pragma once

#include "window/virtual_window.h"

#define FRAME_STYLES ((LONG)(WS_POPUP | WS_OVERLAPPEDWINDOW))

/* What the real window was last laid out for. Until that changes, the window manager has the last word. */
struct virtual_layout {
    RECT monitor;
    SIZE client; /* zero for a borderless window */
};

struct virtual_record {
    HWND window;
    enum virtual_mode mode;
    struct virtual_picture picture;
    WNDPROC procedure; /* the program's, for as long as ours is among the window's */

    bool disguised; /* the program sees the three below */
    RECT rect;
    RECT client;
    LONG frame; /* its FRAME_STYLES */
    SIZE told;  /* the client size in its last WM_SIZE */
    struct virtual_layout layout;
};

static inline SIZE size_of(const RECT *rect)
{
    return (SIZE){rect->right - rect->left, rect->bottom - rect->top};
}

static inline bool same_size(SIZE a, SIZE b)
{
    return a.cx == b.cx && a.cy == b.cy;
}

static inline LONG with_frame(LONG style, LONG frame)
{
    return (style & ~FRAME_STYLES) | (frame & FRAME_STYLES);
}

/* virtual_window.c */
/* Takes the lock of all records, unless it gives NULL. */
struct virtual_record *record_lock(HWND window);
/* Gives a copy, since the record may change as soon as the lock is released. */
struct virtual_record record_unlock(const struct virtual_record *record);
/* All zeros if the window has none. */
struct virtual_record record_read(HWND window);

/* virtual_layout.c */
/* The window rectangle around an empty client area, for those FRAME_STYLES. */
RECT layout_margins(HWND window, LONG frame);
RECT layout_client_within(SIZE window, const RECT *margins);
/* Gives the real window's new rectangle, or false if it is to stay where it is. */
bool layout_update(HWND window, RECT *rect);
/* virtual_window_place, for the real window. */
void layout_place_real(HWND window, HWND order, const RECT *rect, UINT flags);
