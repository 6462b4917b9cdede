/* What is known of one Vulkan physical device, as plain data. */
#pragma once

#include <windows.h>

#include "base/util.h"

#define MAX_GPUS 16
#define GPU_UUID_SIZE 16

enum { VENDOR_AMD = 0x1002, VENDOR_NVIDIA = 0x10de, VENDOR_INTEL = 0x8086, VENDOR_MICROSOFT = 0x1414 };

/* Best first, for a program that states no preference. */
enum gpu_kind { GPU_EXTERNAL, GPU_DISCRETE, GPU_INTEGRATED, GPU_OTHER, GPU_CPU, GPU_KIND_COUNT };

/* Each of these releases of DXVK, with those up to the next, asks more of a GPU than the one before. */
enum dxvk_release { DXVK_NONE, DXVK_1, DXVK_2_0, DXVK_2_7, DXVK_3 };

struct gpu {
    char name[256]; /* UTF-8 */
    enum gpu_kind kind;
    uint32_t vendor_id, device_id;
    uint8_t device_uuid[GPU_UUID_SIZE], driver_uuid[GPU_UUID_SIZE];
    LUID luid;                     /* zero if Vulkan gives none */
    uint64_t local_memory;         /* the largest device-local heap */
    uint64_t system_memory;        /* the other heaps together */
    enum dxvk_release newest_dxvk; /* that accepts it */
    bool on_nvk;                   /* it is Nvidia's, on a driver that is not */
};
