/* A screenshot of one window. */
#pragma once

#include "rig/rig.h"

/* Reads the window's client area from the screen, for the functions below. */
void take_shot(HWND window);
uint32_t shot_pixel(LONG x, LONG y);
/* The smallest rectangle that holds every pixel of another colour; all zeros if there is none. */
RECT shot_bounds_without(uint32_t color);
unsigned shot_count(RECT area, uint32_t color, int tolerance);
