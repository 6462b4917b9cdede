#include "dxgi/adapter/memory.h"

#include <string.h>

#include "base/log.h"
#include "dxgi/adapter/policy.h"

/* Vulkan's budgets follow every allocation on the machine, and games trim their caches on each event. */
#define BUDGET_STEP_MIB 32

/* A reservation belongs to the process, not to the adapter object. Vulkan cannot act on one. */
static struct reservation {
    LUID luid;
    UINT64 size[2];
} reservations[2 * MAX_ADAPTERS];
static SRWLOCK lock;

/* Under the lock. The adapter's entry, else one that holds nothing, else NULL. */
static struct reservation *find_reservation(LUID luid)
{
    struct reservation *unused = NULL;

    for (struct reservation *entry = reservations; entry < reservations + COUNT_OF(reservations); entry++) {
        if (!memcmp(&entry->luid, &luid, sizeof(luid)))
            return entry;
        if (!entry->size[0] && !entry->size[1])
            unused = entry;
    }
    return unused;
}

static struct memory_budget get_budget(const struct instance *instance, const struct adapter_info *adapter,
                                       bool local)
{
    /* As on Windows, an adapter with no dedicated memory reports its shared memory as the local group. */
    if (!adapter->gpu)
        return (struct memory_budget){.budget = local ? adapter->shared_memory : 0};

    struct memory_budget memory = instance_budget(instance, adapter->gpu, local);
    memory.budget = adapter_limit_memory(memory.budget, local ? settings()->max_device_memory
                                                              : settings()->max_shared_memory);
    return memory;
}

HRESULT adapter_memory_query(const struct instance *instance, const struct adapter_info *adapter, UINT node,
                             DXGI_MEMORY_SEGMENT_GROUP group, DXGI_QUERY_VIDEO_MEMORY_INFO *info)
{
    if (!info)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    if (node)
        return refuse(E_INVALIDARG, "the node is %u; an adapter has only node 0", node);
    if (group != DXGI_MEMORY_SEGMENT_GROUP_LOCAL && group != DXGI_MEMORY_SEGMENT_GROUP_NON_LOCAL)
        return refuse(E_INVALIDARG, "%u is not a memory segment group", group);

    const struct memory_budget memory =
        get_budget(instance, adapter, group == DXGI_MEMORY_SEGMENT_GROUP_LOCAL);
    info->Budget = memory.budget;
    info->CurrentUsage = memory.usage;
    info->AvailableForReservation = memory.budget / 2;

    AcquireSRWLockShared(&lock);
    const struct reservation *entry = find_reservation(adapter->luid);
    info->CurrentReservation = entry ? entry->size[group] : 0;
    ReleaseSRWLockShared(&lock);
    return S_OK;
}

HRESULT adapter_memory_reserve(const struct instance *instance, const struct adapter_info *adapter, UINT node,
                               DXGI_MEMORY_SEGMENT_GROUP group, UINT64 size)
{
    DXGI_QUERY_VIDEO_MEMORY_INFO info = {0};
    const HRESULT hr = adapter_memory_query(instance, adapter, node, group, &info);

    if (FAILED(hr))
        return hr;
    if (size > info.AvailableForReservation)
        return refuse(DXGI_ERROR_INVALID_CALL, "%lu MiB cannot be reserved; the most is %lu",
                      (ULONG)MIN(size >> 20, MAXDWORD), (ULONG)(info.AvailableForReservation >> 20));

    AcquireSRWLockExclusive(&lock);
    struct reservation *entry = find_reservation(adapter->luid);
    if (entry) {
        entry->luid = adapter->luid;
        entry->size[group] = size;
    }
    ReleaseSRWLockExclusive(&lock);
    return entry ? S_OK : refuse(E_OUTOFMEMORY, "too many adapters have reservations");
}

static bool moved(uint32_t from, uint32_t to)
{
    return MAX(from, to) - MIN(from, to) >= BUDGET_STEP_MIB;
}

bool adapter_memory_poll(const struct instance *instance, const struct adapter_info *adapter, uint64_t *state)
{
    const uint32_t local = (uint32_t)(get_budget(instance, adapter, true).budget >> 20);
    const uint32_t other = (uint32_t)(get_budget(instance, adapter, false).budget >> 20);

    if (!moved((uint32_t)*state, local) && !moved((uint32_t)(*state >> 32), other))
        return false;
    *state = (uint64_t)other << 32 | local;
    return true;
}
