/* A swap chain's side of composition: IDXGISwapChainMedia, and for a chain that has no window, the link to
 * our dcomp.dll, which places it in one. */
#pragma once

#include "base/com.h"
#include "present/frame/composition_link.h"
#include "present/presenter.h"

/* A swap chain embeds this, zeroed, and lists the two interfaces among its own. */
struct composition {
    ICompositionContent content;
    IDXGISwapChainMedia media;

    /* Private to composition.c */
    struct object *owner;
    struct presenter *presenter;
    HMODULE dcomp;
    const struct composition_host *host;
    HWND hidden_window;
    HWND volatile window;
};

/* Creates the chain's presenter. A chain with no window is refused with DXGI_ERROR_UNSUPPORTED, unless it can
 * be shown or the dummy_composition setting is on. A failure leaves nothing to undo. */
HRESULT composition_create_presenter(struct composition *composition, struct object *owner,
                                     const struct presenter_info *info, struct presenter **out);
void composition_destroy_presenter(struct composition *composition);

/* The window that the chain is now placed in, or NULL: for the refresh period and the output restriction.
 * A chain that is in none still presents, with `hidden` false, so that its last frame is kept. */
HWND composition_window(const struct composition *composition);

/* Makes a composition chain of ours the content of a handle from DCompositionCreateSurfaceHandle. */
HRESULT composition_bind(IUnknown *chain, HANDLE surface);
