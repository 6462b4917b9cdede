/* What all the output objects of one monitor share with each other and with a fullscreen swap chain:
 * ownership and the gamma curve. Thread-safe. Nothing here sends a message or calls into a swap chain. */
#pragma once

#include "display/monitor.h"
#include "present/presenter.h"

/* A fullscreen swap chain's claim on a monitor. The chain embeds it; all zeros is no claim. */
struct output_claim {
    struct output_state *state;
    struct presenter *presenter;
    bool lost;
    struct gamma_curve *gamma; /* the chain's own copy */
};

/* On entering fullscreen, or moving to another monitor. Gives DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, and changes
 * nothing, if another chain holds the monitor. With `exclusive` (Direct3D 10 and 11, not 12) the system is
 * told too. The presenter, which gives the output's frame statistics, must last until output_unclaim. */
HRESULT output_claim(struct output_claim *claim, const struct monitor *monitor, struct presenter *presenter,
                     bool exclusive);
/* On leaving fullscreen. It resets the gamma curve, and does nothing without a claim. */
void output_unclaim(struct output_claim *claim);
/* Whether IDXGIOutput::ReleaseOwnership has ended an exclusive claim. output_unclaim must still be called. */
bool output_claim_lost(const struct output_claim *claim);
/* For each frame: the curve, or NULL if there is none. It lasts until the next call of this or of
 * output_unclaim with this claim, so make both under the lock that a present holds. */
const struct gamma_curve *output_claim_gamma(struct output_claim *claim);

/* For output objects. Those that need a fullscreen chain or an owner refuse with DXGI_ERROR_INVALID_CALL. */
HRESULT output_state_take(const WCHAR *name, const void *taker, bool exclusive);
void output_state_release(const WCHAR *name);
void output_state_forget(const WCHAR *name, const void *taker); /* ends that output's ownership */
bool output_state_owned(const WCHAR *name);                     /* or held by a fullscreen chain */
HRESULT output_state_set_gamma(const WCHAR *name, const DXGI_RGB points[GAMMA_POINTS]);
HRESULT output_state_get_gamma(const WCHAR *name, DXGI_RGB points[GAMMA_POINTS]);
HRESULT output_state_statistics(const WCHAR *name, int64_t refresh_period, DXGI_FRAME_STATISTICS *statistics);
