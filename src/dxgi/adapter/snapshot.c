#include "dxgi/adapter/snapshot.h"

#include <wchar.h>

#include "base/hash.h"
#include "base/log.h"
#include "base/process.h"
#include "display/monitor_owner.h"
#include "dxgi/adapter/dxvk_release.h"
#include "vulkan/instance_cache.h"

struct displays {
    uint64_t generation; /* when they were read */
    uint64_t topology, modes;
};

static SRWLOCK lock;
static struct displays last_read;

static struct displays read_displays(struct monitor monitors[MAX_MONITORS], size_t *count)
{
    struct displays displays = {.generation = monitor_generation(), .modes = HASH_START};

    *count = monitor_list(monitors, displays.generation);
    for (const struct monitor *monitor = monitors; monitor < monitors + *count; monitor++) {
        const uint64_t name = hash_bytes(HASH_START, monitor->name, wcslen(monitor->name) * sizeof(WCHAR));

        displays.topology += hash_bytes(name, &monitor->luid, sizeof(monitor->luid));
        displays.modes = hash_bytes(displays.modes, &monitor->rect, sizeof(monitor->rect));
        displays.modes = hash_bytes(displays.modes, &monitor->rotation, sizeof(monitor->rotation));
        displays.modes = hash_bytes(displays.modes, &monitor->refresh_rate, sizeof(monitor->refresh_rate));
    }
    AcquireSRWLockExclusive(&lock);
    last_read = displays;
    ReleaseSRWLockExclusive(&lock);
    return displays;
}

static uint64_t stamp_of(const struct displays *displays, const struct instance *instance)
{
    return displays->topology + displays->modes + instance->stamp;
}

static uint64_t machine_memory(void)
{
    static volatile LONG mebibytes; /* kept, because Wine parses /proc/meminfo for each call */
    MEMORYSTATUSEX status = {.dwLength = sizeof(status)};

    if (!mebibytes && GlobalMemoryStatusEx(&status))
        mebibytes = (LONG)(status.ullTotalPhys >> 20);
    return (uint64_t)mebibytes << 20;
}

/* To find a monitor's adapter Wine starts a Vulkan instance of its own, which is slow. So this is done only
 * with several GPUs, or with one that has no LUID. */
static void find_monitor_adapters(struct snapshot *snapshot)
{
    const struct instance *instance = snapshot->instance;
    size_t real = 0;
    bool named = instance->gpu_count;

    for (const struct gpu *gpu = instance->gpus; gpu < instance->gpus + instance->gpu_count; gpu++) {
        real += gpu->kind != GPU_CPU;
        named &= luid_is_set(gpu->luid);
    }
    for (size_t i = 0; (real > 1 || !named) && i < snapshot->monitor_count; i++) {
        struct monitor *monitor = &snapshot->monitors[i];

        if (!luid_is_set(monitor->luid))
            monitor->luid = monitor_kernel_adapter(monitor->name);
    }
}

/* DXVK's release is slow to find, and matters only if it would accept one GPU and skip another. */
static enum dxvk_release relevant_dxvk(const struct instance *instance)
{
    uint32_t releases = 0;

    for (const struct gpu *gpu = instance->gpus; gpu < instance->gpus + instance->gpu_count; gpu++)
        releases |= (uint32_t)(gpu->kind != GPU_CPU) << gpu->newest_dxvk;
    return releases & (releases - 1) ? dxvk_release_in_use() : DXVK_NONE;
}

static bool is_listed(const struct adapter_list *list, const struct gpu *gpu)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->adapters[i].gpu == gpu)
            return true;
    }
    return false;
}

static void explain_list(const struct adapter_list *list, const struct machine *machine)
{
    for (const struct gpu *gpu = machine->gpus; gpu < machine->gpus + machine->gpu_count; gpu++) {
        if (gpu->newest_dxvk < machine->dxvk && !is_listed(list, gpu))
            log_write(gpu->kind <= GPU_DISCRETE ? LOG_WARN : LOG_INFO, __func__,
                      "%s is not listed: its driver lacks what this release of DXVK needs", gpu->name);
    }
    if (machine->gpu_count && !list->adapters[0].gpu)
        log_warn("no GPU passes DXVK_FILTER_DEVICE_NAME and DXVK_FILTER_DEVICE_UUID");
    else if (settings()->adapter[0] && !list->adapters[0].chosen)
        log_warn("no listed GPU fits adapter = \"%s\", so the usual order holds", settings()->adapter);
}

bool snapshot_take(struct snapshot *snapshot)
{
    const struct displays displays = read_displays(snapshot->monitors, &snapshot->monitor_count);

    snapshot->instance = instance_cache_get(displays.topology);
    if (!snapshot->instance)
        return false;
    snapshot->stamp = stamp_of(&displays, snapshot->instance);
    find_monitor_adapters(snapshot);

    const struct machine machine = {.gpus = snapshot->instance->gpus,
                                    .gpu_count = snapshot->instance->gpu_count,
                                    .monitors = snapshot->monitors,
                                    .monitor_count = snapshot->monitor_count,
                                    .memory = machine_memory(),
                                    .is_32_bit = sizeof(void *) == 4,
                                    .dxvk = relevant_dxvk(snapshot->instance)};
    adapter_list_build(&snapshot->list, &machine, settings());
    explain_list(&snapshot->list, &machine);
    return true;
}

void snapshot_free(struct snapshot *snapshot)
{
    instance_release(snapshot->instance);
}

static struct displays recall_displays(void)
{
    AcquireSRWLockShared(&lock);
    const struct displays displays = last_read;
    ReleaseSRWLockShared(&lock);
    return displays;
}

uint64_t snapshot_current_stamp(uint64_t fallback)
{
    struct displays displays = recall_displays();
    struct monitor monitors[MAX_MONITORS];
    size_t count;

    if (displays.generation != monitor_generation())
        displays = read_displays(monitors, &count);

    struct instance *instance = instance_cache_get(displays.topology);
    const uint64_t stamp = instance ? stamp_of(&displays, instance) : fallback;
    instance_release(instance);
    return stamp;
}

uint64_t snapshot_background_stamp(uint64_t fallback)
{
    if (!process_on_wine())
        return snapshot_current_stamp(fallback);
    const uint64_t time = monitor_change_time();
    if (!time)
        return fallback;

    struct instance *instance = instance_cache_get(recall_displays().topology);
    const uint64_t stamp = instance ? hash_bytes(instance->stamp, &time, sizeof(time)) : fallback;
    instance_release(instance);
    return stamp;
}
