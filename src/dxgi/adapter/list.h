/* Which adapters a factory lists, in what order, and what each says of itself. No system call is made. */
#pragma once

#include "display/monitor.h"
#include "settings/settings.h"
#include "vulkan/gpu_info.h"

#define MAX_ADAPTERS (MAX_GPUS + 1)

/* The facts that the list is made from. */
struct machine {
    const struct gpu *gpus;
    size_t gpu_count;
    const struct monitor *monitors; /* primary first */
    size_t monitor_count;
    uint64_t memory;        /* the machine's RAM */
    bool is_32_bit;         /* the process is */
    enum dxvk_release dxvk; /* the program's; DXVK_NONE if it has none, or if that cannot matter */
};

struct adapter_info {
    const struct gpu *gpu; /* the Vulkan device behind it; NULL where there is no Vulkan */
    const char *name;      /* UTF-8 */
    LUID luid;
    uint32_t vendor_id, device_id; /* as programs are told them */
    uint64_t dedicated_memory, shared_memory;
    uint64_t driver_version;
    uint32_t outputs; /* a bit for each of the machine's monitors */
    bool software;    /* the render-only Basic Render adapter */
    bool chosen;      /* by the user, so it is first in every order */
};

struct adapter_list {
    size_t count; /* at least 2; the last is the software one */
    struct adapter_info adapters[MAX_ADAPTERS];
};

bool luid_is_set(LUID luid);

/* The list points into the machine's GPUs and the settings. */
void adapter_list_build(struct adapter_list *list, const struct machine *machine,
                        const struct settings *settings);

/* Each gives NULL if there is no such adapter. */
const struct adapter_info *adapter_list_at(const struct adapter_list *list, DXGI_GPU_PREFERENCE preference,
                                           size_t index);
const struct adapter_info *adapter_list_find(const struct adapter_list *list, LUID luid);
