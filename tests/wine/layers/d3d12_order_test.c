/* How our presents fit into the stream of a Direct3D 12 queue's work. */
#include "standin/stage.h"

/* If we waited for that, the GPU would idle once a frame, since the next frame waits for our present. */
static void a_frame_is_presented_before_its_rendering_is_known_to_have_finished(void **state)
{
    stage_device(STANDIN_DISCRETE, .layer = RIG_DEFAULT);
    assert_ok(stage_open(DXGI_FORMAT_B8G8R8A8_UNORM));
    for (int frame = 0; frame < 3; frame++) {
        const uint32_t color = rig_new_color();
        ID3D12Fence *fence;

        rig_device_finish(stage.device);
        assert_ok(ID3D12Device_CreateFence(stage.device->d3d12, 0, 0, &IID_ID3D12Fence, (void **)&fence));
        stage.vk->hold_timelines = true;
        rig_fill(stage.device, stage.chain, color);
        assert_ok(ID3D12CommandQueue_Signal(stage.device->queue, fence, 1));
        assert_ok(stage_present(0, 0));
        expect_window(stage.window, color);

        const UINT64 completed = ID3D12Fence_GetCompletedValue(fence);
        stage.vk->hold_timelines = false;
        rig_device_finish(stage.device);
        rig_release(fence);
        assert_int_equal(completed, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stage_test(a_frame_is_presented_before_its_rendering_is_known_to_have_finished),
    };

    return rig_run_tests(tests);
}
