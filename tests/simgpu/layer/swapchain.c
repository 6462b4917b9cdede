/* Swap chains of ordinary images. A present reads the image's first pixel back, which names the frame. */
#include "layer.h"

#define PRESENT_POLL_MS 0.2
#define MAX_WAITS 8

#define CHECK(call) ((call) ? state_fail(#call " failed") : (void)0)

struct image {
    VkImage handle;
    VkDeviceMemory memory;
    VkCommandBuffer read; /* copies the first pixel */
    VkFence fence;        /* of that */
    bool reading;
    uint32_t present; /* its number in the ring */
};

struct swapchain {
    VkDevice device;
    struct display display;
    struct image images[MAX_IMAGES];
    VkCommandPool pool;
    VkBuffer buffer;
    VkDeviceMemory memory;
    uint8_t (*pixels)[16]; /* one for each image, with room for any format */
    bool bgra, limited;
    VkPresentModeKHR mode;
    double made;
};

static struct swapchain *swapchain_of(VkSwapchainKHR handle)
{
    return (struct swapchain *)handle;
}

/* Lavapipe has one memory type, which does everything. */
static VkDeviceMemory allocate(VkDevice device, const VkMemoryRequirements *needs)
{
    const VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                       .allocationSize = needs->size};
    VkDeviceMemory memory;

    CHECK(next.AllocateMemory(device, &info, NULL, &memory));
    return memory;
}

static void create_pixel_buffer(struct swapchain *chain)
{
    const VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = MAX_IMAGES * sizeof(*chain->pixels),
                                     .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkMemoryRequirements needs;

    CHECK(next.CreateBuffer(chain->device, &info, NULL, &chain->buffer));
    next.GetBufferMemoryRequirements(chain->device, chain->buffer, &needs);
    chain->memory = allocate(chain->device, &needs);
    CHECK(next.BindBufferMemory(chain->device, chain->buffer, chain->memory, 0));
    CHECK(next.MapMemory(chain->device, chain->memory, 0, VK_WHOLE_SIZE, 0, (void **)&chain->pixels));
}

/* Lavapipe ignores layouts, so this needs no barrier. */
static void record_read(struct swapchain *chain, uint32_t index)
{
    struct image *image = &chain->images[index];
    const VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                              .commandPool = chain->pool,
                                              .commandBufferCount = 1};
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    const VkBufferImageCopy region = {.bufferOffset = index * sizeof(*chain->pixels),
                                      .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {1, 1, 1}};

    CHECK(next.AllocateCommandBuffers(chain->device, &info, &image->read));
    CHECK(next.SetDeviceLoaderData(chain->device, image->read));
    CHECK(next.BeginCommandBuffer(image->read, &begin));
    next.CmdCopyImageToBuffer(image->read, image->handle, VK_IMAGE_LAYOUT_GENERAL, chain->buffer, 1, &region);
    CHECK(next.EndCommandBuffer(image->read));
}

static void create_image(VkDevice device, const VkSwapchainCreateInfoKHR *wanted, struct image *image)
{
    const VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = wanted->imageFormat,
                                    .extent = {wanted->imageExtent.width, wanted->imageExtent.height, 1},
                                    .mipLevels = 1,
                                    .arrayLayers = 1,
                                    .samples = VK_SAMPLE_COUNT_1_BIT,
                                    .usage = wanted->imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkMemoryRequirements needs;

    CHECK(next.CreateImage(device, &info, NULL, &image->handle));
    next.GetImageMemoryRequirements(device, image->handle, &needs);
    image->memory = allocate(device, &needs);
    CHECK(next.BindImageMemory(device, image->handle, image->memory, 0));
    CHECK(next.CreateFence(device, &fence, NULL, &image->fence));
}

VkResult sim_CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    const uint32_t count = MIN(info->minImageCount + (uint32_t)sim->settings.extra_images, MAX_IMAGES);
    struct swapchain *chain = malloc(sizeof(*chain));

    if (!chain)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    *chain = (struct swapchain){.device = device,
                                .display.image_count = count,
                                .bgra = info->imageFormat == VK_FORMAT_B8G8R8A8_UNORM ||
                                        info->imageFormat == VK_FORMAT_B8G8R8A8_SRGB,
                                .mode = info->presentMode,
                                .made = time_now()};
    CHECK(next.CreateCommandPool(device, &pool, NULL, &chain->pool));
    create_pixel_buffer(chain);
    for (uint32_t i = 0; i < count; i++) {
        create_image(device, info, &chain->images[i]);
        record_read(chain, i);
    }

    state_lock();
    if (!sim->swapchains)
        sim->epoch = chain->made;
    chain->display.swapchain = ++sim->swapchains;
    chain->limited = device_is_limited();
    state_unlock();
    state_log("C %.3f %u %d\n", chain->made, count, chain->mode);
    *handle = (VkSwapchainKHR)chain;
    return VK_SUCCESS;
}

/* Names the image's last present, if its pixel arrives in that time. */
static void name_present(struct swapchain *chain, uint32_t index, uint64_t timeout)
{
    struct image *image = &chain->images[index];
    struct sim_present *present = SIM_PRESENT(sim, image->present);
    const uint8_t *pixel = chain->pixels[index];

    if (!image->reading || next.WaitForFences(chain->device, 1, &image->fence, VK_TRUE, timeout))
        return;
    CHECK(next.ResetFences(chain->device, 1, &image->fence));
    image->reading = false;
    present->frame = pixel[chain->bgra ? 2 : 0] + 256U * pixel[1];
    __atomic_store_n(&present->named, true, __ATOMIC_RELEASE);
    state_log("P %u %d %.3f %.3f %.3f\n", present->frame, present->mode, present->called, present->ready,
              present->dropped ? 0 : present->glass);
}

void sim_DestroySwapchainKHR(VkDevice device, VkSwapchainKHR handle, const VkAllocationCallbacks *allocator)
{
    struct swapchain *chain = swapchain_of(handle);

    if (!chain)
        return;
    for (uint32_t i = 0; i < chain->display.image_count; i++) {
        name_present(chain, i, UINT64_MAX);
        next.DestroyFence(device, chain->images[i].fence, NULL);
        next.DestroyImage(device, chain->images[i].handle, NULL);
        next.FreeMemory(device, chain->images[i].memory, NULL);
    }
    next.DestroyCommandPool(device, chain->pool, NULL);
    next.DestroyBuffer(device, chain->buffer, NULL);
    next.FreeMemory(device, chain->memory, NULL);
    free(chain);
    state_flush_log();
}

VkResult sim_GetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR handle, uint32_t *count, VkImage *images)
{
    const struct swapchain *chain = swapchain_of(handle);

    *count = images ? MIN(*count, chain->display.image_count) : chain->display.image_count;
    for (uint32_t i = 0; images && i < *count; i++)
        images[i] = chain->images[i].handle;
    return *count < chain->display.image_count ? VK_INCOMPLETE : VK_SUCCESS;
}

static VkResult health(const struct swapchain *chain)
{
    const double from = time_of_setting(sim->settings.suboptimal);
    const bool first = chain->display.swapchain == 1 && sim->settings.suboptimal_first;

    return first || (chain->made < from && from < time_now()) ? VK_SUBOPTIMAL_KHR : VK_SUCCESS;
}

VkResult sim_AcquireNextImageKHR(VkDevice device, VkSwapchainKHR handle, uint64_t timeout,
                                 VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    struct swapchain *chain = swapchain_of(handle);
    const VkSubmitInfo signal = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .signalSemaphoreCount = semaphore != VK_NULL_HANDLE,
                                 .pSignalSemaphores = &semaphore};
    const uint32_t first = display_first_free(&chain->display);
    const double time = chain->display.free_at[first];
    const bool blocks = sim->settings.block != SIM_BLOCK_GPU || time == SIM_NEVER;

    if (blocks && time_wait(time, time_after(timeout)))
        return timeout ? VK_TIMEOUT : VK_NOT_READY;

    state_lock();
    *index = first;
    chain->display.free_at[first] = SIM_NEVER;
    if (semaphore)
        *state_of(semaphore) = time;
    if (fence)
        *state_of(fence) = time;
    const VkResult result = next.QueueSubmit(next.queue, 1, &signal, fence);
    state_unlock();
    return result ? result : health(chain);
}

VkResult sim_ReleaseSwapchainImagesEXT(VkDevice device, const VkReleaseSwapchainImagesInfoEXT *info)
{
    for (uint32_t i = 0; i < info->imageIndexCount; i++)
        swapchain_of(info->swapchain)->display.free_at[info->pImageIndices[i]] = time_now();
    return VK_SUCCESS;
}

/* Under the lock. */
static void submit_read(VkQueue queue, const VkPresentInfoKHR *info, struct image *image, double ready)
{
    const VkSwapchainPresentFenceInfoEXT *fences =
        find_structure(info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
    VkPipelineStageFlags stages[MAX_WAITS];
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = info->waitSemaphoreCount,
                                 .pWaitSemaphores = info->pWaitSemaphores,
                                 .pWaitDstStageMask = stages,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &image->read};

    for (size_t i = 0; i < MAX_WAITS; i++)
        stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    CHECK(next.QueueSubmit(queue, 1, &submit, image->fence));
    image->reading = true;
    if (fences && fences->pFences[0]) {
        *state_of(fences->pFences[0]) = ready;
        CHECK(next.QueueSubmit(queue, 0, NULL, fences->pFences[0]));
    }
}

VkResult sim_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    struct swapchain *chain = swapchain_of(info->pSwapchains[0]);
    const VkPresentIdKHR *ids = find_structure(info->pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
    const VkSwapchainPresentModeInfoEXT *modes =
        find_structure(info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT);
    const struct sim_present before = chain->display.last;
    const uint32_t index = info->pImageIndices[0];

    if (info->swapchainCount != 1 || info->waitSemaphoreCount > MAX_WAITS)
        state_fail("a present has several swap chains, or too many semaphores");
    if (modes)
        chain->mode = modes->pPresentModes[0];
    name_present(chain, index, UINT64_MAX);

    /* As in Mesa, a present is a submission, behind all those before it. */
    state_lock();
    const struct sim_present present = {
        .called = time_now(),
        .ready = queue_free_at(),
        .id = ids && ids->pPresentIds ? ids->pPresentIds[0] : 0,
        .image = index,
        .mode = sim->settings.force_mode < 0 ? (int32_t)chain->mode : (int32_t)sim->settings.force_mode};
    submit_read(queue, info, &chain->images[index], present.ready);
    chain->images[index].present = display_schedule(&chain->display, present);
    state_unlock();

    /* The newest present may yet be dropped, so it waits for its line in the log. */
    for (uint32_t i = 0; i < chain->display.image_count; i++) {
        if (i != index)
            name_present(chain, i, 0);
    }
    if (sim->settings.block == SIM_BLOCK_PRESENT && before.mode == VK_PRESENT_MODE_FIFO_KHR)
        time_sleep_until(before.glass);

    const VkResult result = device_is_limited() != chain->limited ? VK_ERROR_OUT_OF_DATE_KHR : health(chain);
    if (info->pResults)
        info->pResults[0] = result;
    return result;
}

VkResult sim_WaitForPresentKHR(VkDevice device, VkSwapchainKHR handle, uint64_t id, uint64_t timeout)
{
    const double deadline = time_after(timeout);

    for (;;) {
        state_lock();
        const double time = display_shown_at(&swapchain_of(handle)->display, id);
        state_unlock();

        if (time < SIM_NEVER || time_now() > deadline)
            return time_wait(time + sim->settings.wait_lag, deadline);
        time_sleep_until(time_now() + PRESENT_POLL_MS);
    }
}
