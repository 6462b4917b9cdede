/* What is known of one Vulkan physical device, as plain data. */
#pragma once

#include <windows.h>

#include "base/util.h"

#define MAX_GPUS 16
#define GPU_UUID_SIZE 16

/* Best first, for a program that states no preference. */
enum gpu_kind { GPU_EXTERNAL, GPU_DISCRETE, GPU_INTEGRATED, GPU_OTHER, GPU_CPU, GPU_KIND_COUNT };

struct gpu {
    char name[256]; /* UTF-8 */
    enum gpu_kind kind;
    uint32_t vendor_id, device_id;
    uint8_t device_uuid[GPU_UUID_SIZE], driver_uuid[GPU_UUID_SIZE];
    LUID luid;              /* zero if Vulkan gives none */
    uint64_t local_memory;  /* the largest device-local heap */
    uint64_t system_memory; /* the other heaps together */
};
