#include "layers/dxvk/frame_end.h"

#include "base/com.h"
#include "layers/common/empty_window.h"
#include "layers/dxvk/version.h"

/* A frame is ended once in this many presents, since each time costs a round trip to the X server. */
#define CPU_PERIOD 4
#define GPU_PERIOD 512

void frame_end_init(struct frame_end *end, ID3D11Device *device, bool is_cpu)
{
    /* Before 2.6 the pools are smaller, and such a Present would wait for the GPU. */
    *end = (struct frame_end){.device = device,
                              .is_cpu = is_cpu,
                              .possible =
                                  dxvk_is_at_least(device, DXVK_2_6) && !dxvk_is_at_least(device, DXVK_3_0)};
}

void frame_end_destroy(struct frame_end *end)
{
    back_buffers_destroy(&end->spare);
}

/* Where the window has an area, DXVK really presents, which would rotate the program's buffers. So a spare
 * swap chain ends the frame. */
static void present_spare(struct frame_end *end)
{
    static const DXGI_SWAP_CHAIN_DESC1 desc = {.Width = 1,
                                               .Height = 1,
                                               .Format = DXGI_FORMAT_B8G8R8A8_UNORM,
                                               .SampleDesc.Count = 1,
                                               .BufferUsage = DXGI_USAGE_SHADER_INPUT};
    struct back_buffers *spare = &end->spare;

    if (!spare->count)
        end->possible = SUCCEEDED(back_buffers_create(spare, end->device, &desc, 1)) && spare->chain;
    if (end->possible && empty_window_exists(spare->window))
        spare->chain->lpVtbl->Present(spare->chain, 0, 0, NULL);
}

void frame_end_step(struct frame_end *end, struct back_buffers *buffers)
{
    const bool empty = buffers->chain && empty_window_has_no_area(buffers->window);

    /* A GPU's driver may never finish a present to a window that is not shown. */
    if (!end->possible || (!empty && !end->is_cpu))
        return;
    if (++end->presents < (end->is_cpu ? CPU_PERIOD : GPU_PERIOD))
        return;
    end->presents = 0;
    if (empty)
        buffers->chain->lpVtbl->Present(buffers->chain, 0, 0, NULL);
    else
        present_spare(end);
}
