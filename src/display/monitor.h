/* The desktop's monitors, as Win32 reports them now. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>

#include "base/util.h"

#define MAX_MONITORS 16

struct monitor {
    WCHAR name[32];  /* \\.\DISPLAY1: what identifies it over time */
    HMONITOR handle; /* NULL while it is detached from the desktop */
    RECT rect;
    LUID luid; /* of the adapter that drives it; zero if that is not known */
    DXGI_MODE_ROTATION rotation;
    DXGI_RATIONAL refresh_rate;
    bool primary;
};

/* The attached monitors, primary first. `generation` is what monitor_generation has just given. */
size_t monitor_list(struct monitor list[MAX_MONITORS], uint64_t generation);
bool monitor_by_name(const WCHAR *name, struct monitor *monitor);
/* The one that holds most of the window's client area, or else the nearest. Cheap enough for every frame. */
bool monitor_by_window(HWND window, struct monitor *monitor);

/* When Wine last changed the displays, as a FILETIME, or zero if unknown. It asks nothing of user32. */
uint64_t monitor_change_time(void);
/* A number that differs after any change to monitors or their modes: the key of what is cached about them. */
uint64_t monitor_generation(void);
/* Tells the caches that this process has just changed a mode. */
void monitor_invalidate(void);

/* Copies the monitor's EDID, and gives its size: zero if there is none, or it does not fit. */
size_t monitor_read_edid(const struct monitor *monitor, uint8_t *edid, size_t capacity);

/* The time from one refresh to the next, in nanoseconds. Never zero. */
int64_t monitor_refresh_period(const struct monitor *monitor);
