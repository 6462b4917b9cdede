/* Random calls on one swap chain from several threads, while its window is resized and minimised.
 * TEST_SEED (1) and TEST_SECONDS (2) set the run. The seed fixes each thread's calls, but not how they mix.
 */
#include "rig/rig.h"

#include <stdlib.h>

#include <d3d11_4.h>

#include "base/util.h"

#define THREADS 3
#define FLAGS (DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING | DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT)

struct caller {
    struct rig *rig;
    HANDLE thread;
    uint32_t random;
    _Atomic UINT calls;
    const char *_Atomic call; /* the one that it is in, or that went wrong */
    HRESULT wrong;
};

static _Atomic bool stopping;
static _Atomic UINT presents;

static UINT below(struct caller *caller, UINT limit)
{
    caller->random = caller->random * 1664525 + 1013904223;
    return (caller->random >> 8) % limit;
}

/* Mostly a value that is in range. */
static UINT usually_below(struct caller *caller, UINT limit)
{
    return below(caller, 16) ? below(caller, limit) : UINT32_MAX - below(caller, 1 << 20);
}

static HRESULT present(struct caller *caller, IDXGISwapChain4 *chain)
{
    static const UINT flags[] = {0,
                                 0,
                                 0,
                                 DXGI_PRESENT_TEST,
                                 DXGI_PRESENT_RESTART,
                                 DXGI_PRESENT_DO_NOT_WAIT,
                                 DXGI_PRESENT_DO_NOT_SEQUENCE,
                                 DXGI_PRESENT_ALLOW_TEARING};
    const UINT interval = below(caller, 4) ? 0 : usually_below(caller, 3);
    const UINT flag = flags[below(caller, COUNT_OF(flags))];
    RECT dirty = {0, 0, 1, 1};

    dirty.right += (LONG)below(caller, 64);
    const DXGI_PRESENT_PARAMETERS parameters = {below(caller, 2), &dirty, NULL, NULL};
    const HRESULT hr = IDXGISwapChain4_Present1(chain, interval, flag, &parameters);
    presents += hr == S_OK && flag != DXGI_PRESENT_TEST;
    return hr;
}

static HRESULT resize_buffers(struct caller *caller, IDXGISwapChain4 *chain)
{
    static const DXGI_FORMAT formats[] = {
        DXGI_FORMAT_UNKNOWN,           DXGI_FORMAT_B8G8R8A8_UNORM,     DXGI_FORMAT_R8G8B8A8_UNORM,
        DXGI_FORMAT_R10G10B10A2_UNORM, DXGI_FORMAT_R16G16B16A16_FLOAT, DXGI_FORMAT_D16_UNORM};
    const UINT count = usually_below(caller, 5);
    const UINT width = usually_below(caller, 200);
    const UINT height = usually_below(caller, 200);

    return IDXGISwapChain4_ResizeBuffers(chain, count, width, height,
                                         formats[below(caller, COUNT_OF(formats))], FLAGS);
}

static HRESULT get_buffer(struct caller *caller, IDXGISwapChain4 *chain)
{
    void *buffer;
    const HRESULT hr =
        IDXGISwapChain4_GetBuffer(chain, usually_below(caller, 3), caller->rig->device->buffer_iid, &buffer);

    rig_release(buffer);
    return hr;
}

static HRESULT change_target(struct caller *caller, IDXGISwapChain4 *chain)
{
    DXGI_MODE_DESC mode = {.Width = usually_below(caller, 300)};

    mode.Height = usually_below(caller, 300);
    if (below(caller, 2))
        return IDXGISwapChain4_ResizeTarget(chain, &mode);
    return IDXGISwapChain4_SetFullscreenState(chain, !below(caller, 8), NULL);
}

static HRESULT set_property(struct caller *caller, IDXGISwapChain4 *chain)
{
    const UINT value = usually_below(caller, 5);

    switch (below(caller, 6)) {
    case 0:
        return IDXGISwapChain4_SetSourceSize(chain, value * 20, value * 10);
    case 1:
        return IDXGISwapChain4_SetRotation(chain, value);
    case 2:
        return IDXGISwapChain4_SetBackgroundColor(chain, &((DXGI_RGBA){(float)value / 4, 0, 0, 1}));
    case 3:
        return IDXGISwapChain4_SetColorSpace1(chain, value);
    case 4:
        return IDXGISwapChain4_SetMaximumFrameLatency(chain, value);
    default:
        return IDXGISwapChain4_SetPrivateData(chain, &IID_IUnknown, sizeof(value), &value);
    }
}

static HRESULT ask(struct caller *caller, IDXGISwapChain4 *chain)
{
    DXGI_FRAME_STATISTICS statistics;
    DXGI_SWAP_CHAIN_DESC desc;
    IDXGIOutput *output;

    IDXGISwapChain4_GetFullscreenState(chain, NULL, &output);
    rig_release(output);
    IDXGISwapChain4_GetContainingOutput(chain, &output);
    rig_release(output);
    IDXGISwapChain4_GetDesc(chain, &desc);
    if (!desc.BufferDesc.Width || desc.Flags != FLAGS ||
        IDXGISwapChain4_GetCurrentBackBufferIndex(chain) > 3 ||
        !CloseHandle(IDXGISwapChain4_GetFrameLatencyWaitableObject(chain)))
        return E_UNEXPECTED;
    return IDXGISwapChain4_GetFrameStatistics(chain, &statistics);
}

static bool is_expected(HRESULT hr)
{
    return SUCCEEDED(hr) || hr == DXGI_ERROR_INVALID_CALL || hr == E_INVALIDARG ||
           hr == DXGI_ERROR_WAS_STILL_DRAWING || hr == DXGI_ERROR_FRAME_STATISTICS_DISJOINT;
}

static DWORD WINAPI call_at_random(void *context)
{
#define CALL(function) {#function, function}
    static const struct {
        const char *name;
        HRESULT (*make)(struct caller *caller, IDXGISwapChain4 *chain);
    } calls[] = {CALL(present),       CALL(present),      CALL(present), CALL(resize_buffers),
                 CALL(change_target), CALL(set_property), CALL(ask),     CALL(get_buffer)};
    struct caller *caller = context;

    while (!stopping && !caller->wrong) {
        const UINT choice = below(caller, COUNT_OF(calls));

        caller->call = calls[choice].name;
        const HRESULT hr = calls[choice].make(caller, caller->rig->chain);
        caller->wrong = is_expected(hr) ? S_OK : hr;
        caller->calls++;
    }
    return 0;
}

static void disturb(struct caller *caller, HWND window)
{
    const UINT choice = below(caller, 8);
    const int width = (int)below(caller, 300);

    if (choice < 3)
        ShowWindow(window, choice ? SW_RESTORE : SW_MINIMIZE);
    else if (!IsIconic(window))
        rig_window_resize(window, width, (int)below(caller, 300));
    rig_pump_for(below(caller, 40));
}

static UINT variable(const char *name, UINT otherwise)
{
    const char *text = getenv(name);

    return text ? strtoul(text, NULL, 10) : otherwise;
}

static UINT join(struct caller *caller)
{
    rig_context("a thread that is in %s", caller->call);
    expect_soon(WaitForSingleObject(caller->thread, 0) == WAIT_OBJECT_0);
    CloseHandle(caller->thread);
    assert_ok(caller->wrong);
    return caller->calls;
}

/* The window manager may still be catching up. */
static bool shows_a_frame(struct rig *rig)
{
    ShowWindow(rig->window, SW_RESTORE);
    MoveWindow(rig->window, 40, 40, 64, 64, FALSE);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    rig_pump_for(50);

    const uint32_t color = rig_read_pixel(rig->window, 32, 32);
    rig_context("afterwards, with #%06x on the screen and the style %#lx", color,
                GetWindowLongW(rig->window, GWL_STYLE));
    return rig_colors_match(color, RIG_TEAL, 2);
}

static void expect_a_working_chain(struct rig *rig)
{
    IDXGISwapChain4 *chain = rig->chain;

    rig_context("afterwards");
    assert_ok(IDXGISwapChain4_SetFullscreenState(chain, FALSE, NULL));
    assert_ok(IDXGISwapChain4_SetRotation(chain, DXGI_MODE_ROTATION_IDENTITY));
    /* Quick minimising can leave the window an icon to the window manager, unknown to Wine 8. */
    rig_pump_for(200);
    ShowWindow(rig->window, SW_HIDE);
    rig_pump_for(200);
    expect_soon((ShowWindow(rig->window, SW_RESTORE), !IsIconic(rig->window)));
    assert_ok(IDXGISwapChain4_ResizeBuffers(chain, 2, 64, 64, DXGI_FORMAT_B8G8R8A8_UNORM, FLAGS));
    expect_soon(shows_a_frame(rig));
}

static void random_calls_from_several_threads(void **state)
{
    static struct caller callers[THREADS];
    struct rig *rig = *state;
    const UINT seed = variable("TEST_SEED", 1);
    const ULONGLONG duration = 1000 * (ULONGLONG)variable("TEST_SECONDS", 2);
    struct caller user = {.random = seed};
    UINT calls = 0;

    if (rig->device->context) { /* Present uses the immediate context. */
        ID3D11Multithread *lock = rig_query(rig->device->context, ID3D11Multithread);

        ID3D11Multithread_SetMultithreadProtected(lock, TRUE);
        rig_release(lock);
    }
    rig->chain =
        rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL, .Flags = FLAGS);
    for (size_t i = 0; i < THREADS; i++) {
        callers[i] = (struct caller){.rig = rig, .random = below(&user, 1 << 24)};
        callers[i].thread = CreateThread(NULL, 0, call_at_random, &callers[i], 0, NULL);
    }
    for (ULONGLONG start = GetTickCount64(); GetTickCount64() - start < duration;)
        disturb(&user, rig->window);
    stopping = true;
    for (size_t i = 0; i < THREADS; i++)
        calls += join(&callers[i]);
    print_message("seed %u: %u calls, %u presents\n", seed, calls, presents);

    expect_a_working_chain(rig);
    rig_device_finish(rig->device);
    assert_released(rig->chain);
    rig->chain = NULL;
}

int main(void)
{
    const struct CMUnitTest tests[] = {rig_test(random_calls_from_several_threads)};

    return rig_run_tests(tests);
}
