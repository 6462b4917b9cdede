/* What the layer presenter and the wined3d presenter share. Each delegates to another DLL's swap chain, which
 * makes the buffers and shows them whole. We add what Windows does around that. */
#pragma once

#include "layers/common/d3d11.h"
#include "layers/common/features.h"

struct delegated {
    struct presenter base;
    DXGI_SWAP_CHAIN_DESC1 desc;
    HWND window;
    /* NULL unless the device is of Direct3D 10 or 11. They are not referenced: the swap chain keeps them. */
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    struct context_lock context_lock;
    bool draws_dxvk_hud;
    bool hidden;   /* the last frame was */
    UINT features; /* the enum feature values that the other swap chain gives */
    UINT warned;   /* and those that a warning has named as missing */
};

void delegated_init(struct delegated *delegated, const struct presenter_ops *ops, const char *name,
                    const struct presenter_info *info);

/* A presenter_ops.buffers_held. */
bool delegated_buffers_held(struct presenter *base);
/* Call it once `chain` has been made or resized, with one of the functions of detach.h. */
void delegated_detach_buffers(struct delegated *delegated, void (*detach)(IUnknown *buffer, void *chain),
                              void *chain);

/* Fills in what a partial present left out of the back buffer. It returns whether the other swap chain is to
 * present the frame. */
bool delegated_begin_frame(struct delegated *delegated, const struct frame *frame);
void delegated_end_frame(struct delegated *delegated, const struct frame *frame);
