#include "dxgi/adapter/policy.h"

#define MIB (UINT64_C(1) << 20)
#define GIB (UINT64_C(1) << 30)
#define VERSION(a, b, c, d) ((uint64_t)(a) << 48 | (uint64_t)(b) << 32 | (uint64_t)(c) << 16 | (uint64_t)(d))

enum { DEVICE_BASIC_RENDER = 0x008c };

struct pci_id {
    uint32_t vendor, device;
};

static bool is_hidden(uint32_t vendor, const struct settings *settings)
{
    switch (vendor) {
    case VENDOR_NVIDIA: /* games that see it and find no NVAPI look again on every frame */
        return settings->hide_nvidia == TRISTATE_AUTO ? !settings->enable_nvapi
                                                      : settings->hide_nvidia == TRISTATE_ON;
    case VENDOR_AMD:
        return settings->hide_amd == TRISTATE_ON;
    case VENDOR_INTEL:
        return settings->hide_intel == TRISTATE_ON;
    default:
        return false;
    }
}

static struct pci_id reported_id(const struct gpu *gpu, const struct settings *settings)
{
    /* A hidden GPU takes the first of these whose vendor is not hidden too: a Radeon RX 6700 XT, a GeForce
     * RTX 3060, or IDs of no vendor. */
    static const struct pci_id disguises[] = {
        {VENDOR_AMD, 0x73df}, {VENDOR_NVIDIA, 0x2487}, {0xdead, 0xbeef}};
    struct pci_id id = {gpu->vendor_id, gpu->device_id};
    bool hidden = gpu->on_nvk && settings->hide_nvk != TRISTATE_AUTO ? settings->hide_nvk == TRISTATE_ON
                                                                     : is_hidden(id.vendor, settings);

    for (size_t i = 0; i < COUNT_OF(disguises) && hidden && settings->vendor_id < 0; i++) {
        id = disguises[i];
        hidden = id.vendor == gpu->vendor_id || is_hidden(id.vendor, settings);
    }
    if (settings->vendor_id >= 0)
        id.vendor = (uint32_t)settings->vendor_id;
    if (settings->device_id >= 0)
        id.device = (uint32_t)settings->device_id;
    return id;
}

/* Higher than any that a game demands. Nvidia's is read as its last five digits, here 999.99. */
static uint64_t driver_version(uint32_t vendor, const struct settings *settings)
{
    if (settings->driver_version)
        return settings->driver_version;
    return vendor == VENDOR_NVIDIA ? VERSION(35, 0, 19, 9999) : VERSION(35, 0, 65535, 65535);
}

uint64_t adapter_limit_memory(uint64_t size, int32_t limit)
{
    return limit > 0 ? MIN(size, (uint64_t)limit * MIB) : size;
}

/* A size that does not become zero if a program truncates it to 32 bits. */
static uint64_t safe_size(uint64_t size, int32_t limit, const struct machine *machine)
{
    size = adapter_limit_memory(size, limit);
    if (machine->is_32_bit)
        return MIN(size, 3 * GIB);
    return size && size % (4 * GIB) == 0 ? size - 32 * MIB : size;
}

/* Windows lets a GPU share half of the machine's memory. */
static uint64_t shareable_memory(const struct machine *machine)
{
    return MAX(machine->memory / 2, 256 * MIB);
}

void adapter_describe_gpu(struct adapter_info *adapter, bool beside_discrete, const struct machine *machine,
                          const struct settings *settings)
{
    const struct gpu *gpu = adapter->gpu;
    const struct pci_id id = reported_id(gpu, settings);
    uint64_t dedicated = gpu->local_memory;
    uint64_t shared = gpu->system_memory ? gpu->system_memory : gpu->local_memory;

    /* Its local heap is system memory, often larger than the real card's, and games pick the largest. */
    if (gpu->kind == GPU_INTEGRATED && beside_discrete) {
        shared = MAX(shared, dedicated);
        dedicated = 512 * MIB;
    }
    adapter->name = settings->device_description[0] ? settings->device_description : gpu->name;
    adapter->vendor_id = id.vendor;
    adapter->device_id = id.device;
    adapter->dedicated_memory = safe_size(dedicated, settings->max_device_memory, machine);
    adapter->shared_memory =
        safe_size(shared ? shared : shareable_memory(machine), settings->max_shared_memory, machine);
    adapter->driver_version = driver_version(id.vendor, settings);
}

void adapter_describe_basic(struct adapter_info *adapter, const struct machine *machine,
                            const struct settings *settings)
{
    adapter->name = "Microsoft Basic Render Driver";
    adapter->vendor_id = VENDOR_MICROSOFT;
    adapter->device_id = DEVICE_BASIC_RENDER;
    adapter->dedicated_memory = 0;
    adapter->shared_memory = safe_size(shareable_memory(machine), settings->max_shared_memory, machine);
    adapter->driver_version = driver_version(VENDOR_MICROSOFT, settings);
}
