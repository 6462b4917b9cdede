/* The settings in force. docs/settings.md gives each key, and says which are live. */
#pragma once

#include "base/log.h"
#include "base/util.h"

enum presenter_choice { PRESENTER_AUTO, PRESENTER_VULKAN, PRESENTER_LAYER };
enum tristate { TRISTATE_AUTO, TRISTATE_OFF, TRISTATE_ON };
enum latency_choice { LATENCY_AUTO, LATENCY_LOWEST, LATENCY_GAME };
enum scaling_choice { SCALING_AUTO, SCALING_STRETCH, SCALING_FIT, SCALING_INTEGER };
enum scaling_filter { SCALING_FILTER_LINEAR, SCALING_FILTER_NEAREST, SCALING_FILTER_SHARP };
enum display_mode_choice { DISPLAY_MODE_AUTO, DISPLAY_MODE_BORDERLESS, DISPLAY_MODE_WINDOWED };
enum hud_position { HUD_TOP_LEFT, HUD_TOP_RIGHT, HUD_BOTTOM_LEFT, HUD_BOTTOM_RIGHT };

enum hud_item {
    HUD_ITEM_VERSION = 1 << 0,    /* our name and version */
    HUD_ITEM_GPU = 1 << 1,        /* its name */
    HUD_ITEM_API = 1 << 2,        /* the Direct3D layer and the presenter */
    HUD_ITEM_RESOLUTION = 1 << 3, /* and the scaling */
    HUD_ITEM_PRESENT_MODE = 1 << 4,
    HUD_ITEM_FPS = 1 << 5,   /* with the 1% lows */
    HUD_ITEM_GRAPH = 1 << 6, /* of frame times */
    HUD_ITEM_GPU_TIME = 1 << 7,
    HUD_ITEM_LATENCY = 1 << 8,
    HUD_ITEMS_ALL = (1 << 9) - 1,
    /* hud = true */
    HUD_ITEMS_DEFAULT =
        HUD_ITEM_VERSION | HUD_ITEM_FPS | HUD_ITEM_GRAPH | HUD_ITEM_GPU_TIME | HUD_ITEM_LATENCY,
};

#define SETTING_TEXT_SIZE 256
/* The value of max_frame_rate that turns every limiter off, also the one that follows the refresh rate. */
#define FRAME_RATE_NEVER_LIMITED (-1.0)

/* Virtual-key codes, with 0 for none. A modifier is VK_SHIFT, VK_CONTROL or VK_MENU, or one side's. */
struct key_chord {
    uint8_t key;
    uint8_t modifiers[3];
};

/* At most one member is set. With neither, the program chooses the monitor. */
struct monitor_choice {
    int32_t number; /* from 1, in the order of the outputs */
    char name[SETTING_TEXT_SIZE - sizeof(int32_t)];
};

/* Text is UTF-8, and empty when it is not set. */
struct settings {
    /* Adapters */
    int32_t vendor_id, device_id; /* -1: the real one */
    char device_description[SETTING_TEXT_SIZE];
    enum tristate hide_nvidia, hide_amd, hide_intel;
    enum tristate hide_nvk; /* an Nvidia GPU on a driver other than Nvidia's; auto: as hide_nvidia */
    bool hide_integrated;   /* beside a discrete GPU */
    bool enable_nvapi;
    int32_t max_device_memory, max_shared_memory; /* MiB; 0: no limit */
    uint64_t driver_version;                      /* four 16-bit parts; 0: the default for the vendor */
    char adapter[SETTING_TEXT_SIZE];              /* to list first: integrated, discrete or part of a name */
    char filter_device_name[SETTING_TEXT_SIZE], filter_device_uuid[SETTING_TEXT_SIZE];

    /* Outputs */
    int32_t force_refresh_rate; /* Hz; 0: list every rate */
    bool enable_hdr;
    bool unreal_4; /* the program is known to use Unreal Engine 4; enable_hdr already allows for it */

    /* Presenting */
    enum presenter_choice presenter;
    int32_t sync_interval; /* live; -1: the program's */
    /* Live. n: at most n frames a second. 0: no limit of the user's. -n: at most n, but only once the program
     * has exceeded n for a while. Or FRAME_RATE_NEVER_LIMITED. */
    double max_frame_rate;
    double background_frame_rate; /* live; the limit while minimised or without the focus; 0: none */
    int32_t max_frame_latency;    /* live; 0: the program's */
    enum latency_choice latency;  /* live */
    /* dxvk.latencySleep. On: the user wants the least lag, and DXVK's own presenter sleeps for it. Off: DXVK
     * offers no Reflex. */
    enum tristate latency_sleep;
    /* On: MAILBOX in place of IMMEDIATE at interval 0. Off: FIFO_RELAXED in place of FIFO. */
    enum tristate tear_free;
    bool dummy_composition;
    bool defer_surface;

    /* The picture */
    enum scaling_choice scaling;        /* live */
    enum scaling_filter scaling_filter; /* live */
    double sharpness;                   /* live; of SCALING_FILTER_SHARP, from 0 to 1 */
    enum display_mode_choice display_mode;
    struct monitor_choice monitor;

    /* The HUD. The first five are live, and start from what DXVK_HUD or dxvk.hud asks for. */
    uint32_t hud; /* enum hud_item; 0: no HUD, and no toggle key */
    enum hud_position hud_position;
    double hud_scale;   /* times the size that suits the screen; 0.25 to 4 */
    double hud_opacity; /* of the whole HUD, ground and text; 0.1 to 1 */
    struct key_chord hud_toggle_key;
    bool hud_is_ours;                 /* a setting of ours turned it on, so DXVK's HUD is no substitute */
    char dxvk_hud[SETTING_TEXT_SIZE]; /* as the user wrote it */
    /* Those of its items that only DXVK's presenter can draw, as "memory, compiler". */
    char dxvk_hud_missing[SETTING_TEXT_SIZE];

    /* Diagnosis */
    char frame_log[SETTING_TEXT_SIZE]; /* the path of the per-frame CSV file */
    enum log_level log_level;
    char log_file[SETTING_TEXT_SIZE];
};

/* The current snapshot. It never changes, and stays valid until the DLL is unloaded; saving a settings file
 * makes a new one, in which only the live members differ. So ask again for each frame. Safe on any thread,
 * and after the first call it is one atomic load. */
const struct settings *settings(void);

/* The path of one of our files (resolve.h), or an empty string. */
const char *settings_file(size_t index);
/* Reads our files again, and makes a new snapshot if a live setting has changed. */
void settings_refresh(void);
/* Frees the snapshots, as the DLL is unloaded. */
void settings_shut_down(void);
