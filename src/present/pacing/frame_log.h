/* The per-frame CSV file that the setting frameLog asks for. Safe on any thread. */
#pragma once

#include "present/frame/frame.h"

/* Nanoseconds; 0 where one is not known. */
struct frame_figures {
    int64_t until_rendered, until_displayed; /* from the call to Present */
    int64_t between_displays;
    int64_t gpu_time; /* from the frame's start, or the GPU's finishing the frame before, until it finished
                         this */
    int64_t lag;      /* from the frame's start to the screen */
};

/* Times are on base/clock.h's clock. */
struct frame_row {
    struct present_record call;
    bool dropped;     /* it was not shown */
    int64_t end;      /* of the call to Present */
    int64_t previous; /* the time of this swap chain's last call; 0 if there was none */
    struct frame_figures figures;
};

/* Call it at each Present, holding no lock. Without it, or the setting, rows go nowhere. */
void frame_log_open(int64_t now);
void frame_log_add(const struct frame_row *row);

/* Closes the file when the DLL is unloaded. */
void frame_log_shut_down(void);
