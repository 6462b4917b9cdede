/* One run of one scene, on whichever dxgi.dll is loaded. scripts/bench chooses the options and reads the
 * output: lines of a name and numbers. Any failure ends the program. */
#pragma once

#include <windows.h>

#include <dxgi1_4.h>

#include "base/util.h"

#define MAX_CHAINS 10

/* Each is given as name=number. */
struct options {
    int width, height;               /* of the buffers */
    int window_width, window_height; /* 0: the same */
    int format, effect, buffers, samples;
    int chains;
    int draws;       /* in each frame, after the clear */
    int no_vertices; /* the draws take their corners from SV_VertexID, not from a vertex buffer */
    int busy;        /* microseconds that this thread works between frames */
    int interval;
    int vary;         /* the interval goes round from 0 to `interval`, changing after this many frames */
    int milliseconds; /* how long frames or walks are timed */
    int count;        /* frames of a soak, or cycles */
};

extern struct options options;

/* A window, and what presents to it. */
struct target {
    HWND window;
    IDXGISwapChain1 *chain;
    void *view;
};

struct api {
    const char *name, *dll;
    void (*open)(HMODULE dll);
    void (*attach)(struct target *target);
    void (*draw)(struct target *target, const float color[4]);
    void (*present)(struct target *target, UINT interval);
    /* Optional */
    void (*resize)(struct target *target, UINT width, UINT height);
    void (*detach)(struct target *target);
};

extern const struct api d3d11_api, d3d12_api, vulkan_api;

/* main.c */
__attribute__((noreturn, format(printf, 1, 2))) void die(const char *format, ...);
void check_result(long result, const char *call);
/* For an HRESULT or a VkResult. */
#define check(call) check_result(call, #call)

/* measure.c */
void measure_frames(const struct api *api, HMODULE dll);
void measure_start(const struct api *api, HMODULE dll);
void measure_soak(const struct api *api, HMODULE dll);
void measure_cycles(const struct api *api, HMODULE dll);
void measure_walk(const struct api *api, HMODULE dll);

/* duplication.c */
void measure_duplication(const struct api *api, HMODULE dll);

/* dxgi.c */
IUnknown *dxgi_open(void); /* makes the factory, and gives its first adapter */
void dxgi_attach(struct target *target, void *device);
void dxgi_present(struct target *target, UINT interval);
unsigned dxgi_walk(void); /* gives the count of modes that it saw */

/* window.c */
HWND window_create(int place);
void window_pump(void);
/* Waits until the window shows what `draw` makes of this colour. */
void window_await(HWND window, const float color[4]);

/* usage.c */
double usage_cpu_ms(void);
void usage_print(void); /* the memory in KiB, and the count of handles */
/* Counts that DLL's calls to the allocators that it imports, too. */
void usage_watch_allocations(const char *dll);
long usage_allocations(void); /* since it was last asked */
