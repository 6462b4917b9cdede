#include "settings/table.h"

#include <string.h>

#define FIELD(name) offsetof(struct settings, name)
/* A setting whose key in DXVK is ours after "dxgi.". */
#define SHARED(name, field, type) name, FIELD(field), type, .dxvk_key = "dxgi." name
#define OURS(name, field, type) name, FIELD(field), .kind = type

#define MAX_MEBIBYTES (16 << 20)

static const char *const presenters[] = {"auto", "vulkan", "layer", NULL};
static const char *const log_levels[] = {"none", "error", "warn", "info", "debug", "trace", NULL};

const struct setting setting_table[] = {
    {OURS("adapter", adapter, SETTING_TEXT)},
    {SHARED("customVendorId", vendor_id, SETTING_PCI_ID)},
    {SHARED("customDeviceId", device_id, SETTING_PCI_ID)},
    {SHARED("customDeviceDesc", device_description, SETTING_TEXT)},
    {SHARED("hideNvidiaGpu", hide_nvidia, SETTING_TRISTATE)},
    {SHARED("hideAmdGpu", hide_amd, SETTING_TRISTATE)},
    {SHARED("hideIntelGpu", hide_intel, SETTING_TRISTATE)},
    {OURS("enableNvapi", enable_nvapi, SETTING_BOOL), .dxvk_variable = "DXVK_ENABLE_NVAPI"},
    {SHARED("maxDeviceMemory", max_device_memory, SETTING_INTEGER), .max = MAX_MEBIBYTES},
    {SHARED("maxSharedMemory", max_shared_memory, SETTING_INTEGER), .max = MAX_MEBIBYTES},
    {OURS("driverVersion", driver_version, SETTING_VERSION)},
    {OURS("filterDeviceName", filter_device_name, SETTING_TEXT), .dxvk_key = "dxvk.deviceFilter",
     .dxvk_variable = "DXVK_FILTER_DEVICE_NAME", .dxvk_only = true},
    {OURS("filterDeviceUuid", filter_device_uuid, SETTING_TEXT), .dxvk_variable = "DXVK_FILTER_DEVICE_UUID",
     .dxvk_only = true},

    {SHARED("forceRefreshRate", force_refresh_rate, SETTING_INTEGER), .max = 10000},
    {SHARED("enableHDR", enable_hdr, SETTING_BOOL), .dxvk_variable = "DXVK_HDR",
     .dxvk_variable_is_weak = true},

    {OURS("presenter", presenter, SETTING_CHOICE), .choices = presenters},
    {SHARED("syncInterval", sync_interval, SETTING_INTEGER), .min = -1, .max = 4},
    {SHARED("maxFrameRate", max_frame_rate, SETTING_RATE), .dxvk_variable = "DXVK_FRAME_RATE"},
    {SHARED("maxFrameLatency", max_frame_latency, SETTING_INTEGER), .max = 16},
    {SHARED("enableDummyCompositionSwapchain", dummy_composition, SETTING_BOOL)},
    {SHARED("deferSurfaceCreation", defer_surface, SETTING_BOOL)},

    {OURS("hud", hud, SETTING_BOOL)},
    {OURS("frameLog", frame_log, SETTING_TEXT)},
    {OURS("logLevel", log_level, SETTING_CHOICE), .choices = log_levels},
    {OURS("logFile", log_file, SETTING_TEXT)},
};
_Static_assert(COUNT_OF(setting_table) == SETTING_COUNT, "SETTING_COUNT must follow the table");

const struct settings setting_defaults = {
    .vendor_id = -1, .device_id = -1, .sync_interval = -1, .log_level = LOG_WARN};

const struct setting *setting_find(struct span key, enum dialect dialect)
{
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        if (dialect == DIALECT_OURS && setting->dxvk_only)
            continue;
        if ((dialect == DIALECT_OURS && span_is(key, setting->key)) ||
            (setting->dxvk_key && span_is(key, setting->dxvk_key)))
            return setting;
    }
    return NULL;
}

void setting_variable(const struct setting *setting, char name[SETTING_NAME_SIZE])
{
    static const char prefix[] = "VKDXGI_";
    char *out = name + strlen(prefix);
    bool after_lower = false;

    memcpy(name, prefix, sizeof(prefix));
    for (const char *c = setting->key; *c; c++) {
        const bool is_lower = *c >= 'a' && *c <= 'z';

        if (after_lower && !is_lower)
            *out++ = '_';
        *out++ = (char)(is_lower ? *c - 'a' + 'A' : *c);
        after_lower = is_lower;
    }
    *out = 0;
}
