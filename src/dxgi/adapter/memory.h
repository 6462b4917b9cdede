/* An adapter's memory budgets and reservations. These check their arguments. */
#pragma once

#include "dxgi/adapter/snapshot.h"

HRESULT adapter_memory_query(const struct instance *instance, const struct adapter_info *adapter, UINT node,
                             DXGI_MEMORY_SEGMENT_GROUP group, DXGI_QUERY_VIDEO_MEMORY_INFO *info);
HRESULT adapter_memory_reserve(const struct instance *instance, const struct adapter_info *adapter, UINT node,
                               DXGI_MEMORY_SEGMENT_GROUP group, UINT64 size);
/* A notification's poll: whether a budget has moved enough from those in `state` to tell the program. */
bool adapter_memory_poll(const struct instance *instance, const struct adapter_info *adapter,
                         uint64_t *state);
