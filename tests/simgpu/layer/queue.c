/* The GPU's queue, which runs one thing at a time and in order; and the waits for it. Each wait is the real
 * one, followed by a sleep until the simulated time. */
#include "layer.h"

#define REMEMBERED_SIGNALS 1024

static double free_at;

/* Of timeline semaphores. An older signal counts as long past. */
static struct signal {
    VkSemaphore semaphore;
    uint64_t value;
    double time;
} signals[REMEMBERED_SIGNALS];
static uint32_t signal_count;

double queue_free_at(void)
{
    return fmax(free_at, time_now());
}

/* Only an acquire's semaphore can be signalled later than the queue's own work. */
static void run_wait(VkSemaphore semaphore)
{
    double *time = state_of(semaphore);

    free_at = fmax(free_at, *time);
    *time = 0;
}

static void run_commands(VkCommandBuffer commands)
{
    const double start = queue_free_at();

    free_at = start + *state_of(commands);
    if (free_at > start)
        state_log("G %.3f %.3f\n", start, free_at);
}

static void note_signal(VkSemaphore semaphore, uint64_t value, double time)
{
    if (value)
        signals[signal_count++ % REMEMBERED_SIGNALS] = (struct signal){semaphore, value, time};
}

VkResult sim_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *submits, VkFence fence)
{
    state_lock();
    for (uint32_t n = 0; n < count; n++) {
        const VkSubmitInfo *submit = &submits[n];
        const VkTimelineSemaphoreSubmitInfo *values =
            find_structure(submit->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);

        for (uint32_t i = 0; i < submit->waitSemaphoreCount; i++)
            run_wait(submit->pWaitSemaphores[i]);
        for (uint32_t i = 0; i < submit->commandBufferCount; i++)
            run_commands(submit->pCommandBuffers[i]);
        for (uint32_t i = 0; values && i < values->signalSemaphoreValueCount; i++)
            note_signal(submit->pSignalSemaphores[i], values->pSignalSemaphoreValues[i], free_at);
    }
    if (fence)
        *state_of(fence) = free_at;
    const VkResult result = next.QueueSubmit(queue, count, submits, fence);
    state_unlock();
    return result;
}

VkResult sim_QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *submits, VkFence fence)
{
    state_lock();
    for (uint32_t n = 0; n < count; n++) {
        const VkSubmitInfo2 *submit = &submits[n];

        for (uint32_t i = 0; i < submit->waitSemaphoreInfoCount; i++)
            run_wait(submit->pWaitSemaphoreInfos[i].semaphore);
        for (uint32_t i = 0; i < submit->commandBufferInfoCount; i++)
            run_commands(submit->pCommandBufferInfos[i].commandBuffer);
        for (uint32_t i = 0; i < submit->signalSemaphoreInfoCount; i++)
            note_signal(submit->pSignalSemaphoreInfos[i].semaphore, submit->pSignalSemaphoreInfos[i].value,
                        free_at);
    }
    if (fence)
        *state_of(fence) = free_at;
    const VkResult result = next.QueueSubmit2(queue, count, submits, fence);
    state_unlock();
    return result;
}

VkResult sim_QueueWaitIdle(VkQueue queue)
{
    state_lock();
    const double time = free_at;
    const VkResult result = next.QueueWaitIdle(queue);
    state_unlock();
    time_sleep_until(time);
    return result;
}

VkResult sim_DeviceWaitIdle(VkDevice device)
{
    state_lock();
    const double time = free_at;
    const VkResult result = next.DeviceWaitIdle(device);
    state_unlock();
    time_sleep_until(time);
    return result;
}

VkResult sim_WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                           uint64_t timeout)
{
    const double deadline = time_after(timeout);
    const VkResult result = next.WaitForFences(device, count, fences, all, timeout);
    double time = all ? 0 : SIM_NEVER;

    if (result)
        return result;
    state_lock();
    for (uint32_t i = 0; i < count; i++)
        time = all ? fmax(time, *state_of(fences[i])) : fmin(time, *state_of(fences[i]));
    state_unlock();
    return time_wait(time, deadline);
}

VkResult sim_GetFenceStatus(VkDevice device, VkFence fence)
{
    const VkResult result = sim_WaitForFences(device, 1, &fence, VK_TRUE, 0);

    return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

static double signalled_at(VkSemaphore semaphore, uint64_t value)
{
    double time = SIM_NEVER;

    for (size_t i = 0; value && i < REMEMBERED_SIGNALS; i++) {
        if (signals[i].semaphore == semaphore && signals[i].value >= value)
            time = fmin(time, signals[i].time);
    }
    return time < SIM_NEVER ? time : 0;
}

VkResult sim_WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout)
{
    const double deadline = time_after(timeout);
    const VkResult result = next.WaitSemaphores(device, info, timeout);
    double time = 0;

    if (result)
        return result;
    state_lock();
    for (uint32_t i = 0; i < info->semaphoreCount; i++)
        time = fmax(time, signalled_at(info->pSemaphores[i], info->pValues[i]));
    state_unlock();
    return time_wait(time, deadline);
}

VkResult sim_GetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *value)
{
    const VkResult result = next.GetSemaphoreCounterValue(device, semaphore, value);
    const double now = time_now();

    state_lock();
    for (size_t i = 0; i < REMEMBERED_SIGNALS; i++) {
        if (signals[i].semaphore == semaphore && signals[i].time > now)
            *value = MIN(*value, signals[i].value - 1);
    }
    state_unlock();
    return result;
}

VkResult sim_SignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *info)
{
    state_lock();
    note_signal(info->semaphore, info->value, time_now());
    state_unlock();
    return next.SignalSemaphore(device, info);
}

/* A new semaphore may get the same handle. */
void sim_DestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks *allocator)
{
    state_lock();
    for (size_t i = 0; i < REMEMBERED_SIGNALS; i++) {
        if (signals[i].semaphore == semaphore)
            signals[i] = (struct signal){0};
    }
    if (semaphore)
        *state_of(semaphore) = 0;
    state_unlock();
    next.DestroySemaphore(device, semaphore, allocator);
}
