/* How our presents fit into the stream of DXVK's own work. */
#include <stdlib.h>

#include "base/util.h"
#include "standin/stage.h"

#define DISPLAY_WAIT_MS 20
#define SETTLING_FRAMES 3
/* DXVK is told of a frame's end every 512 frames at the latest, and needs two pools of descriptor sets. */
#define FRAMES_TO_FILL_POOLS 1100

#define require_frame_ends() \
    skip_unless(rig_dxvk_version() < 3, "a DXVK that recycles descriptors by the frame")

static void open_chain(unsigned emulation)
{
    stage_device(emulation, .layer = RIG_DEFAULT);
    stage.turn = NULL;
    stage.chain = rig_chain(stage.device, stage.window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
}

/* Rendering that got ahead of a present would delay it by a whole frame on a busy GPU. */
static void later_rendering_waits_for_a_late_present(void **state)
{
    open_chain(STANDIN_DISCRETE);
    const LONG before = stage.vk->presents;

    stage.vk->acquire_ms = DISPLAY_WAIT_MS;
    for (LONG frame = 1; frame <= 10; frame++) {
        const uint32_t color = rig_new_color();

        rig_show(stage.device, stage.chain, color);
        rig_fill(stage.device, stage.chain, RIG_BLACK);
        assert_color(rig_read_buffer(stage.device, stage.chain, 0, 1, 1), RIG_BLACK);
        if (frame > SETTLING_FRAMES)
            assert_int_equal(stage.vk->presents - before, frame);
        expect_window(stage.window, color);
    }
}

/* The program draws over buffer 0 at once, so the colour arrives only if that drawing was held back. Returns
 * how often DXVK copied the last frame. */
static LONG show_stream(uint32_t color, int frames)
{
    for (int frame = 1; frame < frames; frame++) {
        rig_show(stage.device, stage.chain, RIG_WHITE);
        Sleep(2 * DISPLAY_WAIT_MS); /* the game's own work, in which the command thread catches up */
    }
    rig_device_finish(stage.device);
    const LONG copies = stage.vk->layer_copies;

    rig_show(stage.device, stage.chain, color);
    rig_fill(stage.device, stage.chain, RIG_BLACK);
    rig_fill_rect(stage.device, stage.chain, (RECT){0, 0, 1, 1}, RIG_BLACK);
    rig_device_finish(stage.device);
    expect_window(stage.window, color);
    return stage.vk->layer_copies - copies;
}

static void a_gpu_reads_a_stream_of_frames_in_place(void **state)
{
    skip_unless(rig_dxvk_version() >= 3, "a DXVK that pins its images");
    open_chain(STANDIN_DISCRETE);
    show_stream(RIG_RED, 1);
    for (int resized = 0; resized <= 1; resized++) {
        const uint32_t color = rig_new_color();

        stage.vk->acquire_ms = resized ? 0 : DISPLAY_WAIT_MS;
        expect_soon(!show_stream(color, 12));
        rig_pump_for(1200); /* an idle window gets its last frame again, but must not get the black one */
        assert_color(rig_read_pixel(stage.window, 8, 8), color);
        assert_ok(IDXGISwapChain4_ResizeBuffers(stage.chain, 0, 80, 60, DXGI_FORMAT_R8G8B8A8_UNORM, 0));
    }
}

static void a_chain_is_released_while_it_holds_rendering_back(void **state)
{
    open_chain(STANDIN_DISCRETE);
    stage.vk->acquire_ms = DISPLAY_WAIT_MS;
    for (int frame = 0; frame < 2 * SETTLING_FRAMES; frame++)
        rig_show(stage.device, stage.chain, RIG_ORANGE);
    IDXGISwapChain4 *chain = stage.chain;
    stage.chain = NULL;
    assert_released(chain);

    stage.chain = rig_chain(stage.device, stage.window);
    expect_frames(stage.device, stage.chain, stage.window);
}

/* Making its second level takes a descriptor set, as a draw does, and needs no shader of ours. */
static ID3D11ShaderResourceView *create_mipmap(ID3D11Device *device)
{
    const D3D11_TEXTURE2D_DESC desc = {.Width = 2,
                                       .Height = 2,
                                       .ArraySize = 1,
                                       .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
                                       .SampleDesc.Count = 1,
                                       .BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE,
                                       .MiscFlags = D3D11_RESOURCE_MISC_GENERATE_MIPS};
    ID3D11Texture2D *texture;
    ID3D11ShaderResourceView *view;

    assert_ok(ID3D11Device_CreateTexture2D(device, &desc, NULL, &texture));
    assert_ok(ID3D11Device_CreateShaderResourceView(device, (ID3D11Resource *)texture, NULL, &view));
    rig_release(texture);
    return view;
}

/* Each frame also goes to `second`, if there is one. Gives the descriptor sets that were made meanwhile. */
static LONG draw_frames(ID3D11ShaderResourceView *mipmap, IDXGISwapChain4 *second, int count)
{
    const LONG before = stage.vk->descriptor_sets;
    const uint32_t color = rig_new_color();

    for (int frame = 0; frame < count; frame++) {
        ID3D11DeviceContext_GenerateMips(stage.device->context, mipmap);
        rig_show(stage.device, stage.chain, color);
        if (second)
            rig_show(stage.device, second, color);
    }
    expect_window(stage.window, color);
    return stage.vk->descriptor_sets - before;
}

static void assert_sets_are_reused(IDXGISwapChain4 *second)
{
    ID3D11ShaderResourceView *mipmap = create_mipmap(stage.device->d3d11);
    const LONG first = draw_frames(mipmap, second, FRAMES_TO_FILL_POOLS);
    const LONG later = draw_frames(mipmap, second, 100);

    rig_release(mipmap);
    assert_true(first > 0);
    assert_in_range(later, 0, 10); /* one more frame in flight may need one more pool */
}

static void descriptor_sets_are_reused_on_a_cpu_driver(void **state)
{
    require_frame_ends();
    open_chain(0);
    assert_sets_are_reused(NULL);
}

static void descriptor_sets_are_reused_when_chains_take_turns(void **state)
{
    require_frame_ends();
    stage_device(0, .layer = RIG_DEFAULT);
    stage.turn = NULL;
    stage.chain = rig_chain(stage.device, stage.window, .SwapEffect = DXGI_SWAP_EFFECT_DISCARD);
    IDXGISwapChain4 *second = rig_chain(stage.device, stage.window, .SwapEffect = DXGI_SWAP_EFFECT_DISCARD);

    assert_sets_are_reused(second);
    assert_released(second);
}

static void descriptor_sets_are_reused_on_a_gpu(void **state)
{
    require_frame_ends();
    skip_unless(rig_wine_version() >= 10, "Wine 10's Vulkan surfaces on empty windows");
    open_chain(STANDIN_DISCRETE);
    assert_sets_are_reused(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stage_test(later_rendering_waits_for_a_late_present),
        stage_test(a_gpu_reads_a_stream_of_frames_in_place),
        stage_test(a_chain_is_released_while_it_holds_rendering_back),
        stage_test(descriptor_sets_are_reused_on_a_cpu_driver),
        stage_test(descriptor_sets_are_reused_when_chains_take_turns),
        stage_test(descriptor_sets_are_reused_on_a_gpu),
    };

    return rig_run_tests(tests);
}
