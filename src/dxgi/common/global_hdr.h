/* The colour space and HDR metadata that a program sets for all its swap chains at once, through NVAPI. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>

#include "base/util.h"

struct global_hdr {
    LONG serial; /* counts the times that it was set */
    DXGI_COLOR_SPACE_TYPE color_space;
    DXGI_HDR_METADATA_HDR10 metadata;
};

void global_hdr_set(DXGI_COLOR_SPACE_TYPE color_space, const DXGI_HDR_METADATA_HDR10 *metadata);
/* Updates the caller's copy, which starts as zeros, and returns whether it changed. Cheap enough for every
 * frame. */
bool global_hdr_update(struct global_hdr *copy);
