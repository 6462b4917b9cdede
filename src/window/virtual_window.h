/* A virtual window: the program goes on seeing the size and frame that it gave its window, while the real
 * window has those that the player chose. docs/windows.md has the rules.
 *
 * These functions keep both shapes and translate the window's messages. virtual_pointer.h translates the
 * pointer, and virtual_user32.h the program's calls. Thread-safe, and no lock is held across a message. */
#pragma once

#include <windows.h>

#include <dxgi1_2.h>

#include "window/pointer_map.h"
#include "settings/settings.h"

enum virtual_mode {
    VIRTUAL_OFF,
    VIRTUAL_POINTER,    /* the window is left alone, but the picture has moved in it */
    VIRTUAL_BORDERLESS, /* the real window fills a monitor */
    VIRTUAL_FRAMED      /* the real window has a frame, and fits the work area */
};

/* What decides where the picture lies in a client area of any size. */
struct virtual_picture {
    SIZE source;
    DXGI_SCALING asked;         /* by the program */
    enum scaling_choice forced; /* by the player, as far as the presenter obeys */
    /* Fills in the pictures of a map whose client sizes are set. */
    void (*locate)(const struct virtual_picture *picture, struct pointer_map *map);
};

/* Call this before a window is made virtual, and whenever the picture may have changed. */
void virtual_window_set_picture(HWND window, const struct virtual_picture *picture);
/* On the window's thread. It sends messages. */
void virtual_window_set_mode(HWND window, enum virtual_mode mode);
/* VIRTUAL_OFF for a window whose thread does not answer: it sends nothing, and so cannot restore the frame.
 */
void virtual_window_abandon(HWND window);

enum virtual_mode virtual_window_mode(HWND window);
bool virtual_window_any(void);
/* Whether the player can see a window in that mode. */
bool virtual_window_any_shown(enum virtual_mode mode);

/* Gives the window's map and the corner of its client area on the screen. False if it is not virtual. */
bool virtual_window_map(HWND window, struct pointer_map *map, POINT *corner);
/* The virtual window that screen positions refer to just now, or NULL. */
HWND virtual_window_for_pointer(void);

/* A window as the program sees it. */
struct virtual_shape {
    RECT rect;   /* where the program put it, and where it returns to */
    RECT client; /* inside `rect`, and relative to its corner */
    LONG style;
};
/* False if the program sees the real window. */
bool virtual_window_shape(HWND window, struct virtual_shape *shape);

/* These act on a window as the program sees it, virtual or not. */
BOOL WINAPI virtual_GetClientRect(HWND window, RECT *rect);
BOOL WINAPI virtual_SetWindowPos(HWND window, HWND order, int x, int y, int width, int height, UINT flags);
/* The same without activation. For a minimised window it sets the rectangle that it will come back to. */
void virtual_window_place(HWND window, HWND order, const RECT *rect, UINT flags);
/* The window's rectangle; for a minimised one, that which it will come back to. */
RECT virtual_window_rect(HWND window);
LONG virtual_window_style(HWND window);
