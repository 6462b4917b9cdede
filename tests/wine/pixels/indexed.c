/* Direct3D 12's way: buffers keep their places, an index moves, and presents are ordered on a queue. */
#include "pixels.h"

static void require_indexed(struct rig *rig)
{
    if (rig_layer() == RIG_EXAMPLE)
        rig_use_device(rig, .example_indexed = true);
    skip_unless(rig->device->indexed, "back buffers chosen by index");
}

static UINT current_index(struct rig *rig)
{
    return IDXGISwapChain4_GetCurrentBackBufferIndex(rig->chain);
}

static void indexed_buffers_are_shown_in_turn(void **state)
{
    struct rig *rig = *state;
    uint32_t colors[4];

    require_indexed(rig);
    for (UINT count = 2; count <= ARRAYSIZE(colors); count++) {
        use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL, .BufferCount = count);
        for (UINT frame = 0; frame < 2 * count; frame++) {
            rig_context("%u buffers, frame %u", count, frame);
            assert_int_equal(current_index(rig), frame % count);
            /* The second round draws nothing. */
            if (frame < count) {
                colors[frame] = rig_new_color();
                rig_fill(rig->device, rig->chain, colors[frame]);
            }
            assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
            expect_window(rig->window, colors[frame % count]);
        }
        for (UINT i = 0; i < count; i++)
            assert_color(rig_read_buffer(rig->device, rig->chain, i, 5, 5), colors[i]);
    }
}

static void indexed_resize_starts_again_at_0(void **state)
{
    struct rig *rig = *state;

    require_indexed(rig);
    use_chain(rig, .BufferCount = 3);
    for (UINT count = 3; count >= 2; count--) {
        expect_exact(rig->window, pattern_show(rig));
        assert_int_equal(current_index(rig), 1);
        resize_buffers(rig, count, 0, 0, DXGI_FORMAT_UNKNOWN);
        assert_int_equal(current_index(rig), 0);
    }
    expect_exact(rig->window, pattern_show(rig));
}

/* Work on the queue from here on waits until open_gate. */
static ID3D12Fence *close_gate(struct rig *rig)
{
    ID3D12Fence *gate;

    assert_ok(ID3D12Device_CreateFence(rig->device->d3d12, 0, 0, &IID_ID3D12Fence, (void **)&gate));
    assert_ok(ID3D12CommandQueue_Wait(rig->device->queue, gate, 1));
    return gate;
}

static void open_gate(struct rig *rig, ID3D12Fence *gate)
{
    assert_ok(ID3D12Fence_Signal(gate, 1));
    rig_device_finish(rig->device);
    rig_release(gate);
}

/* Present must return, though the queue cannot reach the frame until the same thread goes on. */
static void check_present_waits_its_turn(struct rig *rig)
{
    const uint32_t before = rig_read_pixel(rig->window, 10, 10);
    const uint32_t color = rig_new_color();
    ID3D12Fence *gate = close_gate(rig);

    rig_show(rig->device, rig->chain, color);
    rig_pump_for(60);
    const uint32_t meanwhile = rig_read_pixel(rig->window, 10, 10);

    open_gate(rig, gate);
    assert_color(meanwhile, before);
    expect_window(rig->window, color);
}

static void indexed_present_follows_the_work_before_it(void **state)
{
    struct rig *rig = *state;

    require_d3d12();
    use_chain(rig);
    expect_exact(rig->window, pattern_show(rig));
    for (int i = 0; i < 3; i++)
        check_present_waits_its_turn(rig);
}

/* All of it is queued before any runs, so the last fill would spoil the first frame if it overtook it. */
static void indexed_present_precedes_the_work_after_it(void **state)
{
    struct rig *rig = *state;

    require_d3d12();
    use_chain(rig);
    IUnknown *first = rig_back_buffer(rig->device, rig->chain);
    ID3D12Fence *gate = close_gate(rig);

    rig_show(rig->device, rig->chain, RIG_ORANGE);
    rig_fill_buffer(rig->device, rig->chain, first, RIG_BLUE);
    open_gate(rig, gate);
    rig_release(first);
    expect_window(rig->window, RIG_ORANGE);
    assert_color(rig_read_buffer(rig->device, rig->chain, 0, 5, 5), RIG_BLUE);
}

static void indexed_each_buffer_has_its_queue(void **state)
{
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};
    const UINT nodes[2] = {1, 1};
    struct rig *rig = *state;
    ID3D12CommandQueue *queues[2];

    require_d3d12();
    rig_use_device(rig); /* a failure leaves it on another queue */
    use_chain(rig);
    expect_exact(rig->window, pattern_show(rig));
    rig_device_finish(rig->device);
    for (int i = 0; i < 2; i++)
        assert_ok(ID3D12Device_CreateCommandQueue(rig->device->d3d12, &desc, &IID_ID3D12CommandQueue,
                                                  (void **)&queues[i]));
    assert_ok(IDXGISwapChain4_ResizeBuffers1(rig->chain, 2, 0, 0, DXGI_FORMAT_UNKNOWN, 0, nodes,
                                             (IUnknown *const *)queues));
    for (int frame = 0; frame < 4; frame++) {
        rig_context("frame %d", frame);
        rig->device->queue = queues[current_index(rig)];
        check_present_waits_its_turn(rig);
        if (frame == 1) /* this takes no queue's turn */
            assert_ok(IDXGISwapChain4_Present(rig->chain, 1, DXGI_PRESENT_DO_NOT_SEQUENCE));
    }
    drop_chain(rig);
    for (int i = 0; i < 2; i++)
        assert_released(queues[i]);
}

int run_indexed(void)
{
    const struct CMUnitTest indexed_tests[] = {
        rig_test(indexed_buffers_are_shown_in_turn),
        rig_test(indexed_resize_starts_again_at_0),
        rig_test(indexed_present_follows_the_work_before_it),
        rig_test(indexed_present_precedes_the_work_after_it),
        rig_test(indexed_each_buffer_has_its_queue),
    };

    return cmocka_run_group_tests(indexed_tests, NULL, NULL);
}
