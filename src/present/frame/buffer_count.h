/* How many of a swap chain's buffers the program can reach. */
#pragma once

#include <windows.h>

#include <dxgi1_2.h>

#include "base/util.h"

/* Direct3D 10 and 11 give out only buffer 0 of a chain that discards.
 * `indexed`: Direct3D 12 gives out all. */
static inline UINT reachable_buffers(const DXGI_SWAP_CHAIN_DESC1 *desc, bool indexed)
{
    const bool discards =
        desc->SwapEffect == DXGI_SWAP_EFFECT_DISCARD || desc->SwapEffect == DXGI_SWAP_EFFECT_FLIP_DISCARD;

    return discards && !indexed ? 1 : desc->BufferCount;
}
