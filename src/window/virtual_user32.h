/* Makes a window virtual, or real again, in all that the program can observe: its messages, the pointer, and
 * what user32 tells the program's modules. Their imports are patched only while some window is virtual. */
#pragma once

#include "window/virtual_window.h"

/* On the window's thread. It sends messages. */
void virtual_user32_set_mode(HWND window, enum virtual_mode mode);
/* As virtual_window_abandon. Any thread. */
void virtual_user32_abandon(HWND window);
