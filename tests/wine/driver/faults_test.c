/* Each Vulkan call and each allocation fails in turn, along the life of a swap chain. */
#include "base/util.h"
#include "standin/stage.h"

#define REMOVED DXGI_ERROR_DEVICE_REMOVED
#define RGBA DXGI_FORMAT_R8G8B8A8_UNORM /* which needs the shader */
#define BGRA DXGI_FORMAT_B8G8R8A8_UNORM /* which is copied */

struct sweep {
    VkResult fault;   /* VK_SUCCESS: an allocation fails */
    HRESULT expected; /* of the call that meets it, or the Present after; S_OK: the program must not notice */
    unsigned at_least; /* places where it can happen */
    unsigned refusals; /* in this life */
};

static uint32_t next_color(void)
{
    static const uint32_t colors[] = {RIG_ORANGE, RIG_TEAL,   RIG_RED,  RIG_GREEN,
                                      RIG_BLUE,   RIG_YELLOW, RIG_WHITE};
    static size_t count;

    return colors[count++ % COUNT_OF(colors)];
}

static bool fault_is_spent(void)
{
    return !stage.vk->fail_in && !stage.heap->fail_in;
}

/* Whether the call was refused, as it may be only once, and only for the fault. */
static bool refused(struct sweep *sweep, HRESULT hr)
{
    if (hr == S_OK)
        return false;
    if (hr != sweep->expected || !fault_is_spent() || (sweep->refusals++ && hr != REMOVED))
        fail_msg("%s, after a fault in %s", rig_hr_name(hr),
                 stage.vk->failed ? stage.vk->failed : "no Vulkan call");
    return true;
}

/* A frame that meets a shortage may be dropped, and the next Present says so. The one after must be shown. */
static void draw(struct sweep *sweep)
{
    for (int frames_left = 3; frames_left--;) {
        const bool spent = fault_is_spent();
        const uint32_t color = next_color();
        const bool failed = refused(sweep, stage_frame(color));

        if (stage.vk->lost || failed || (sweep->expected != S_OK && spent != fault_is_spent()))
            continue;
        expect_pixel(stage.window, RIG_WIDTH / 2, RIG_HEIGHT / 2, color);
        return;
    }
    assert_true(stage.vk->lost);
    assert_hr(stage_frame(RIG_BLACK), REMOVED);
    assert_hr(IDXGISwapChain4_Present(stage.chain, 0, DXGI_PRESENT_TEST), REMOVED);
}

static void resize(struct sweep *sweep)
{
    DXGI_SWAP_CHAIN_DESC1 desc;

    if (!refused(sweep, stage_resize(RIG_WIDTH, RIG_HEIGHT, BGRA)))
        return;
    assert_ok(IDXGISwapChain4_GetDesc1(stage.chain, &desc));
    assert_int_equal(desc.Format, RGBA);
    if (stage.vk->lost)
        return;
    draw(sweep); /* on the old buffers */
    assert_ok(stage_resize(RIG_WIDTH, RIG_HEIGHT, BGRA));
}

static void live(struct sweep *sweep)
{
    sweep->refusals = 0;
    if (refused(sweep, stage_open(RGBA))) {
        assert_null(stage.chain);
        return;
    }
    draw(sweep);
    resize(sweep);
    draw(sweep);
    stage_close();
}

/* Released swap chains are kept for a while, so the heap is steady only after some. */
static void warm_up(void)
{
    live(&(struct sweep){0});
    for (LONG before = -1, lives = 0; before != stage.heap->live; lives++) {
        assert_true(lives < 100);
        before = stage.heap->live;
        assert_ok(stage_open(BGRA));
        stage_close();
    }
}

static void run(struct sweep sweep)
{
    volatile LONG *countdown = sweep.fault ? &stage.vk->fail_in : &stage.heap->fail_in;
    LONG n = 0;

    warm_up();
    const LONG objects = stage.vk->live;
    const LONG blocks = stage.heap->live;
    const unsigned threads = count_threads();
    const unsigned handles = count_handles();

    stage.vk->fail_with = sweep.fault;
    for (bool met = true; met;) {
        rig_context("fault %d at place %ld", sweep.fault, ++n);
        *countdown = n;
        live(&sweep);
        met = fault_is_spent();
        if (stage.vk->live != objects || stage.heap->live > blocks)
            fail_msg("%ld Vulkan objects and %ld blocks leak after fault %ld, in %s",
                     stage.vk->live - objects, stage.heap->live - blocks, n,
                     stage.vk->failed ? stage.vk->failed : "no Vulkan call");
        stage_heal();
    }
    print_message("%ld places\n", n - 1);
    assert_true(n > (LONG)sweep.at_least);
    expect_soon(count_threads() <= threads && count_handles() <= handles);
}

static void each_allocation_fails(void **state)
{
    stage_device(0, .layer = RIG_DEFAULT);
    run((struct sweep){VK_SUCCESS, E_OUTOFMEMORY, .at_least = 8});
}

static void each_call_runs_out_of_memory(void **state)
{
    stage_device(MODERN_GPU, .layer = RIG_DEFAULT);
    run((struct sweep){VK_ERROR_OUT_OF_HOST_MEMORY, E_OUTOFMEMORY, .at_least = 60});
}

static void each_call_loses_the_device(void **state)
{
    stage_device(MODERN_GPU, .layer = RIG_DEFAULT);
    run((struct sweep){VK_ERROR_DEVICE_LOST, REMOVED, .at_least = 10});
}

static void each_call_loses_the_surface_or_outdates_the_swap_chain(void **state)
{
    stage_device(MODERN_GPU, .layer = RIG_DEFAULT);
    run((struct sweep){VK_ERROR_SURFACE_LOST_KHR, S_OK, .at_least = 8});
    run((struct sweep){VK_ERROR_OUT_OF_DATE_KHR, S_OK, .at_least = 4});
    run((struct sweep){VK_SUBOPTIMAL_KHR, S_OK, .at_least = 4});
}

/* Reading a frame back is the same on every layer, and the example's device is the quickest. */
static void each_call_fails_on_the_way_through_gdi(void **state)
{
    skip_unless(rig_layer() == RIG_EXAMPLE, "the example layer");
    stage_device(0, .layer = RIG_DEFAULT);
    stage.vk->no_surfaces = true;
    run((struct sweep){VK_ERROR_OUT_OF_DEVICE_MEMORY, E_OUTOFMEMORY, .at_least = 60});
    run((struct sweep){VK_ERROR_DEVICE_LOST, REMOVED, .at_least = 10});
}

static void fail_always(const char *function, VkResult result)
{
    stage.vk->fail_only = function;
    stage.vk->fail_with = result;
    stage.vk->keep_failing = true;
    stage.vk->fail_in = 1;
}

static void a_window_that_stays_unusable_is_waited_out(void **state)
{
    static const struct {
        const char *function;
        VkResult result;
    } rows[] = {{NULL, VK_ERROR_SURFACE_LOST_KHR},
                {"vkAcquireNextImageKHR", VK_ERROR_OUT_OF_DATE_KHR},
                {"vkQueuePresentKHR", VK_ERROR_OUT_OF_DATE_KHR}};

    stage_device(0, .layer = RIG_DEFAULT);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rig_context("row %u", (unsigned)i);
        assert_ok(stage_open(BGRA));
        fail_always(rows[i].function, rows[i].result);
        for (int frame = 0; frame < 3; frame++)
            assert_ok(stage_frame(RIG_BLACK));
        assert_non_null(stage.vk->failed);
        stage_heal();
        draw(&(struct sweep){0});
    }
}

static void a_lasting_shortage_is_reported_and_then_survived(void **state)
{
    unsigned refusals = 0;

    stage_device(0, .layer = RIG_DEFAULT);
    assert_ok(stage_open(BGRA));
    assert_ok(stage_frame(RIG_RED));
    fail_always("vkQueueSubmit", VK_ERROR_OUT_OF_DEVICE_MEMORY);
    for (int frame = 0; frame < 4; frame++) {
        const HRESULT hr = stage_frame(RIG_BLACK);

        assert_true(hr == S_OK || hr == E_OUTOFMEMORY);
        refusals += hr == E_OUTOFMEMORY;
    }
    assert_true(refusals >= 2);
    stage_heal();
    draw(&(struct sweep){.expected = E_OUTOFMEMORY});
}

static DWORD WINAPI take_turns(void *count)
{
    for (int left = *(int *)count; left--;)
        WaitForSingleObject(stage.turn, INFINITE);
    return 0;
}

static void lose_the_device(void)
{
    assert_ok(stage_open(BGRA));
    assert_ok(stage_frame(RIG_RED));
    stage.vk->lost = true;
    (void)stage_frame(RIG_RED); /* the loss may be met after it returns */
}

/* A game may wait for its turn on one thread and present on another, which stops at the first error. */
static void a_lost_device_leaves_no_waiter_blocked(void **state)
{
    static int turns = 20;

    stage_device(MODERN_GPU, .layer = RIG_DEFAULT);
    lose_the_device();
    HANDLE waiter = CreateThread(NULL, 0, take_turns, &turns, 0, NULL);
    assert_hr(IDXGISwapChain4_Present(stage.chain, 1, 0), REMOVED);
    assert_int_equal(WaitForSingleObject(waiter, RIG_PATIENCE_MS), WAIT_OBJECT_0);
    CloseHandle(waiter);
    assert_hr(stage_resize(0, 0, RGBA), REMOVED);
}

/* Wine lists the GPUs only once for each instance. */
static void after_a_loss_the_next_factory_looks_for_gpus_again(void **state)
{
    stage_device(0, .layer = RIG_DEFAULT);
    const LONG instances = stage.vk->calls_of("vkCreateInstance");
    lose_the_device();
    assert_hr(stage_frame(RIG_RED), REMOVED);
    stage_close();
    stage_heal();
    stage_device(0, .layer = RIG_DEFAULT);
    assert_true(stage.vk->calls_of("vkCreateInstance") > instances);
    live(&(struct sweep){0});
}

static void basic_render_is_reset_but_never_removed(void **state)
{
    IDXGIAdapter *basic;

    skip_unless(rig_layer() != RIG_EXAMPLE, "a layer that says which adapter its device was made on");
    IDXGIFactory7 *factory = rig_factory_create();
    assert_ok(IDXGIFactory7_EnumWarpAdapter(factory, &IID_IDXGIAdapter, (void **)&basic));
    stage_device(0, .adapter = basic);
    rig_release(basic);
    rig_release(factory);
    lose_the_device();
    assert_hr(stage_frame(RIG_RED), DXGI_ERROR_DEVICE_RESET);
    assert_hr(stage_resize(0, 0, RGBA), DXGI_ERROR_DEVICE_RESET);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stage_test(each_allocation_fails),
        stage_test(each_call_runs_out_of_memory),
        stage_test(each_call_loses_the_device),
        stage_test(each_call_loses_the_surface_or_outdates_the_swap_chain),
        stage_test(each_call_fails_on_the_way_through_gdi),
        stage_test(a_window_that_stays_unusable_is_waited_out),
        stage_test(a_lasting_shortage_is_reported_and_then_survived),
        stage_test(a_lost_device_leaves_no_waiter_blocked),
        stage_test(after_a_loss_the_next_factory_looks_for_gpus_again),
        stage_test(basic_render_is_reset_but_never_removed),
    };

    return rig_run_tests(tests);
}
