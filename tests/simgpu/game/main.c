/* game.exe [name=number]...
 *
 * Plays the game of sleeps, then prints "F frame began left" for each frame: when it read its input, and when
 * Present returned. */
#include <initguid.h> /* mingw-w64 has no library with Direct3D 12's IIDs */

#include "game.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SIZE 32
#define MAX_FRAMES 65535 /* that a pixel can name */
#define UNTIMED_FRAMES 10
#define FRAMES_IN_A_VIEW 60
#define TURN_PATIENCE_MS 5000
#define DRAIN_MS 400

#define OPTIONS(X)                                                                      \
    X(d3d12, 0)   /* in place of Direct3D 11 */                                         \
    X(seconds, 6) /* of play */                                                         \
    X(cpu, 2)     /* these four are struct load's */                                    \
    X(gpu, 2)                                                                           \
    X(cs, 0)                                                                            \
    X(parts, 4)                                                                         \
    X(jitter, 0) /* each cost varies at random by up to this share */                   \
    X(swing, 1)  /* the GPU's cost is this many times as high in every other view */    \
    X(spike, 0)  /* one frame in this many costs the command thread `spikecs` more */   \
    X(spikecs, 0)                                                                       \
    X(interval, 1)                                                                      \
    X(toggle, 0) /* the sync interval changes between 0 and 1 after this many frames */ \
    X(tear, 0)                                                                          \
    X(effect, DXGI_SWAP_EFFECT_FLIP_DISCARD)                                            \
    X(buffers, 0)  /* 0: two, or three on Direct3D 12 */                                \
    X(waitable, 0) /* the latency of a waitable swap chain */                           \
    X(latency, 0)  /* the device's */                                                   \
    X(full, 0)     /* exclusive fullscreen */

#define OPTION_FIELD(name, usual) double name;
#define OPTION_VALUE(name, usual) .name = (usual),
#define OPTION_ROW(name, usual) {#name "=", &options.name},

static struct {
    OPTIONS(OPTION_FIELD)
} options = {OPTIONS(OPTION_VALUE)};

static struct {
    double began, left;
} times[MAX_FRAMES];

/* The peers' ways of shutting down are not on trial. */
static __attribute__((noreturn)) void stop(UINT code)
{
    (void)fflush(stdout);
    TerminateProcess(GetCurrentProcess(), code);
    abort();
}

void game_check(HRESULT hr, const char *call)
{
    if (SUCCEEDED(hr))
        return;
    printf("error %.*s gave %#lx\n", (int)strcspn(call, "("), call, hr);
    stop(1);
}

static void set_option(const char *text)
{
    static const struct {
        const char *prefix;
        double *value;
    } table[] = {OPTIONS(OPTION_ROW)};

    for (size_t i = 0; i < COUNT_OF(table); i++) {
        const size_t length = strlen(table[i].prefix);
        char *end;

        if (strncmp(text, table[i].prefix, length) != 0)
            continue;
        *table[i].value = strtod(text + length, &end);
        if (end > text + length && !*end)
            return;
    }
    printf("error %s is not an option with a number\n", text);
    stop(1);
}

static void pump(void)
{
    for (MSG message; PeekMessageW(&message, NULL, 0, 0, PM_REMOVE);)
        DispatchMessageW(&message);
}

static IDXGISwapChain3 *create_chain(IUnknown *device)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = {
        .Width = SIZE,
        .Height = SIZE,
        .Format = DXGI_FORMAT_B8G8R8A8_UNORM,
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = (UINT)options.buffers,
        .SwapEffect = (DXGI_SWAP_EFFECT)options.effect,
        .Flags = (options.waitable ? DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT : 0) |
                 (options.tear ? DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING : 0)};
    HWND window =
        CreateWindowW(L"static", L"game", WS_POPUP | WS_VISIBLE, 0, 0, SIZE, SIZE, NULL, NULL, NULL, NULL);
    IDXGIFactory2 *factory;
    IDXGISwapChain1 *first;
    IDXGISwapChain3 *chain;

    pump();
    check(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&factory));
    check(IDXGIFactory2_CreateSwapChainForHwnd(factory, device, window, &desc, NULL, NULL, &first));
    check(IDXGISwapChain1_QueryInterface(first, &IID_IDXGISwapChain3, (void **)&chain));
    IDXGISwapChain1_Release(first);
    if (options.waitable)
        check(IDXGISwapChain3_SetMaximumFrameLatency(chain, (UINT)options.waitable));
    if (options.full) {
        check(IDXGISwapChain3_SetFullscreenState(chain, TRUE, NULL));
        check(IDXGISwapChain3_ResizeBuffers(chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, desc.Flags));
    }
    return chain;
}

static void set_device_latency(IUnknown *device)
{
    IDXGIDevice1 *dxgi;

    check(IUnknown_QueryInterface(device, &IID_IDXGIDevice1, (void **)&dxgi));
    check(IDXGIDevice1_SetMaximumFrameLatency(dxgi, (UINT)options.latency));
    IDXGIDevice1_Release(dxgi);
}

/* The generator is never seeded, so every contender plays the same frames. */
static double jitter(void)
{
    return 1 + options.jitter * (2.0 * rand() / RAND_MAX - 1);
}

static struct load load_of(UINT frame)
{
    const UINT spike = (UINT)options.spike;
    const double gpu = jitter() * (frame / FRAMES_IN_A_VIEW % 2 ? options.swing : 1);
    const double cpu = jitter();

    return (struct load){.cpu = options.cpu * cpu,
                         .gpu = options.gpu * gpu,
                         .cs = options.cs * cpu + (spike && frame % spike == spike - 1 ? options.spikecs : 0),
                         .parts = (int)options.parts};
}

static UINT play(const struct renderer *renderer, IDXGISwapChain3 *chain)
{
    HANDLE turn = options.waitable ? IDXGISwapChain3_GetFrameLatencyWaitableObject(chain) : NULL;
    const UINT toggle = (UINT)options.toggle;
    UINT frame = 0;

    for (; frame < MAX_FRAMES; frame++) {
        const UINT interval = toggle ? frame / toggle % 2 : (UINT)options.interval;
        const struct load load = load_of(frame);

        if (frame > UNTIMED_FRAMES && game_now() > times[UNTIMED_FRAMES].began + 1e3 * options.seconds)
            break;
        if (turn && WaitForSingleObject(turn, TURN_PATIENCE_MS) != WAIT_OBJECT_0)
            game_check(HRESULT_FROM_WIN32(ERROR_TIMEOUT), "the wait for the latency object");
        renderer->await((UINT)options.buffers);
        times[frame].began = game_now();
        renderer->draw(chain, frame, &load, times[frame].began);
        check(IDXGISwapChain3_Present(chain, interval,
                                      options.tear && !interval ? DXGI_PRESENT_ALLOW_TEARING : 0));
        renderer->presented();
        times[frame].left = game_now();
    }
    return frame;
}

int main(int count, char **words)
{
    for (int i = 1; i < count; i++)
        set_option(words[i]);
    if (!options.buffers)
        options.buffers = options.d3d12 ? 3 : 2;

    const struct renderer *renderer = options.d3d12 ? &d3d12_renderer : &d3d11_renderer;
    IUnknown *device = renderer->open();
    IDXGISwapChain3 *chain = create_chain(device);
    if (options.latency)
        set_device_latency(device);
    const UINT frames = play(renderer, chain);

    /* The simulated GPU's log is whole once the Vulkan swap chain has been destroyed. */
    renderer->finish();
    Sleep(DRAIN_MS);
    if (options.full)
        check(IDXGISwapChain3_SetFullscreenState(chain, FALSE, NULL));
    IDXGISwapChain3_Release(chain);
    renderer->finish();
    for (UINT i = 0; i < frames; i++)
        printf("F %u %.3f %.3f\n", i, times[i].began, times[i].left);
    printf("done\n");
    stop(0);
}
