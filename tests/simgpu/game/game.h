/* A game of sleeps, for the simulated GPU: its frames cost time, but no work. It uses only the public API, so
 * it runs on any dxgi.dll. main.c makes a benchmark of it, and tests/wine/pacing plays it too. */
#pragma once

#include <windows.h>

#include <d3d12.h>
#include <dxgi1_4.h>

#include "base/util.h"

/* What a frame costs, in milliseconds. */
struct load {
    double cpu; /* the game's thread */
    double gpu;
    double cs; /* DXVK's command thread */
    int parts; /* Direct3D 11 submits the frame in this many, as DXVK does by itself with a real one */
};

struct renderer {
    /* Makes the process's one device, and gives what CreateSwapChain takes. */
    IUnknown *(*open)(void);
    /* Waits until the game has the resources for another frame. */
    void (*await)(UINT buffer_count);
    /* The frame began at `start`. Its first pixel gets its number, as simgpu.h asks. */
    void (*draw)(IDXGISwapChain3 *chain, UINT number, const struct load *load, double start);
    void (*presented)(void);
    /* Waits for the GPU, and has the layer free what has been released. */
    void (*finish)(void);
};

extern const struct renderer d3d11_renderer, d3d12_renderer;

/* In milliseconds, on the simulated GPU's clock. */
double game_now(void);
void game_sleep_until(double time);
/* A compute shader that does nothing. The simulated GPU charges for its dispatches. */
ID3DBlob *game_compile_shader(void);
UINT game_dispatch_units(double milliseconds);

/* The program supplies this. It does not return from a failure. */
void game_check(HRESULT hr, const char *call);
#define check(call) game_check(call, #call)
