/* What commands cost. */
#include "layer.h"

static void charge(VkCommandBuffer commands, double cost)
{
    state_lock();
    *state_of(commands) += cost;
    state_unlock();
}

VkResult sim_BeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo *info)
{
    state_lock();
    *state_of(commands) = 0;
    state_unlock();
    return next.BeginCommandBuffer(commands, info);
}

void sim_CmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z)
{
    if (z != SIM_DISPATCH_MARK) {
        next.CmdDispatch(commands, x, y, z);
        return;
    }
    charge(commands, (double)x / SIM_DISPATCH_UNITS_PER_MS);
    time_sleep_until(time_now() + (y - 1.0) / SIM_DISPATCH_UNITS_PER_MS);
}

void sim_CmdDraw(VkCommandBuffer commands, uint32_t vertices, uint32_t instances, uint32_t first_vertex,
                 uint32_t first_instance)
{
    charge(commands, sim->settings.pass);
    next.CmdDraw(commands, vertices, instances, first_vertex, first_instance);
}

void sim_CmdCopyImage(VkCommandBuffer commands, VkImage source, VkImageLayout source_layout, VkImage target,
                      VkImageLayout target_layout, uint32_t count, const VkImageCopy *regions)
{
    charge(commands, sim->settings.pass);
    next.CmdCopyImage(commands, source, source_layout, target, target_layout, count, regions);
}

void sim_CmdCopyImage2(VkCommandBuffer commands, const VkCopyImageInfo2 *info)
{
    charge(commands, sim->settings.pass);
    next.CmdCopyImage2(commands, info);
}

void sim_CmdBlitImage(VkCommandBuffer commands, VkImage source, VkImageLayout source_layout, VkImage target,
                      VkImageLayout target_layout, uint32_t count, const VkImageBlit *regions,
                      VkFilter filter)
{
    charge(commands, sim->settings.pass);
    next.CmdBlitImage(commands, source, source_layout, target, target_layout, count, regions, filter);
}

void sim_CmdExecuteCommands(VkCommandBuffer commands, uint32_t count, const VkCommandBuffer *secondaries)
{
    state_lock();
    for (uint32_t i = 0; i < count; i++)
        *state_of(commands) += *state_of(secondaries[i]);
    state_unlock();
    next.CmdExecuteCommands(commands, count, secondaries);
}
