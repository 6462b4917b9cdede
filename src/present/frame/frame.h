/* What one Present call asks for. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>

#include "base/util.h"
#include "present/frame/composition_link.h"

#define GAMMA_POINTS 1025

struct gamma_curve {
    UINT serial; /* differs whenever the points do; never zero */
    DXGI_RGB points[GAMMA_POINTS];
};

/* How a buffer becomes pixels of the window. */
struct picture {
    RECT source;                 /* the part of the buffer to show */
    DXGI_MODE_ROTATION rotation; /* how far the program has turned its image clockwise; we turn it back */
    DXGI_SCALING scaling;        /* on a window; a composition chain has the two below instead */
    SIZE size;                   /* what the source is stretched to */
    DXGI_MATRIX_3X2_F transform; /* applied after that */
    DXGI_RGBA background;
    DXGI_COLOR_SPACE_TYPE color_space;
    bool black; /* restricted to another output */
};

/* The call to Present as the program made it, before any setting. */
struct present_record {
    const void *chain; /* as the program knows it */
    UINT interval, flags;
    int64_t time; /* on base/clock.h's clock */
};

/* One present, whole. Its pointers need last only for the call. */
struct frame {
    struct present_record call;
    UINT interval;                        /* 0 to 4 */
    UINT flags;                           /* DXGI_PRESENT_*, never TEST */
    const DXGI_PRESENT_PARAMETERS *dirty; /* NULL: the whole buffer is new */
    struct picture picture;
    const struct gamma_curve *gamma; /* NULL: none */
    int64_t refresh_period;          /* of the window's monitor, in nanoseconds */
    UINT max_latency;                /* the most frames that may be unfinished; at least 1 */
    bool hidden;                     /* minimised or destroyed window: advance and count, but show nothing */
    bool fullscreen;                 /* exclusive fullscreen, where a frame without vsync tears */
    bool background;                 /* minimised, or without the focus; only known if a setting needs it */
    UINT slice;                      /* of a decode chain's array */
};
