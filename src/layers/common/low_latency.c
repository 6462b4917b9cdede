#include "layers/common/low_latency.h"

#include "base/clock.h"
#include "base/com.h"
#include "layers/common/d3d12.h"
#include "settings/settings.h"

#define LOOK_PERIOD (NS_PER_SECOND / 2)

struct low_latency low_latency_find(IUnknown *device)
{
    static const GUID anti_lag = {
        0x44085fbe, 0xe839, 0x40c5, {0xbf, 0x38, 0x0e, 0xbc, 0x5a, 0xb4, 0xd0, 0xa6}};
    ID3D12CommandQueue *queue;
    ID3D12Device *d3d12;
    const bool is_d3d12 = d3d12_find_device(device, &queue, &d3d12);
    ID3DLowLatencyDevice *reflex = com_peek(is_d3d12 ? (IUnknown *)d3d12 : device, &IID_ID3DLowLatencyDevice);

    /* Proton enables NVAPI on every GPU, so that alone says nothing. */
    return (struct low_latency){
        .reflex =
            reflex && settings()->enable_nvapi && reflex->lpVtbl->SupportsLowLatency(reflex) ? reflex : NULL,
        .anti_lag = is_d3d12 && com_peek(d3d12, &anti_lag),
        .sleeps = !is_d3d12 && reflex && settings()->latency_sleep == TRISTATE_ON,
    };
}

static void look_for_marks(struct low_latency *low_latency)
{
    ID3DLowLatencyDevice *reflex = low_latency->reflex;
    struct latency_results results = {0};
    const UINT64 newest = SUCCEEDED(reflex->lpVtbl->GetLatencyInfo(reflex, &results))
                              ? results.frames[COUNT_OF(results.frames) - 1].frame_id
                              : 0;

    low_latency->marking = newest && newest != low_latency->last_marked;
    low_latency->last_marked = newest;
}

bool low_latency_is_active(struct low_latency *low_latency)
{
    if (low_latency->reflex && clock_now() >= low_latency->next_look) {
        look_for_marks(low_latency);
        low_latency->next_look = clock_now() + LOOK_PERIOD;
    }
    return low_latency->marking || low_latency->anti_lag || low_latency->sleeps;
}
