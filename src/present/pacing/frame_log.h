/* The per-frame CSV file that the setting frameLog asks for. Safe on any thread. */
#pragma once

#include "base/util.h"

/* Times are on base/clock.h's clock. */
struct frame_row {
    const void *chain; /* as the program knows it */
    uint32_t interval, flags;
    bool dropped;       /* it was not shown */
    int64_t start, end; /* of the call to Present */
    int64_t previous;   /* the start of this chain's last one; 0 if there was none */
};

bool frame_log_is_on(void);
void frame_log_add(const struct frame_row *row);

/* Closes the file when the DLL is unloaded. */
void frame_log_shut_down(void);
