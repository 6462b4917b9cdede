/* The D3D11_CREATE_DEVICE flags, as far as they reach DXGI. */
#include "rig/rig.h"

#include <string.h>

#include "layers/common/dxvk_interfaces.h"
#include "layers/wrapper.h"
#include "support/imports.h"

#define LONG_FRAME_MS 2500 /* Windows resets the GPU after two seconds */

static void use_chain(struct rig *rig, IUnknown *object)
{
    struct rig_device device = *rig->device;
    DXGI_FRAME_STATISTICS statistics;

    device.object = object;
    rig->chain = rig_chain(&device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL);
    for (int fullscreen = 1; fullscreen >= 0; fullscreen--) {
        assert_ok(IDXGISwapChain4_SetFullscreenState(rig->chain, fullscreen, NULL));
        assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 64, 64, DXGI_FORMAT_UNKNOWN, 0));
        rig_show(rig->device, rig->chain, RIG_TEAL);
        IDXGISwapChain4_GetFrameStatistics(rig->chain, &statistics);
    }
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_pixel(rig->window, 10, 10, RIG_ORANGE);
    assert_released(rig->chain);
    rig->chain = NULL;
}

static void flags_reach_the_device_unchanged(void **state)
{
    const UINT flags = D3D11_CREATE_DEVICE_DEBUG | D3D11_CREATE_DEVICE_BGRA_SUPPORT |
                       D3D11_CREATE_DEVICE_PREVENT_ALTERING_LAYER_SETTINGS_FROM_REGISTRY |
                       D3D11_CREATE_DEVICE_DISABLE_GPU_TIMEOUT | D3D11_CREATE_DEVICE_VIDEO_SUPPORT;
    struct rig *rig = *state;

    rig_use_device(rig, .flags = flags);
    if (rig_layer() != RIG_WINED3D) /* which forgets them */
        assert_int_equal(ID3D11Device_GetCreationFlags(rig->device->d3d11), flags);
    rig->chain = rig_chain(rig->device, rig->window);
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
}

static LONG threads_asked_for;

static void *refuse_thread(void)
{
    InterlockedIncrement(&threads_asked_for);
    return NULL;
}

/* Exchanges `replacement` with each import by which dxgi.dll could have code run on another thread. */
static void exchange_imports(void **saved, void *replacement)
{
    static const char *const parts[] = {"CreateThread", "beginthread",       "Threadpool",
                                        "TimerQueue",   "QueueUserWorkItem", "RegisterWait"};
    HMODULE dxgi = GetModuleHandleW(L"dxgi.dll");

    for (size_t i = 0; i < ARRAYSIZE(parts); i++) {
        void **slot;

        for (unsigned index = 0; (slot = import_find_like(dxgi, parts[i], index)); index++, saved++) {
            *saved = import_exchange(slot, replacement ? replacement : *saved);
            assert_non_null(*saved);
        }
    }
}

static LONG count_threads(struct rig *rig, UINT flags)
{
    void *saved[32];

    rig_use_device(rig, .flags = flags);
    threads_asked_for = 0;
    exchange_imports(saved, (void *)refuse_thread);
    use_chain(rig, rig->device->object);
    exchange_imports(saved, NULL);
    return threads_asked_for;
}

static void with_prevent_internal_threading_we_start_no_thread(void **state)
{
    assert_int_equal(count_threads(*state, D3D11_CREATE_DEVICE_PREVENT_INTERNAL_THREADING_OPTIMIZATIONS), 0);
    /* Without it the count sees ours, and the chain works even though they are refused. */
    assert_true(count_threads(*state, 0) > 0);
}

static DWORD program_thread;
static LONG calls[2]; /* from other threads, and from the program's */

static INT_PTR on_part(const struct call *call)
{
    InterlockedIncrement(&calls[GetCurrentThreadId() == program_thread]);
    return wrapper_pass(call);
}

static INT_PTR on_d3d11(const struct call *call)
{
    if (call->slot == SLOT(ID3D11Device, GetImmediateContext))
        return wrapper_pass_and_wrap(call, 0, on_part);
    if (wrapper_asks_for(call, &IID_ID3D11Device))
        return wrapper_pass_and_wrap(call, 1, on_d3d11);
    if (wrapper_asks_for(call, &IID_IDXGIVkInteropDevice1) || wrapper_asks_for(call, &IID_IDXGIDevice1))
        return wrapper_pass_and_wrap(call, 1, on_part);
    return on_part(call);
}

static void with_singlethreaded_only_the_programs_thread_touches_the_device(void **state)
{
    struct rig *rig = *state;

    rig_use_device(rig, .flags = D3D11_CREATE_DEVICE_SINGLETHREADED);
    program_thread = GetCurrentThreadId();
    use_chain(rig, wrapper_of(rig->device->object, on_d3d11));
    assert_true(calls[true] > 0);
    assert_int_equal(calls[false], 0);
}

static struct {
    VkInstance instance;
    VkDevice device;
    VkSemaphore semaphore;
    PFN_vkGetInstanceProcAddr get;
} stall;

#define VK(name) ((PFN_##name)stall.get(stall.instance, #name))

static DWORD WINAPI end_stall(void *unused)
{
    const VkSemaphoreSignalInfo signal = {VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, stall.semaphore, 1};

    Sleep(LONG_FRAME_MS);
    return VK(vkSignalSemaphore)(stall.device, &signal);
}

/* Makes DXVK's queue wait for a semaphore, as it would for a long frame. The thread ends with that wait. */
static HANDLE stall_queue(IUnknown *device)
{
    const VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL,
                                            VK_SEMAPHORE_TYPE_TIMELINE, 0};
    const VkSemaphoreCreateInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type, 0};
    const VkTimelineSemaphoreSubmitInfo values = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                                  .waitSemaphoreValueCount = 1,
                                                  .pWaitSemaphoreValues = &(uint64_t){1}};
    const VkSubmitInfo submit = {
        VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, .waitSemaphoreCount = 1, .pWaitSemaphores = &stall.semaphore,
        .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT}};
    IDXGIVkInteropDevice1 *interop = rig_query(device, IDXGIVkInteropDevice1);
    VkPhysicalDevice physical;
    uint32_t family;
    VkQueue queue;

    stall.get = (void *)GetProcAddress(GetModuleHandleW(L"winevulkan.dll"), "vkGetInstanceProcAddr");
    interop->lpVtbl->GetVulkanHandles(interop, &stall.instance, &physical, &stall.device);
    interop->lpVtbl->GetSubmissionQueue(interop, &queue, &family);
    assert_int_equal(VK(vkCreateSemaphore)(stall.device, &info, NULL, &stall.semaphore), VK_SUCCESS);
    interop->lpVtbl->LockSubmissionQueue(interop);
    assert_int_equal(VK(vkQueueSubmit)(queue, 1, &submit, VK_NULL_HANDLE), VK_SUCCESS);
    interop->lpVtbl->ReleaseSubmissionQueue(interop);
    rig_release(interop);
    return CreateThread(NULL, 0, end_stall, NULL, 0, NULL);
}

static void with_disable_gpu_timeout_a_long_frame_is_waited_for(void **state)
{
    struct rig *rig = *state;
    DXGI_FRAME_STATISTICS statistics;

    rig_use_device(rig, .flags = D3D11_CREATE_DEVICE_DISABLE_GPU_TIMEOUT);
    rig->chain = rig_chain(rig->device, rig->window);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    expect_window(rig->window, RIG_TEAL);

    HANDLE thread = stall_queue(rig->device->object);
    for (int i = 0; i < 5; i++) /* more than may be unfinished */
        rig_show(rig->device, rig->chain, i < 4 ? RIG_RED : RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
    expect_soon(SUCCEEDED(IDXGISwapChain4_GetFrameStatistics(rig->chain, &statistics)) &&
                statistics.PresentCount == 6);

    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    rig_device_finish(rig->device);
    VK(vkDestroySemaphore)(stall.device, stall.semaphore, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(flags_reach_the_device_unchanged),
        rig_test(with_prevent_internal_threading_we_start_no_thread),
        rig_test(with_singlethreaded_only_the_programs_thread_touches_the_device),
    };
    /* Only our own presenter waits for Vulkan. */
    const struct CMUnitTest waits[] = {rig_test(with_disable_gpu_timeout_a_long_frame_is_waited_for)};

    return rig_run_tests(tests) + (rig_on_vulkan_presenter() ? rig_run_tests(waits) : 0);
}
