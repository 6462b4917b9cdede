#pragma once

#include <limits.h>

#include "base/util.h"
#include "rig/rig.h"

#define INVALID DXGI_ERROR_INVALID_CALL
#define FLIP DXGI_SWAP_EFFECT_FLIP_DISCARD
#define TEARING DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING
#define WAITABLE DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT

DXGI_SWAP_CHAIN_DESC1 desc_of(IDXGISwapChain4 *chain);
UINT present_count(IDXGISwapChain4 *chain);
/* Releases the fixture's chain, of which that must be the last reference. */
void drop_chain(struct rig *rig);

int create_tests(void);
int buffer_tests(void);
int lifetime_tests(void);
int property_tests(void);
int counter_tests(void);
int misuse_tests(void);
