/* What the layer presenter and the system presenter share. Each drives a swap chain that is not ours, which
 * makes the buffers and shows them whole; we add what Windows does around that. */
#pragma once

#include "layers/common/d3d11.h"
#include "present/presenter.h"

struct delegated {
    struct presenter base;
    DXGI_SWAP_CHAIN_DESC1 desc;
    /* NULL unless the device is of Direct3D 10 or 11. They are not referenced: the swap chain keeps them. */
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    bool warned;
};

void delegated_init(struct delegated *delegated, const struct presenter_ops *ops, const char *name,
                    const struct presenter_info *info);

/* A presenter_ops.buffers_held. */
bool delegated_buffers_held(struct presenter *base);
/* Call it before the buffers are replaced, or their chain is released. */
void delegated_abandon_buffers(struct delegated *delegated);

/* Makes the back buffer whole, and says whether the other chain is to present it. `crops` is whether that
 * chain shows the picture's source rectangle, and `has_gamma` whether it applies the curve. */
bool delegated_begin_frame(struct delegated *delegated, const struct frame *frame, bool crops,
                           bool has_gamma);
void delegated_end_frame(struct delegated *delegated, const struct frame *frame);
