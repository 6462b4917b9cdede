/* A copy in memory of a wined3d swap chain's last frame, which GDI draws where and when Wine's presenting
 * does not: in another process's window, and whenever the window has lost its contents. No thread of ours may
 * use the device, so the copy is made in Present. That waits for the GPU, so an animation's frames get none.
 */
#pragma once

#include "capture/pixels.h"
#include "layers/common/delegated.h"
#include "present/wsi/window_watch.h"

struct frame_copy {
    struct window_watch watch;
    bool only_way; /* Wine's swap chain must not present */
    int64_t presented_at;
    UINT run; /* frames since the last pause */

    SRWLOCK lock;
    struct pixels pixels; /* no data unless they are the last frame's */
};

/* False if a copy is the only way to that window, and cannot be made of that format. */
bool frame_copy_can_serve(HWND window, DXGI_FORMAT format);

/* The structure starts as all zeros. */
void frame_copy_init(struct frame_copy *copy, struct delegated *delegated, HWND window);
void frame_copy_destroy(struct frame_copy *copy);

/* Call it with each new frame in the back buffer, before Wine presents that. It fails only if the copy is the
 * only way, and cannot be made. */
HRESULT frame_copy_update(struct frame_copy *copy, struct delegated *delegated);
