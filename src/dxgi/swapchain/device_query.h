/* What a swap chain asks of the program's device or queue, through Direct3D's public interfaces. */
#pragma once

#include "base/com.h"
#include "dxgi/swapchain/rules.h"

#define DEFAULT_FRAME_LATENCY 3

struct device_facts {
    bool d3d12;
    bool has_latency; /* it answers IDXGIDevice1 */
    D3D_FEATURE_LEVEL feature_level;
    LUID luid; /* zero if it does not say */
};

/* Refuses a Direct3D 12 object that cannot present. */
HRESULT device_describe(IUnknown *device, struct device_facts *facts);
UINT device_frame_latency(IUnknown *device);
/* Queries it, or the Direct3D 12 device of a queue. */
HRESULT device_query(IUnknown *device, REFIID iid, void **out);
/* Whether ResizeBuffers1 may give `queue` to a chain that was made on `device`. */
bool device_can_take_over(IUnknown *device, IUnknown *queue);
