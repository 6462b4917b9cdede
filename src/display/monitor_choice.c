#include "display/monitor_choice.h"

#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "display/edid.h"
#include "settings/settings.h"

#define DEVICE_PREFIX "\\\\.\\"

/* The device name, with or without its prefix; or a part of the model's name. */
static bool has_name(const struct monitor *monitor, const char *name)
{
    char device[COUNT_OF(monitor->name)];
    char model[EDID_NAME_SIZE];
    uint8_t edid[1024];

    snprintf(device, sizeof(device), "%ls", monitor->name);
    if (!_stricmp(device, name) ||
        (strlen(device) > strlen(DEVICE_PREFIX) && !_stricmp(device + strlen(DEVICE_PREFIX), name)))
        return true;
    edid_name(edid, monitor_read_edid(monitor, edid, sizeof(edid)), model);
    for (const char *part = model; *part; part++) {
        if (!_strnicmp(part, name, strlen(name)))
            return true;
    }
    return false;
}

bool monitor_chosen(struct monitor *monitor)
{
    const struct monitor_choice *choice = &settings()->monitor;
    struct monitor list[MAX_MONITORS];

    if (!choice->number && !choice->name[0])
        return false;

    const size_t count = monitor_list(list, monitor_generation());
    for (size_t i = 0; i < count; i++) {
        if (choice->number ? (size_t)choice->number == i + 1 : has_name(&list[i], choice->name)) {
            *monitor = list[i];
            return true;
        }
    }
    if (choice->number)
        log_warn("monitor = %d is ignored: there are %u monitors", (int)choice->number, (unsigned)count);
    else
        log_warn("monitor = %s is ignored: no monitor has that name", choice->name);
    return false;
}
