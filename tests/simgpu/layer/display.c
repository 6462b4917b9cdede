/* When each present reaches the screen, and when its image is free again. */
#include "layer.h"

#define ROUNDING_MS 1e-3

uint32_t display_first_free(const struct display *display)
{
    uint32_t first = 0;

    for (uint32_t i = 1; i < display->image_count; i++) {
        if (display->free_at[i] < display->free_at[first])
            first = i;
    }
    return first;
}

static double glass_time(const struct sim_present *present, double last_glass)
{
    const struct sim_settings *settings = &sim->settings;
    const double period = 1e3 / settings->hz;
    const double hide = time_of_setting(settings->hide);
    const double unhide = hide + 1e3 * settings->hide_for;

    if (present->mode == VK_PRESENT_MODE_IMMEDIATE_KHR)
        return fmax(present->ready, last_glass);

    double due = fmax(present->ready, last_glass + period - ROUNDING_MS);
    if (present->mode == VK_PRESENT_MODE_FIFO_KHR && due > hide && due < unhide)
        due = unhide;
    return settings->vrr ? due : ceil(due / period) * period;
}

uint32_t display_schedule(struct display *display, struct sim_present present)
{
    const struct sim_present *last = &display->last;
    const bool replaces = present.mode == VK_PRESENT_MODE_MAILBOX_KHR && last->mode == present.mode &&
                          present.ready < last->glass;

    present.swapchain = display->swapchain;
    present.glass = replaces ? last->glass : glass_time(&present, last->glass);
    if (replaces)
        SIM_PRESENT(sim, display->last_number)->dropped = true;
    if (last->swapchain)
        display->free_at[last->image] = replaces ? present.ready : present.glass;

    display->last = present;
    display->last_number = sim->present_count;
    *SIM_PRESENT(sim, display->last_number) = present;
    sim->present_count++;
    return display->last_number;
}

double display_shown_at(const struct display *display, uint64_t id)
{
    double time = SIM_NEVER;

    for (uint32_t age = 1; age <= MIN(sim->present_count, SIM_PRESENTS); age++) {
        const struct sim_present *present = SIM_PRESENT(sim, sim->present_count - age);

        if (present->swapchain != display->swapchain || !present->id)
            continue;
        if (present->id < id)
            break;
        time = present->glass;
    }
    return time;
}
