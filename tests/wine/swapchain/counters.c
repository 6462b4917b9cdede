/* Present counts, frame statistics, intervals, occlusion and the latency object. */
#include "swapchain/swapchain.h"

static UINT completed(IDXGISwapChain4 *chain)
{
    DXGI_FRAME_STATISTICS statistics;
    const HRESULT hr = IDXGISwapChain4_GetFrameStatistics(chain, &statistics);

    assert_true(hr == S_OK || hr == DXGI_ERROR_FRAME_STATISTICS_DISJOINT);
    return statistics.PresentCount;
}

/* Takes all that the semaphore has. */
static UINT drain(HANDLE semaphore)
{
    UINT count = 0;

    while (count < 100 && WaitForSingleObject(semaphore, 0) == WAIT_OBJECT_0)
        count++;
    return count;
}

static void minimise(HWND window)
{
    ShowWindow(window, SW_MINIMIZE);
    expect_soon(IsIconic(window));
}

static void count_is_of_real_presents(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP, .BufferCount = 3);
    for (UINT frame = 0; frame < 5; frame++) {
        assert_ok(IDXGISwapChain4_Present(rig->chain, 1, DXGI_PRESENT_TEST));
        assert_hr(IDXGISwapChain4_Present(rig->chain, 5, 0), INVALID);
        assert_int_equal(present_count(rig->chain), frame);
        assert_int_equal(IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain),
                         rig->device->indexed ? frame % 3 : 0);
        rig_show(rig->device, rig->chain, RIG_RED);
    }
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, 0, 0));
    assert_ok(IDXGISwapChain4_Present1(rig->chain, 0, 0, &(DXGI_PRESENT_PARAMETERS){0}));
    assert_int_equal(present_count(rig->chain), 6);
}

static void statistics_begin_disjoint_and_catch_up(void **state)
{
    struct rig *rig = *state;
    DXGI_FRAME_STATISTICS statistics;
    LARGE_INTEGER now;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    assert_hr(IDXGISwapChain4_GetFrameStatistics(rig->chain, &statistics),
              DXGI_ERROR_FRAME_STATISTICS_DISJOINT);
    for (UINT frame = 1; frame <= 4; frame++) {
        rig_show(rig->device, rig->chain, RIG_RED);
        assert_in_range(completed(rig->chain), 0, frame);
    }
    expect_soon(completed(rig->chain) == 4);
    assert_ok(IDXGISwapChain4_GetFrameStatistics(rig->chain, &statistics));
    QueryPerformanceCounter(&now);
    assert_in_range(statistics.SyncQPCTime.QuadPart, 1, now.QuadPart);
    assert_in_range(statistics.PresentRefreshCount, 1, statistics.SyncRefreshCount);
}

static void intervals_divide_the_refresh_rate(void **state)
{
    enum { FRAMES = 8, QUEUED = 3 };
    DEVMODEW mode = {.dmSize = sizeof(mode)};
    struct rig *rig = *state;

    assert_true(EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode));
    const UINT rate = MAX(mode.dmDisplayFrequency, 60);
    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    for (UINT interval = 2; interval <= 4; interval++) {
        const ULONGLONG start = GetTickCount64();

        for (UINT frame = 0; frame < FRAMES; frame++)
            assert_ok(IDXGISwapChain4_Present(rig->chain, interval, 0));
        assert_in_range(GetTickCount64() - start, 1000 * (FRAMES - QUEUED) * interval / rate, UINT_MAX);
    }
}

static void latency_object_is_a_semaphore(void **state)
{
    struct rig *rig = *state;
    UINT latency;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP, .Flags = WAITABLE);
    HANDLE other = IDXGISwapChain4_GetFrameLatencyWaitableObject(rig->chain);
    HANDLE object = IDXGISwapChain4_GetFrameLatencyWaitableObject(rig->chain);
    assert_true(object && other && object != other);
    assert_true(CloseHandle(other));
    assert_ok(IDXGISwapChain4_GetMaximumFrameLatency(rig->chain, &latency));
    assert_int_equal(latency, 1);
    assert_int_equal(drain(object), 1);

    assert_ok(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 4));
    assert_ok(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 2));
    assert_hr(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 0), INVALID);
    assert_hr(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 17), INVALID);
    assert_ok(IDXGISwapChain4_GetMaximumFrameLatency(rig->chain, &latency));
    assert_int_equal(latency, 2);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST));
    assert_int_equal(drain(object), 3);

    assert_ok(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 1));
    for (int frame = 0; frame < 3; frame++) {
        rig_show(rig->device, rig->chain, RIG_RED);
        assert_int_equal(WaitForSingleObject(object, RIG_PATIENCE_MS), WAIT_OBJECT_0);
        assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, 0, WAITABLE));
        assert_int_equal(drain(object), 0);
    }
    CloseHandle(object);
}

static void latency_needs_the_waitable_flag(void **state)
{
    struct rig *rig = *state;
    UINT latency;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP);
    assert_null(IDXGISwapChain4_GetFrameLatencyWaitableObject(rig->chain));
    assert_hr(IDXGISwapChain4_SetMaximumFrameLatency(rig->chain, 1), INVALID);
    assert_hr(IDXGISwapChain4_GetMaximumFrameLatency(rig->chain, &latency), INVALID);
}

static void latency_of_the_device_bounds_unfinished_frames(void **state)
{
    struct rig *rig = *state;

    require_d3d11();
    IDXGIDevice1 *device = rig_query(rig->device->object, IDXGIDevice1);
    assert_ok(IDXGIDevice1_SetMaximumFrameLatency(device, 1));
    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP, .Width = 1024, .Height = 1024);
    for (UINT frame = 1; frame <= 8; frame++) {
        rig_show(rig->device, rig->chain, RIG_RED);
        assert_in_range(completed(rig->chain), frame - 1, frame);
    }
    assert_ok(IDXGIDevice1_SetMaximumFrameLatency(device, 0));
    rig_release(device);
}

static void minimised_chains_do_not_starve_the_waiter(void **state)
{
    struct rig *rig = *state;

    minimise(rig->window);
    for (int flip = rig->device->indexed; flip < 2; flip++) {
        const HRESULT expected = flip ? S_OK : DXGI_STATUS_OCCLUDED;

        rig->chain =
            rig_chain(rig->device, rig->window, .SwapEffect = flip ? FLIP : 0, .Flags = flip ? WAITABLE : 0);
        HANDLE object = IDXGISwapChain4_GetFrameLatencyWaitableObject(rig->chain);
        for (int frame = 0; frame < 5; frame++) {
            if (flip)
                assert_int_equal(WaitForSingleObject(object, RIG_PATIENCE_MS), WAIT_OBJECT_0);
            assert_hr(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST), expected);
            assert_hr(IDXGISwapChain4_Present(rig->chain, 0, 0), expected);
        }
        assert_int_equal(present_count(rig->chain), flip ? 5 : 0);
        if (flip)
            CloseHandle(object);
        drop_chain(rig);
    }
}

static void occlusion_and_its_end_are_notified(void **state)
{
    struct rig *rig = *state;
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    DWORD cookie;

    rig->chain = rig_chain(rig->device, rig->window);
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(rig->device->factory, event, &cookie));
    minimise(rig->window);
    expect_soon(WaitForSingleObject(event, 0) == WAIT_OBJECT_0);
    ShowWindow(rig->window, SW_RESTORE);
    expect_soon(WaitForSingleObject(event, 0) == WAIT_OBJECT_0);
    expect_soon(IDXGISwapChain4_Present(rig->chain, 0, DXGI_PRESENT_TEST) == S_OK);
    IDXGIFactory2_UnregisterOcclusionStatus(rig->device->factory, cookie);
    CloseHandle(event);
}

static void occlusion_is_not_reported_for_a_covered_or_hidden_window(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window);
    rig_window_create(2 * RIG_WIDTH, 2 * RIG_HEIGHT);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    ShowWindow(rig->window, SW_HIDE);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
}

int counter_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(count_is_of_real_presents),
        rig_test(statistics_begin_disjoint_and_catch_up),
        rig_test(intervals_divide_the_refresh_rate),
        rig_test(latency_object_is_a_semaphore),
        rig_test(latency_needs_the_waitable_flag),
        rig_test(latency_of_the_device_bounds_unfinished_frames),
        rig_test(minimised_chains_do_not_starve_the_waiter),
        rig_test(occlusion_and_its_end_are_notified),
        rig_test(occlusion_is_not_reported_for_a_covered_or_hidden_window),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
