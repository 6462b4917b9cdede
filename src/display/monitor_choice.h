/* The `monitor` setting. */
#pragma once

#include "display/monitor.h"

/* False if the setting is not set, or names no attached monitor, which is logged. */
bool monitor_chosen(struct monitor *monitor);
