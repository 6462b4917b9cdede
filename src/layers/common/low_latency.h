/* The layers' own ways of pacing a game. All of them work only with the layer's presenter. */
#pragma once

#include "base/util.h"
#include "layers/common/dxvk_interfaces.h"

struct low_latency {
    ID3DLowLatencyDevice *reflex; /* not referenced; NULL unless the device has Reflex and NVAPI is enabled */
    bool anti_lag;                /* vkd3d-proton offers the game AMD's */
    bool sleeps;                  /* dxvk.latencySleep is on, and this DXVK has it */

    bool marking;       /* the game was marking frames for Reflex at the last look */
    UINT64 last_marked; /* the newest frame's ID then */
    int64_t next_look;
};

/* `device` is the swap chain's device or queue, which the caller keeps alive. */
struct low_latency low_latency_find(IUnknown *device);

/* Whether one of them paces the game now. It is cheap enough for each frame. No layer reports whether the
 * game has Reflex or anti-lag turned on, so marking frames counts as the one, and being offered it as the
 * other. */
bool low_latency_is_active(struct low_latency *low_latency);
