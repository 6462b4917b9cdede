#include "settings/table.h"

#include <windows.h>

#include <string.h>

#define FIELD(name) offsetof(struct settings, name)
/* A setting whose key in DXVK is ours after "dxgi.". */
#define SHARED(name, field, type) name, FIELD(field), type, .dxvk_key = "dxgi." name
#define OURS(name, field, type) name, FIELD(field), .kind = type

#define MAX_MEBIBYTES (16 << 20)

static const char *const presenters[] = {"auto", "vulkan", "layer", NULL};
static const char *const latencies[] = {"auto", "lowest", "game", NULL};
static const char *const scalings[] = {"auto", "stretch", "fit", "integer", NULL};
static const char *const filters[] = {"linear", "nearest", "sharp", NULL};
static const char *const display_modes[] = {"auto", "borderless", "windowed", NULL};
static const char *const corners[] = {"top-left", "top-right", "bottom-left", "bottom-right", NULL};
static const char *const log_levels[] = {"none", "error", "warn", "info", "debug", "trace", NULL};

const struct setting setting_table[] = {
    {OURS("adapter", adapter, SETTING_TEXT)},
    {SHARED("customVendorId", vendor_id, SETTING_PCI_ID)},
    {SHARED("customDeviceId", device_id, SETTING_PCI_ID)},
    {SHARED("customDeviceDesc", device_description, SETTING_TEXT)},
    {SHARED("hideNvidiaGpu", hide_nvidia, SETTING_TRISTATE)},
    {SHARED("hideNvkGpu", hide_nvk, SETTING_TRISTATE)},
    {SHARED("hideAmdGpu", hide_amd, SETTING_TRISTATE)},
    {SHARED("hideIntelGpu", hide_intel, SETTING_TRISTATE)},
    {OURS("enableNvapi", enable_nvapi, SETTING_BOOL), .dxvk_variable = "DXVK_ENABLE_NVAPI"},
    {SHARED("maxDeviceMemory", max_device_memory, SETTING_INTEGER), .max = MAX_MEBIBYTES},
    {SHARED("maxSharedMemory", max_shared_memory, SETTING_INTEGER), .max = MAX_MEBIBYTES},
    {OURS("driverVersion", driver_version, SETTING_VERSION)},
    {OURS("hideIntegratedGraphics", hide_integrated, SETTING_BOOL),
     .dxvk_key = "dxvk.hideIntegratedGraphics"},
    {OURS("filterDeviceName", filter_device_name, SETTING_TEXT), .dxvk_key = "dxvk.deviceFilter",
     .dxvk_variable = "DXVK_FILTER_DEVICE_NAME", .dxvk_only = true},
    {OURS("filterDeviceUuid", filter_device_uuid, SETTING_TEXT), .dxvk_variable = "DXVK_FILTER_DEVICE_UUID",
     .dxvk_only = true},

    {SHARED("forceRefreshRate", force_refresh_rate, SETTING_INTEGER), .max = 10000},
    {SHARED("enableHDR", enable_hdr, SETTING_BOOL), .dxvk_variable = "DXVK_HDR",
     .dxvk_variable_is_weak = true},
    {SHARED("enableUe4Workarounds", unreal_4, SETTING_BOOL)},

    {OURS("presenter", presenter, SETTING_CHOICE), .choices = presenters},
    {SHARED("syncInterval", sync_interval, SETTING_INTEGER), .min = -1, .max = 4, .live = true},
    {OURS("maxFrameRate", max_frame_rate, SETTING_RATE), .min = -1, .dxvk_key = "dxvk.maxFrameRate",
     .dxvk_weak_key = "dxgi.maxFrameRate", .dxvk_variable = "DXVK_FRAME_RATE", .live = true},
    {OURS("backgroundFrameRate", background_frame_rate, SETTING_RATE), .live = true},
    {SHARED("maxFrameLatency", max_frame_latency, SETTING_INTEGER), .max = 16, .live = true},
    {OURS("latency", latency, SETTING_CHOICE), .choices = latencies, .live = true},
    {OURS("latencySleep", latency_sleep, SETTING_TRISTATE), .dxvk_key = "dxvk.latencySleep",
     .dxvk_only = true},
    {OURS("tearFree", tear_free, SETTING_TRISTATE), .dxvk_key = "dxvk.tearFree",
     .dxvk_weak_key = "dxgi.tearFree"},
    {SHARED("enableDummyCompositionSwapchain", dummy_composition, SETTING_BOOL)},
    {SHARED("deferSurfaceCreation", defer_surface, SETTING_BOOL)},

    {OURS("scaling", scaling, SETTING_CHOICE), .choices = scalings, .live = true},
    {OURS("scalingFilter", scaling_filter, SETTING_CHOICE), .choices = filters, .live = true},
    {OURS("sharpness", sharpness, SETTING_REAL), .max = 100, .live = true},
    {OURS("displayMode", display_mode, SETTING_CHOICE), .choices = display_modes},
    {OURS("monitor", monitor, SETTING_MONITOR)},

    {OURS("hud", hud, SETTING_HUD), .live = true},
    {OURS("hudPosition", hud_position, SETTING_CHOICE), .choices = corners, .live = true},
    {OURS("hudScale", hud_scale, SETTING_REAL), .min = 25, .max = 400, .live = true},
    {OURS("hudOpacity", hud_opacity, SETTING_REAL), .min = 10, .max = 100, .live = true},
    {OURS("hudToggleKey", hud_toggle_key, SETTING_KEY), .live = true},
    {OURS("dxvkHud", dxvk_hud, SETTING_TEXT), .dxvk_key = "dxvk.hud", .dxvk_variable = "DXVK_HUD",
     .dxvk_only = true},

    {OURS("frameLog", frame_log, SETTING_TEXT)},
    {OURS("logLevel", log_level, SETTING_CHOICE), .choices = log_levels, .live = true},
    {OURS("logFile", log_file, SETTING_TEXT)},
};
_Static_assert(COUNT_OF(setting_table) == SETTING_COUNT, "SETTING_COUNT must follow the table");

const struct settings setting_defaults = {
    .vendor_id = -1,
    .device_id = -1,
    .sync_interval = -1,
    .sharpness = 0.5,
    .hud_scale = 1,
    .hud_opacity = 1,
    .hud_toggle_key = {VK_F12, {VK_RSHIFT}},
    .log_level = LOG_WARN,
};

const struct setting *setting_find(struct span key, enum dialect dialect)
{
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        const char *const names[] = {dialect == DIALECT_DXVK ? NULL : setting->key, setting->dxvk_key,
                                     setting->dxvk_weak_key};

        if (dialect == DIALECT_OURS && setting->dxvk_only)
            continue;
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            if (names[i] && span_is_name(key, names[i]))
                return setting;
        }
    }
    return NULL;
}

void setting_variable(const struct setting *setting, char name[SETTING_NAME_SIZE])
{
    static const char prefix[] = "VKDXGI_";
    char *out = name + strlen(prefix);
    bool in_word = false;

    memcpy(name, prefix, sizeof(prefix));
    for (const char *c = setting->key; *c; c++) {
        const bool is_lower = *c >= 'a' && *c <= 'z';
        const bool is_upper = *c >= 'A' && *c <= 'Z';

        if (in_word && is_upper)
            *out++ = '_';
        *out++ = (char)(is_lower ? *c - 'a' + 'A' : *c);
        in_word = !is_upper;
    }
    *out = 0;
}
