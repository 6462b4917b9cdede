/* GetBuffer and ResizeBuffers. */
#include "swapchain/swapchain.h"

static DXGI_USAGE usage_of(IDXGISwapChain4 *chain, UINT index)
{
    IDXGIResource *resource;
    DXGI_USAGE usage;

    assert_ok(IDXGISwapChain4_GetBuffer(chain, index, &IID_IDXGIResource, (void **)&resource));
    assert_ok(IDXGIResource_GetUsage(resource, &usage));
    rig_release(resource);
    return usage;
}

static void buffers_within_reach_depend_on_the_swap_effect(void **state)
{
    static const DXGI_SWAP_EFFECT effects[] = {FLIP, DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL};
    struct rig *rig = *state;

    for (size_t i = 0; i < COUNT_OF(effects); i++) {
        const UINT reach = effects[i] == FLIP && !rig->device->indexed ? 1 : 3;

        rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = effects[i], .BufferCount = 3);
        for (UINT index = 0; index <= 3; index++) {
            void *buffer = rig;

            assert_hr(IDXGISwapChain4_GetBuffer(rig->chain, index, rig->device->buffer_iid, &buffer),
                      index < reach ? S_OK : INVALID);
            assert_int_equal(buffer != NULL, index < reach);
            rig_release(buffer);
        }
        drop_chain(rig);
    }
}

static void buffers_report_their_usage(void **state)
{
    const DXGI_USAGE asked = DXGI_USAGE_RENDER_TARGET_OUTPUT | DXGI_USAGE_SHADER_INPUT;
    struct rig *rig = *state;

    require_d3d11();
    skip_unless(rig_layer() != RIG_WINED3D || rig_wine_version() >= 10, "IDXGIResource::GetUsage in Wine");
    rig->chain = rig_chain(rig->device, rig->window, .BufferUsage = asked);
    assert_int_equal(usage_of(rig->chain, 0), asked | DXGI_USAGE_BACK_BUFFER | DXGI_USAGE_DISCARD_ON_PRESENT);
    drop_chain(rig);

    rig->chain =
        rig_chain(rig->device, rig->window, .BufferUsage = asked, .SwapEffect = DXGI_SWAP_EFFECT_SEQUENTIAL);
    assert_int_equal(usage_of(rig->chain, 0), asked | DXGI_USAGE_BACK_BUFFER);
    assert_int_equal(usage_of(rig->chain, 1), asked | DXGI_USAGE_BACK_BUFFER | DXGI_USAGE_READ_ONLY);
}

static void buffers_take_gdi_when_asked(void **state)
{
    struct rig *rig = *state;
    IDXGISurface1 *surface;
    HDC dc;

    require_d3d11();
    rig->chain = rig_chain(rig->device, rig->window, .Flags = DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE);
    rig_fill(rig->device, rig->chain, RIG_BLUE);
    assert_ok(IDXGISwapChain4_GetBuffer(rig->chain, 0, &IID_IDXGISurface1, (void **)&surface));
    assert_ok(IDXGISurface1_GetDC(surface, FALSE, &dc));
    PatBlt(dc, 0, 0, 40, 40, WHITENESS);
    assert_ok(IDXGISurface1_ReleaseDC(surface, NULL));
    rig_release(surface);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    expect_pixel(rig->window, 20, 20, RIG_WHITE);
    expect_pixel(rig->window, 60, 60, RIG_BLUE);
}

static void resize_is_refused_while_a_buffer_is_held(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL);
    for (UINT index = 0; index < 2; index++) {
        const UINT width = desc_of(rig->chain).Width;
        void *buffer;

        assert_ok(IDXGISwapChain4_GetBuffer(rig->chain, index, rig->device->buffer_iid, &buffer));
        const HRESULT hr = IDXGISwapChain4_ResizeBuffers(rig->chain, 0, width + 1, 0, 0, 0);
        rig_release(buffer);
        assert_hr(hr, INVALID);
        assert_int_equal(desc_of(rig->chain).Width, width);
        assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, width + 1, 0, 0, 0));
    }
}

static void resize_stores_what_is_given_and_keeps_the_rest(void **state)
{
    const UINT flags = TEARING | DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH;
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP, .Flags = TEARING);
    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 3, 40, 30, DXGI_FORMAT_R8G8B8A8_UNORM, flags));
    DXGI_SWAP_CHAIN_DESC1 desc = desc_of(rig->chain);
    assert_true(desc.Width == 40 && desc.Height == 30 && desc.Flags == flags);
    assert_int_equal(rig_window_size(rig->window).cx, RIG_WIDTH);

    assert_ok(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, TEARING));
    desc = desc_of(rig->chain);
    assert_true(desc.Width == RIG_WIDTH && desc.Height == RIG_HEIGHT && desc.Flags == TEARING);
    assert_true(desc.BufferCount == 3 && desc.Format == DXGI_FORMAT_R8G8B8A8_UNORM);
}

static void resize_that_is_refused_changes_nothing(void **state)
{
    static const struct {
        UINT count, size;
        DXGI_FORMAT format;
        UINT flags;
        HRESULT hr;
    } rows[] = {
        {0, 64, 0, 0, E_INVALIDARG},
        {0, 64, 0, WAITABLE | TEARING, E_INVALIDARG},
        {0, 64, 0, WAITABLE | 0x40000000, INVALID},
        {1, 64, 0, WAITABLE, INVALID},
        {UINT_MAX, 64, 0, WAITABLE, INVALID},
        {0, 64, DXGI_FORMAT_BC1_UNORM, WAITABLE, INVALID},
        {0, UINT_MAX, 0, WAITABLE, E_INVALIDARG},
    };
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = FLIP, .Flags = WAITABLE);
    rig_fill(rig->device, rig->chain, RIG_TEAL);
    const DXGI_SWAP_CHAIN_DESC1 before = desc_of(rig->chain);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rig_context("row %u", (unsigned)i);
        assert_hr(IDXGISwapChain4_ResizeBuffers(rig->chain, rows[i].count, rows[i].size, rows[i].size,
                                                rows[i].format, rows[i].flags),
                  rows[i].hr);
        const DXGI_SWAP_CHAIN_DESC1 after = desc_of(rig->chain);
        assert_memory_equal(&after, &before, sizeof(before));
    }
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    expect_window(rig->window, RIG_TEAL);
}

static void buffers_beyond_the_adapters_memory_are_refused(void **state)
{
    const DXGI_SWAP_CHAIN_DESC1 huge = {
        .Width = 16384, .Height = 16384, .Format = DXGI_FORMAT_R16G16B16A16_FLOAT, .BufferCount = 16};
    MEMORYSTATUSEX memory = {.dwLength = sizeof(memory)};
    struct rig *rig = *state;

    assert_true(GlobalMemoryStatusEx(&memory));
    skip_unless(memory.ullTotalPhys < UINT64_C(30) << 30, "a machine too small for 32 GB of buffers");
    assert_hr(rig_chain_try(rig->device, rig->window, huge, &rig->chain), E_OUTOFMEMORY);
    rig->chain = rig_chain(rig->device, rig->window);
    assert_hr(
        IDXGISwapChain4_ResizeBuffers(rig->chain, huge.BufferCount, huge.Width, huge.Height, huge.Format, 0),
        E_OUTOFMEMORY);
    rig_show(rig->device, rig->chain, RIG_GREEN);
    expect_window(rig->window, RIG_GREEN);
}

static void resize_with_queues_is_for_direct3d_12(void **state)
{
    struct rig *rig = *state;
    IUnknown *const queues[] = {rig->device->object, rig->device->object};
    IUnknown *const strangers[] = {rig->device->object, (IUnknown *)rig->device->factory};
    const UINT first[] = {1, 0};
    const UINT second[] = {1, 2};

    rig->chain = rig_chain(rig->device, rig->window);
    assert_hr(IDXGISwapChain4_ResizeBuffers1(rig->chain, 0, 0, 0, 0, 0, second, queues), INVALID);
    assert_hr(IDXGISwapChain4_ResizeBuffers1(rig->chain, 0, 0, 0, 0, 0, first, strangers), INVALID);
    assert_hr(IDXGISwapChain4_ResizeBuffers1(rig->chain, 0, 0, 0, 0, 0, first, queues),
              rig->device->indexed ? S_OK : INVALID);
}

int buffer_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(buffers_within_reach_depend_on_the_swap_effect),
        rig_test(buffers_report_their_usage),
        rig_test(buffers_take_gdi_when_asked),
        rig_test(resize_is_refused_while_a_buffer_is_held),
        rig_test(resize_stores_what_is_given_and_keeps_the_rest),
        rig_test(resize_that_is_refused_changes_nothing),
        rig_test(buffers_beyond_the_adapters_memory_are_refused),
        rig_test(resize_with_queues_is_for_direct3d_12),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
