/* A decode swap chain: it shows slices of the program's own array of YUV textures. */
#pragma once

#include <windows.h>

#include <dxgi1_3.h>

#include "base/com.h"

/* The program's arguments, not yet checked. */
struct decode_request {
    struct object *factory;
    IUnknown *device;
    HANDLE surface;
    const DXGI_DECODE_SWAP_CHAIN_DESC *desc;
    IDXGIResource *buffers;
    IDXGIOutput *restrict_to; /* optional */
};

HRESULT decode_chain_create(const struct decode_request *request, IDXGIDecodeSwapChain **out);
