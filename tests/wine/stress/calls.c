#include "calls.h"

#include <stdio.h>

#include "base/util.h"
#include "model.h"

#define INVALID DXGI_ERROR_INVALID_CALL
#define MAX_SIZE 16384

/* judge(caller, hr, {truth, result}, ...): notes a result for which there is no cause, or a missing one. */
#define judge(caller, hr, ...)                                          \
    judge_at(caller, __LINE__, hr, (const struct cause[]){__VA_ARGS__}, \
             sizeof((struct cause[]){__VA_ARGS__}) / sizeof(struct cause))
#define must_succeed(caller, hr) judge_at(caller, __LINE__, hr, NULL, 0)
#define must_hold(caller, condition) must_succeed(caller, (condition) ? S_OK : E_UNEXPECTED)

static void judge_at(struct caller *caller, int line, HRESULT hr, const struct cause *causes, size_t count)
{
    if (!*caller->wrong && !result_is_right(hr, causes, count))
        (void)snprintf(caller->wrong, sizeof(caller->wrong), "%s gave %#lx, which calls.c:%d does not allow",
                       caller->call, hr, line);
}

UINT random_below(struct caller *caller, UINT limit)
{
    caller->random = caller->random * 1664525 + 1013904223;
    return (caller->random >> 8) % limit;
}

/* Mostly a value that is in range; otherwise one that is far beyond any. */
static UINT usually_below(struct caller *caller, UINT limit)
{
    return random_below(caller, 16) ? random_below(caller, limit)
                                    : UINT32_MAX - 1 - random_below(caller, 1 << 20);
}

static bool may_be_fullscreen(const struct snapshot *before)
{
    return model_since(before, FACT_FULLSCREEN) != FALSE;
}

/* Whether `fact` is less than `value`. */
static enum truth is_below(const struct snapshot *before, enum fact fact, UINT value)
{
    if (value > MAX_SIZE)
        return YES;
    return value > 1 ? model_within(before, fact, 0, value - 1) : NO;
}

static void present(struct caller *caller, IDXGISwapChain4 *chain)
{
    static const UINT flags[] = {DXGI_PRESENT_TEST, DXGI_PRESENT_RESTART, DXGI_PRESENT_DO_NOT_WAIT,
                                 DXGI_PRESENT_DO_NOT_SEQUENCE, DXGI_PRESENT_ALLOW_TEARING};
    const UINT interval = random_below(caller, 4) ? 0 : usually_below(caller, 3);
    const UINT choice = random_below(caller, COUNT_OF(flags) + 3);
    const UINT flag = choice < COUNT_OF(flags) ? flags[choice] : 0;
    const UINT dirty_width = random_below(caller, 2) ? 1 + random_below(caller, 64) : 0;
    RECT dirty = {0, 0, (LONG)dirty_width, 1};
    const DXGI_PRESENT_PARAMETERS parameters = {dirty_width != 0, &dirty, NULL, NULL};

    const struct snapshot before = model_snapshot();
    const HRESULT hr = IDXGISwapChain4_Present1(chain, interval, flag, &parameters);
    const bool fullscreen = may_be_fullscreen(&before);
    const bool rotated = model_since(&before, FACT_ROTATION) != DXGI_MODE_ROTATION_IDENTITY;
    const bool tears = flag == DXGI_PRESENT_ALLOW_TEARING;

    judge(caller, hr, {certainly(interval > 4 || (tears && interval)), INVALID},
          {is_below(&before, FACT_WIDTH, dirty_width), INVALID},
          {possibly(fullscreen && (tears || rotated)), INVALID}, {possibly(fullscreen), DXGI_STATUS_OCCLUDED},
          {possibly(flag == DXGI_PRESENT_DO_NOT_WAIT), DXGI_ERROR_WAS_STILL_DRAWING});
    if (SUCCEEDED(hr) && flag == DXGI_PRESENT_DO_NOT_SEQUENCE)
        caller->repeats++;
    else if (SUCCEEDED(hr) && flag != DXGI_PRESENT_TEST)
        caller->presents++;
}

static void resize_buffers(struct caller *caller, IDXGISwapChain4 *chain)
{
    static const DXGI_FORMAT formats[] = {
        DXGI_FORMAT_UNKNOWN,           DXGI_FORMAT_B8G8R8A8_UNORM,     DXGI_FORMAT_R8G8B8A8_UNORM,
        DXGI_FORMAT_R10G10B10A2_UNORM, DXGI_FORMAT_R16G16B16A16_FLOAT, DXGI_FORMAT_D16_UNORM};
    const UINT count = usually_below(caller, 5);
    const UINT width = usually_below(caller, 200);
    const UINT height = usually_below(caller, 200);
    const DXGI_FORMAT format = formats[random_below(caller, COUNT_OF(formats))];

    const struct snapshot before = model_begin_change(FACT_WIDTH, FACT_FORMAT);
    const HRESULT hr = IDXGISwapChain4_ResizeBuffers(chain, count, width, height, format, CHAIN_FLAGS);
    /* A size of 0 is the window's; a count or format of 0 stays as it was. */
    const UINT values[] = {width ? width : FACT_UNKNOWN, height ? height : FACT_UNKNOWN,
                           count ? count : before.facts[FACT_BUFFER_COUNT].value,
                           format ? format : before.facts[FACT_FORMAT].value};

    judge(caller, hr, {certainly(count == 1 || count > 16 || format == DXGI_FORMAT_D16_UNORM), INVALID},
          {certainly(caller->composition && (!width || !height)), INVALID},
          {certainly(width > MAX_SIZE || height > MAX_SIZE), E_INVALIDARG},
          {model_within(&before, FACT_BUFFER_HELD, TRUE, TRUE), INVALID});
    model_end_change(&before, FACT_WIDTH, FACT_FORMAT, hr == S_OK ? values : NULL);
}

static void get_buffer(struct caller *caller, IDXGISwapChain4 *chain)
{
    const UINT index = usually_below(caller, 3);
    void *buffer;

    const struct snapshot before = model_begin_change(FACT_BUFFER_HELD, FACT_BUFFER_HELD);
    const HRESULT hr = IDXGISwapChain4_GetBuffer(chain, index, caller->rig->device->buffer_iid, &buffer);

    judge(caller, hr, {index < 2 ? NO : is_below(&before, FACT_BUFFER_COUNT, index + 1), INVALID});
    must_hold(caller, (hr == S_OK) == (buffer != NULL));
    rig_release(buffer);
    model_end_change(&before, FACT_BUFFER_HELD, FACT_BUFFER_HELD, NULL);
}

/* It counts as a change of FACT_FULLSCREEN, since the two kinds of call turn each other away. */
static void resize_target(struct caller *caller, IDXGISwapChain4 *chain)
{
    DXGI_MODE_DESC mode = {.Width = usually_below(caller, 300)};

    mode.Height = usually_below(caller, 300);
    const struct snapshot before = model_begin_change(FACT_FULLSCREEN, FACT_FULLSCREEN);
    const HRESULT hr = IDXGISwapChain4_ResizeTarget(chain, &mode);

    judge(caller, hr,
          {certainly(caller->composition || mode.Width > MAX_SIZE || mode.Height > MAX_SIZE), INVALID},
          {possibly(may_be_fullscreen(&before)), DXGI_STATUS_MODE_CHANGE_IN_PROGRESS});
    model_end_change(&before, FACT_FULLSCREEN, FACT_FULLSCREEN, NULL);
}

static void set_fullscreen(struct caller *caller, IDXGISwapChain4 *chain)
{
    const BOOL fullscreen = !random_below(caller, 8);

    const struct snapshot before = model_begin_change(FACT_FULLSCREEN, FACT_FULLSCREEN);
    const HRESULT hr = IDXGISwapChain4_SetFullscreenState(chain, fullscreen, NULL);

    judge(caller, hr, {certainly(fullscreen && caller->composition), INVALID},
          {certainly(fullscreen && caller->stays_windowed), DXGI_ERROR_NOT_CURRENTLY_AVAILABLE},
          {possibly(may_be_fullscreen(&before)), DXGI_STATUS_MODE_CHANGE_IN_PROGRESS});
    model_end_change(&before, FACT_FULLSCREEN, FACT_FULLSCREEN,
                     hr == S_OK ? &(UINT){fullscreen ? FACT_UNKNOWN : FALSE} : NULL);
}

static void set_source_size(struct caller *caller, IDXGISwapChain4 *chain)
{
    const UINT width = usually_below(caller, 100);
    const UINT height = usually_below(caller, 50);

    const struct snapshot before = model_snapshot();
    const HRESULT hr = IDXGISwapChain4_SetSourceSize(chain, width, height);

    judge(caller, hr, {certainly(!width || !height), E_INVALIDARG},
          {is_below(&before, FACT_WIDTH, width), E_INVALIDARG},
          {is_below(&before, FACT_HEIGHT, height), E_INVALIDARG});
}

static void set_rotation(struct caller *caller, IDXGISwapChain4 *chain)
{
    const UINT rotation = usually_below(caller, 5);

    const struct snapshot before = model_begin_change(FACT_ROTATION, FACT_ROTATION);
    const HRESULT hr = IDXGISwapChain4_SetRotation(chain, rotation);

    judge(caller, hr, {certainly(!rotation || rotation > DXGI_MODE_ROTATION_ROTATE270), INVALID});
    model_end_change(&before, FACT_ROTATION, FACT_ROTATION, hr == S_OK ? &rotation : NULL);
}

static void set_latency(struct caller *caller, IDXGISwapChain4 *chain)
{
    const UINT latency = usually_below(caller, 5);

    const struct snapshot before = model_begin_change(FACT_LATENCY, FACT_LATENCY);
    const HRESULT hr = IDXGISwapChain4_SetMaximumFrameLatency(chain, latency);

    judge(caller, hr, {certainly(!latency || latency > 16), INVALID});
    model_end_change(&before, FACT_LATENCY, FACT_LATENCY, hr == S_OK ? &latency : NULL);
}

static void set_colors(struct caller *caller, IDXGISwapChain4 *chain)
{
    const UINT value = usually_below(caller, 5);

    const struct snapshot before = model_snapshot();
    HRESULT hr = IDXGISwapChain4_SetColorSpace1(chain, value);
    const bool may_be_linear = value == DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709 &&
                               model_within(&before, FACT_FORMAT, DXGI_FORMAT_R16G16B16A16_FLOAT,
                                            DXGI_FORMAT_R16G16B16A16_FLOAT) != NO;

    judge(caller, hr, {may_be_linear ? MAYBE : certainly(value), E_INVALIDARG});
    hr = IDXGISwapChain4_SetBackgroundColor(chain, &((DXGI_RGBA){(float)value / 4, 0, 0, 1}));
    judge(caller, hr, {certainly(value > 4), E_INVALIDARG});
    must_succeed(caller, IDXGISwapChain4_SetPrivateData(chain, &IID_IUnknown, sizeof(value), &value));
}

static void read_facts(struct caller *caller, IDXGISwapChain4 *chain, UINT values[FACT_COUNT])
{
    DXGI_SWAP_CHAIN_DESC1 desc;
    DXGI_MODE_ROTATION rotation;
    IDXGIOutput *output = NULL;
    BOOL fullscreen;

    must_succeed(caller, IDXGISwapChain4_GetDesc1(chain, &desc));
    must_succeed(caller, IDXGISwapChain4_GetRotation(chain, &rotation));
    must_succeed(caller, IDXGISwapChain4_GetMaximumFrameLatency(chain, &values[FACT_LATENCY]));
    must_succeed(caller, IDXGISwapChain4_GetFullscreenState(chain, &fullscreen, &output));
    must_hold(caller, desc.Width && desc.Flags == CHAIN_FLAGS && !fullscreen == !output);
    rig_release(output);
    values[FACT_WIDTH] = desc.Width;
    values[FACT_HEIGHT] = desc.Height;
    values[FACT_BUFFER_COUNT] = desc.BufferCount;
    values[FACT_FORMAT] = desc.Format;
    values[FACT_ROTATION] = rotation;
    values[FACT_FULLSCREEN] = fullscreen;
    values[FACT_BUFFER_HELD] = FALSE;
}

static void ask(struct caller *caller, IDXGISwapChain4 *chain)
{
    DXGI_FRAME_STATISTICS statistics;
    UINT values[FACT_COUNT];
    IDXGIOutput *output;

    const struct snapshot before = model_snapshot();
    read_facts(caller, chain, values);
    for (enum fact fact = 0; fact < FACT_COUNT; fact++)
        must_hold(caller, model_within(&before, fact, values[fact], values[fact]) != NO);

    HRESULT hr = IDXGISwapChain4_GetContainingOutput(chain, &output);
    judge(caller, hr, {certainly(caller->composition), DXGI_ERROR_UNSUPPORTED});
    rig_release(output);

    const UINT index = IDXGISwapChain4_GetCurrentBackBufferIndex(chain);
    must_hold(caller, index < 4 && model_within(&before, FACT_BUFFER_COUNT, 0, index) != YES);
    must_hold(caller, CloseHandle(IDXGISwapChain4_GetFrameLatencyWaitableObject(chain)));

    hr = IDXGISwapChain4_GetFrameStatistics(chain, &statistics);
    judge(caller, hr, {MAYBE, DXGI_ERROR_FRAME_STATISTICS_DISJOINT});
}

void calls_begin(IDXGISwapChain4 *chain)
{
    struct caller caller = {.call = "a new swap chain"};
    UINT values[FACT_COUNT];

    read_facts(&caller, chain, values);
    assert_string_equal(caller.wrong, "");
    model_reset(values);
}

void call_at_random(struct caller *caller)
{
#define CALL(function, weight) {#function, function, weight}
    static const struct {
        const char *name;
        void (*make)(struct caller *caller, IDXGISwapChain4 *chain);
        UINT weight;
    } calls[] = {CALL(present, 12),       CALL(resize_buffers, 4),
                 CALL(get_buffer, 4),     CALL(resize_target, 2),
                 CALL(set_fullscreen, 2), CALL(set_source_size, 1),
                 CALL(set_rotation, 1),   CALL(set_latency, 1),
                 CALL(set_colors, 1),     CALL(ask, 4)};
    UINT total = 0;
    size_t choice = 0;

    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        total += calls[i].weight;
        if (random_below(caller, total) < calls[i].weight)
            choice = i;
    }
    caller->call = calls[choice].name;
    calls[choice].make(caller, caller->rig->chain);
    caller->calls++;
}
