/* The pointer over a virtual window. Raw input is not touched. Thread-safe. */
#pragma once

#include <windows.h>

/* For each message that the program takes from its queue. */
void virtual_pointer_translate(MSG *message);

/* A position on the screen as the program is to see it. */
POINT virtual_pointer_position(POINT real);

/* Call these before and after a window's virtual mode changes, so that a confined pointer moves with it. */
void virtual_pointer_adopt_clip(HWND window);
void virtual_pointer_refresh_clip(void);

BOOL WINAPI virtual_SetCursorPos(int x, int y);
BOOL WINAPI virtual_ClipCursor(const RECT *rect);
BOOL WINAPI virtual_GetClipCursor(RECT *rect);
