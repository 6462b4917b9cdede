#include "standin/stage.h"

#include "vkdxgi/layer.h"

#define CHAIN_FLAGS (DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT | DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING)

struct stage stage;

void stage_device_from(unsigned emulation, struct rig_options options)
{
    stage_close();
    rig_device_destroy(stage.device);
    stage.device = NULL;
    stage.vk->emulation = emulation;
    options.example_flags |= VKDXGI_LAYER_PRESENT_WAIT | VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1 |
                             VKDXGI_LAYER_COLOR_SPACES | VKDXGI_LAYER_HDR_METADATA;
    stage.device = rig_device_create_from(&options);
}

void stage_wait_turn(void)
{
    if (WaitForSingleObject(stage.turn, RIG_PATIENCE_MS) != WAIT_OBJECT_0)
        fail_msg("the latency object is not signalled; the last fault was in %s",
                 stage.vk->failed ? stage.vk->failed : "no Vulkan call");
}

HRESULT stage_open(DXGI_FORMAT format)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = {
        .Format = format, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL, .Flags = CHAIN_FLAGS};

    stage_close();
    const HRESULT hr = rig_chain_try(stage.device, stage.window, desc, &stage.chain);
    if (SUCCEEDED(hr)) {
        stage.turn = IDXGISwapChain4_GetFrameLatencyWaitableObject(stage.chain);
        stage_wait_turn();
    }
    return hr;
}

HRESULT stage_resize(UINT width, UINT height, DXGI_FORMAT format)
{
    rig_device_finish(stage.device);
    return IDXGISwapChain4_ResizeBuffers(stage.chain, 0, width, height, format, CHAIN_FLAGS);
}

void stage_close(void)
{
    IDXGISwapChain4 *chain = stage.chain;

    if (!chain)
        return;
    stage.chain = NULL;
    CloseHandle(stage.turn);
    rig_device_finish(stage.device);
    assert_released(chain);
}

HRESULT stage_present(UINT interval, UINT flags)
{
    const HRESULT hr = IDXGISwapChain4_Present(stage.chain, interval, flags);

    stage_wait_turn();
    return hr;
}

HRESULT stage_frame(uint32_t color)
{
    rig_fill(stage.device, stage.chain, color);
    return stage_present(0, 0);
}

void stage_heal(void)
{
    struct standin *vk = stage.vk;

    stage.heap->fail_in = vk->fail_in = 0;
    vk->keep_failing = vk->lost = vk->hold_frames = vk->drop_frames = false;
    vk->hold_timelines = false;
    vk->acquire_ms = 0;
    vk->fail_only = vk->failed = NULL;
}

int stage_set_up(void **state)
{
    if (!stage.vk) {
        HMODULE dxgi = LoadLibraryA("dxgi.dll");

        stage.vk = standin_attach(dxgi);
        stage.heap = heap_attach(dxgi);
    }
    stage.vk->misuse = NULL;
    stage.vk->no_surfaces = false;
    stage.vk->hidden_space = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    stage.window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    return 0;
}

int stage_tear_down(void **state)
{
    stage_heal();
    stage_close();
    rig_device_destroy(stage.device);
    stage.device = NULL;
    rig_window_destroy(stage.window);
    rig_context("%s", "");
    if (stage.vk->misuse)
        fail_msg("%s", stage.vk->misuse);
    return 0;
}
