/* The machine as one factory sees it: its GPUs, its monitors and the adapters made of them. */
#pragma once

#include "dxgi/adapter/list.h"
#include "vulkan/instance.h"

/* It does not change, and must not be copied: the list points into the instance. */
struct snapshot {
    struct instance *instance;
    size_t monitor_count;
    struct monitor monitors[MAX_MONITORS];
    struct adapter_list list;
    uint64_t stamp;
};

bool snapshot_take(struct snapshot *snapshot); /* fails only if memory is short */
void snapshot_free(struct snapshot *snapshot);

/* The stamp that a snapshot taken now would have, or `fallback` if memory is too short to tell. It differs
 * when a GPU or a monitor has come or gone, or a monitor has moved or changed its mode. */
uint64_t snapshot_current_stamp(uint64_t fallback);
/* A stamp for our background threads. It differs after the same changes, and sometimes without one. It does
 * not list the monitors, since Wine 8 can deadlock when one thread does that while another changes a mode. */
uint64_t snapshot_background_stamp(uint64_t fallback);
