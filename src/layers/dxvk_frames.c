#include "layers/dxvk_frames.h"

#include "base/com.h"
#include "layers/dxvk_window.h"

#define LARGE_PIXELS (800 * 600)
#define DRAWN_PER_END 2048
#define MOST_FRAMES_PER_END 512

static struct {
    SRWLOCK lock;
    ID3D11Device *device; /* only compared */
    UINT64 number;
} last_end;

void dxvk_frames_init(struct dxvk_frames *frames, ID3D11Device *device, ID3D11DeviceContext *context,
                      bool is_cpu)
{
    /* ID3DLowLatencyDevice came with 2.6. Before that, this Present waits for the GPU and ends nothing. */
    static const GUID recent = {0xf3112584, 0x41f9, 0x348d, {0xa5, 0x9b, 0x00, 0xb7, 0xe1, 0xd2, 0x85, 0xd6}};

    *frames = (struct dxvk_frames){
        .device = device, .context = context, .is_cpu = is_cpu, .possible = com_peek(device, &recent)};
}

void dxvk_frames_destroy(struct dxvk_frames *frames)
{
    draw_meter_destroy(&frames->meter, frames->device, frames->context);
    dxvk_buffers_destroy(&frames->spare);
}

void dxvk_frames_note_size(struct dxvk_frames *frames, UINT width, UINT height)
{
    frames->large |= width * height >= LARGE_PIXELS;
}

/* An end costs a round trip to the X server, which upsets a CPU driver's stream of large frames. */
static UINT64 weigh_frame(struct dxvk_frames *frames, bool empty)
{
    if (!frames->is_cpu)
        return 0;
    if (empty && !frames->large)
        return DRAWN_PER_END;
    return draw_meter_step(&frames->meter, frames->device, frames->context);
}

/* Here DXVK really presents, which would rotate the program's buffers. So it gets a chain of its own. */
static void present_spare(struct dxvk_frames *frames)
{
    static const DXGI_SWAP_CHAIN_DESC1 desc = {.Width = 1,
                                               .Height = 1,
                                               .Format = DXGI_FORMAT_B8G8R8A8_UNORM,
                                               .SampleDesc.Count = 1,
                                               .BufferUsage = DXGI_USAGE_SHADER_INPUT};
    struct dxvk_buffers *spare = &frames->spare;
    IUnknown *buffer;

    if (!spare->window)
        frames->possible = SUCCEEDED(dxvk_buffers_create(spare, frames->device, &desc, 1, &buffer));
    if (frames->possible && dxvk_window_exists(spare->window))
        spare->chain->lpVtbl->Present(spare->chain, 0, 0, NULL);
}

/* An end serves the whole device, so chains that take turns need one among them. */
static bool is_due(struct dxvk_frames *frames, UINT64 weight)
{
    AcquireSRWLockExclusive(&last_end.lock);
    if (last_end.device == frames->device && last_end.number != frames->end_seen)
        frames->drawn = 0;
    else
        frames->drawn += MAX(weight, DRAWN_PER_END / MOST_FRAMES_PER_END);

    const bool due = frames->drawn >= DRAWN_PER_END;
    if (due) {
        frames->drawn = 0;
        last_end.device = frames->device;
        last_end.number++;
    }
    frames->end_seen = last_end.number;
    ReleaseSRWLockExclusive(&last_end.lock);
    return due;
}

void dxvk_frames_step(struct dxvk_frames *frames, struct dxvk_buffers *buffers)
{
    const bool empty = buffers->chain && dxvk_window_is_empty(buffers->window);

    /* A GPU's driver may never finish a present to a window that is not shown. */
    if (!frames->possible || (!empty && !frames->is_cpu))
        return;
    if (!is_due(frames, weigh_frame(frames, empty)))
        return;
    if (empty)
        buffers->chain->lpVtbl->Present(buffers->chain, 0, 0, NULL);
    else
        present_spare(frames);
}
