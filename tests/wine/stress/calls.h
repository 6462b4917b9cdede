/* The random calls of the stress test. Each knows which results it may give in the state of model.h. */
#pragma once

#include "rig/rig.h"

#define CHAIN_FLAGS (DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING | DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT)

/* One thread's calls. */
struct caller {
    struct rig *rig;
    bool composition;    /* the swap chain has no window */
    bool stays_windowed; /* its window cannot be fullscreen */
    uint32_t random;
    _Atomic UINT calls;
    _Atomic UINT presents; /* that were accepted, and so must be counted */
    UINT repeats; /* with DXGI_PRESENT_DO_NOT_SEQUENCE, which counts only if there is a frame to repeat */
    const char *_Atomic call; /* the one that it is in */
    char wrong[160];          /* the first wrong result, described */
};

UINT random_below(struct caller *caller, UINT limit);
/* Starts the model from a new swap chain. */
void calls_begin(IDXGISwapChain4 *chain);
void call_at_random(struct caller *caller);
