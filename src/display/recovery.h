/* A way out of a fault in Wine up to 10.0, which can lose its record of the displays in a change of modes. */
#pragma once

#include "display/monitor.h"

/* The desktop's own modes, as the registry has them. */
struct display_record {
    size_t count;
    struct {
        WCHAR name[CCHDEVICENAME];
        DEVMODEW mode;
    } displays[MAX_MONITORS];
};

/* Call these before and after a change of modes. On a later Wine they do nothing. If the fault has struck,
 * the second may take a few seconds. */
void displays_record(struct display_record *record);
void displays_recover(const struct display_record *record);
