/* The settings in force. They are read once, at first use, and never change. */
#pragma once

#include "base/log.h"
#include "base/util.h"

enum presenter_choice { PRESENTER_AUTO, PRESENTER_VULKAN, PRESENTER_LAYER };
enum tristate { TRISTATE_AUTO, TRISTATE_OFF, TRISTATE_ON };

#define SETTING_TEXT_SIZE 256

/* Text is UTF-8, and empty when it is not set. */
struct settings {
    /* Adapters */
    int32_t vendor_id, device_id; /* -1: the real one */
    char device_description[SETTING_TEXT_SIZE];
    enum tristate hide_nvidia, hide_amd, hide_intel;
    bool enable_nvapi;
    int32_t max_device_memory, max_shared_memory; /* MiB; 0: no limit */
    uint64_t driver_version;                      /* four 16-bit parts; 0: the default for the vendor */
    char adapter[SETTING_TEXT_SIZE];              /* part of the name of the adapter to list first */
    char filter_device_name[SETTING_TEXT_SIZE], filter_device_uuid[SETTING_TEXT_SIZE];

    /* Outputs */
    int32_t force_refresh_rate; /* Hz; 0: list every rate */
    bool enable_hdr;

    /* Presenting */
    enum presenter_choice presenter;
    int32_t sync_interval;     /* -1: the program's */
    double max_frame_rate;     /* 0: no limit */
    int32_t max_frame_latency; /* 0: the program's */
    bool dummy_composition;
    bool defer_surface;

    /* Diagnosis */
    bool hud;
    char frame_log[SETTING_TEXT_SIZE]; /* the path of the per-frame CSV file */
    enum log_level log_level;
    char log_file[SETTING_TEXT_SIZE];
};

const struct settings *settings(void);
