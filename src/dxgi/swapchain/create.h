/* Creating the swap chain, which implements all that Windows defines over any presenter. */
#pragma once

#include "base/com.h"
#include "dxgi/adapter/snapshot.h"
#include "present/presenter.h"

struct swapchain_request {
    struct object *factory;
    const struct snapshot *snapshot; /* the factory's */
    IUnknown *device;
    HWND window;
    bool composition;                  /* it has no window, and is placed later */
    bool surface_handle;               /* and it is for a composition surface handle */
    const DXGI_SWAP_CHAIN_DESC1 *desc; /* as the program passed these: nothing is checked yet */
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *fullscreen; /* optional */
    IDXGIOutput *restrict_to;                          /* optional */
};

HRESULT swapchain_create(const struct swapchain_request *request, IDXGISwapChain1 **out);
/* The factory's CreateSwapChain. */
HRESULT swapchain_create_legacy(struct object *factory, const struct snapshot *snapshot, IUnknown *device,
                                const DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **out);

/* The notification_kind.poll of a factory's occlusion status. */
bool swapchain_poll_occlusion(struct object *factory, uint64_t *state);

/* When the DLL is unloaded: frees what is kept of released chains. */
void swapchain_shut_down(void);
