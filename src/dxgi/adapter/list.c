#include "dxgi/adapter/list.h"

#include <string.h>

#include "base/hash.h"
#include "base/text.h"
#include "dxgi/adapter/policy.h"

/* The system counts its LUIDs up from zero, so it never reaches those that we make up. */
#define OWN_LUID_HIGH 0x766b

static const uint8_t preference_ranks[][GPU_KIND_COUNT] = {
    [DXGI_GPU_PREFERENCE_UNSPECIFIED] = {0},
    [DXGI_GPU_PREFERENCE_MINIMUM_POWER] =
        {[GPU_INTEGRATED] = 1, [GPU_DISCRETE] = 2, [GPU_EXTERNAL] = 3, [GPU_OTHER] = 4, [GPU_CPU] = 5},
    [DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE] =
        {[GPU_EXTERNAL] = 1, [GPU_DISCRETE] = 2, [GPU_INTEGRATED] = 3, [GPU_OTHER] = 4, [GPU_CPU] = 5},
};

bool luid_is_set(LUID luid)
{
    return luid.LowPart || luid.HighPart;
}

const struct adapter_info *adapter_list_find(const struct adapter_list *list, LUID luid)
{
    for (size_t i = 0; i < list->count && luid_is_set(luid); i++) {
        if (!memcmp(&list->adapters[i].luid, &luid, sizeof(luid)))
            return &list->adapters[i];
    }
    return NULL;
}

/* Not tolower: the program owns the locale. */
static int fold(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool contains_in_any_case(const char *text, const char *part)
{
    for (; *text; text++) {
        size_t i = 0;

        while (part[i] && fold(text[i]) == fold(part[i]))
            i++;
        if (!part[i])
            return true;
    }
    return false;
}

/* Exactly DXVK's test, since its d3d11.dll must find the GPUs that we list. */
static bool passes_filters(const struct gpu *gpu, const struct settings *settings)
{
    static const char digits[] = "0123456789abcdef";
    char uuid[2 * GPU_UUID_SIZE + 1] = {0};

    for (size_t i = 0; i < GPU_UUID_SIZE; i++) {
        uuid[2 * i] = digits[gpu->device_uuid[i] >> 4];
        uuid[2 * i + 1] = digits[gpu->device_uuid[i] & 15];
    }
    return strstr(gpu->name, settings->filter_device_name) && strstr(uuid, settings->filter_device_uuid);
}

static const struct gpu *first_of_kind(const struct machine *machine, enum gpu_kind kind)
{
    for (size_t i = 0; i < machine->gpu_count; i++) {
        if (machine->gpus[i].kind == kind)
            return &machine->gpus[i];
    }
    return NULL;
}

static struct adapter_info *append(struct adapter_list *list, const struct gpu *gpu)
{
    struct adapter_info *adapter = &list->adapters[list->count];

    *adapter = (struct adapter_info){.gpu = gpu};
    if (gpu && !adapter_list_find(list, gpu->luid)) /* two drivers for one card give the same LUID */
        adapter->luid = gpu->luid;
    list->count++;
    return adapter;
}

static bool is_discrete(const struct gpu *gpu)
{
    return gpu && gpu->kind <= GPU_DISCRETE;
}

/* A bit for each GPU that DXVK's d3d11.dll would list. If it accepts none, another Direct3D may still work,
 * so its demands are dropped. */
static uint32_t listed_gpus(const struct machine *machine, const struct settings *settings)
{
    const bool filtered = settings->filter_device_name[0] || settings->filter_device_uuid[0];
    uint32_t passed = 0;
    uint32_t accepted = 0;
    uint32_t of_kind[GPU_KIND_COUNT] = {0};

    for (size_t i = 0; i < machine->gpu_count; i++) {
        passed |= (uint32_t)passes_filters(&machine->gpus[i], settings) << i;
        accepted |= (uint32_t)(machine->gpus[i].newest_dxvk >= machine->dxvk) << i;
        of_kind[machine->gpus[i].kind] |= 1U << i;
    }
    if (!filtered && passed & ~of_kind[GPU_CPU])
        passed &= ~of_kind[GPU_CPU];
    if (passed & accepted)
        passed &= accepted;

    const uint32_t discrete = passed & (of_kind[GPU_EXTERNAL] | of_kind[GPU_DISCRETE]);
    return settings->hide_integrated && discrete && passed & of_kind[GPU_INTEGRATED] ? discrete : passed;
}

/* Best kind first, and in Vulkan's order within a kind. */
static void add_gpus(struct adapter_list *list, const struct machine *machine,
                     const struct settings *settings)
{
    const uint32_t listed = listed_gpus(machine, settings);

    for (enum gpu_kind kind = 0; kind < GPU_KIND_COUNT; kind++) {
        for (size_t i = 0; i < machine->gpu_count; i++) {
            if (machine->gpus[i].kind != kind || !(listed & 1U << i))
                continue;

            struct adapter_info *adapter = append(list, &machine->gpus[i]);
            adapter_describe_gpu(adapter, is_discrete(list->adapters[0].gpu), machine, settings);
        }
    }
}

static void move_forward(struct adapter_list *list, size_t from, size_t to)
{
    const struct adapter_info moved = list->adapters[from];

    memmove(&list->adapters[to + 1], &list->adapters[to], (from - to) * sizeof(moved));
    list->adapters[to] = moved;
}

/* Gives each monitor to the adapter with its LUID, and puts the adapters in Windows' order. */
static void place_monitors(struct adapter_list *list, const struct machine *machine)
{
    uint32_t orphans = 0;
    size_t placed = 0;

    for (size_t i = 0; i < machine->monitor_count; i++) {
        const struct adapter_info *owner = adapter_list_find(list, machine->monitors[i].luid);
        const size_t index = owner ? (size_t)(owner - list->adapters) : 0;

        if (owner)
            list->adapters[index].outputs |= 1U << i;
        else
            orphans |= 1U << i;
        if (index >= placed)
            move_forward(list, index, placed++);
    }
    list->adapters[0].outputs |= orphans;
}

static bool is_chosen(const struct gpu *gpu, const char *choice)
{
    if (span_is(span_of(choice), "discrete"))
        return is_discrete(gpu);
    if (span_is(span_of(choice), "integrated"))
        return gpu && gpu->kind == GPU_INTEGRATED;
    return gpu && *choice && contains_in_any_case(gpu->name, choice);
}

/* The index of the first adapter that fits, or the count. */
static size_t find_choice(const struct adapter_list *list, const char *choice)
{
    size_t index = 0;

    while (index < list->count && !is_chosen(list->adapters[index].gpu, choice))
        index++;
    return index;
}

/* Games run on adapter 0 and look for monitors there. So, as for a game on a Windows laptop, the GPU that
 * should draw comes first and appears to drive the desktop, with every monitor of an integrated GPU. */
static void put_first(struct adapter_list *list, size_t index)
{
    uint32_t outputs = 0;

    for (size_t i = 0; i < list->count; i++) {
        if (i == 0 || i == index || list->adapters[i].gpu->kind == GPU_INTEGRATED) {
            outputs |= list->adapters[i].outputs;
            list->adapters[i].outputs = 0;
        }
    }
    list->adapters[index].outputs = outputs;
    move_forward(list, index, 0);
    for (size_t i = 1, placed = 1; i < list->count; i++) {
        if (list->adapters[i].outputs)
            move_forward(list, i, placed++);
    }
}

static void apply_choice(struct adapter_list *list, const char *choice)
{
    size_t index = find_choice(list, choice);

    if (index < list->count)
        list->adapters[index].chosen = true;
    else
        index = find_choice(list, "discrete");
    if (index < list->count)
        put_first(list, index);
}

/* Where Vulkan gives no LUID. Programs save them, so these are the same on each run. */
static void make_up_luids(struct adapter_list *list, const struct machine *machine)
{
    if (!luid_is_set(list->adapters[0].luid) && machine->monitor_count &&
        !adapter_list_find(list, machine->monitors[0].luid))
        list->adapters[0].luid = machine->monitors[0].luid; /* which QueryDisplayConfig also gives */

    for (size_t i = 0; i < list->count; i++) {
        struct adapter_info *adapter = &list->adapters[i];
        LUID luid = {.LowPart = adapter->software, .HighPart = OWN_LUID_HIGH};

        if (luid_is_set(adapter->luid))
            continue;
        if (adapter->gpu && !adapter->software)
            luid.LowPart = (DWORD)hash_bytes(HASH_START, adapter->gpu->device_uuid, GPU_UUID_SIZE);
        while (adapter_list_find(list, luid))
            luid.LowPart++;
        adapter->luid = luid;
    }
}

void adapter_list_build(struct adapter_list *list, const struct machine *machine,
                        const struct settings *settings)
{
    const struct gpu *cpu = first_of_kind(machine, GPU_CPU);

    list->count = 0;
    add_gpus(list, machine, settings);
    if (!list->count)
        adapter_describe_basic(append(list, NULL), machine, settings);
    place_monitors(list, machine);
    apply_choice(list, settings->adapter);

    struct adapter_info *basic = append(list, cpu ? cpu : list->adapters[0].gpu);
    basic->software = true;
    adapter_describe_basic(basic, machine, settings);
    make_up_luids(list, machine);
}

static unsigned rank(const struct adapter_info *adapter, DXGI_GPU_PREFERENCE preference)
{
    if (adapter->software)
        return GPU_KIND_COUNT + 1;
    return adapter->chosen || !adapter->gpu ? 0 : preference_ranks[preference][adapter->gpu->kind];
}

const struct adapter_info *adapter_list_at(const struct adapter_list *list, DXGI_GPU_PREFERENCE preference,
                                           size_t index)
{
    if ((size_t)preference >= COUNT_OF(preference_ranks))
        return NULL;
    for (unsigned wanted = 0; wanted <= GPU_KIND_COUNT + 1; wanted++) {
        for (size_t i = 0; i < list->count; i++) {
            if (rank(&list->adapters[i], preference) == wanted && index-- == 0)
                return &list->adapters[i];
        }
    }
    return NULL;
}
