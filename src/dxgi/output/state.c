#include "dxgi/output/state.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/log.h"
#include "display/monitor_owner.h"

/* An entry is in use while a swap chain is fullscreen on the monitor, or TakeOwnership has been called for
 * it. */
struct output_state {
    WCHAR name[32];
    struct output_claim *claim;
    bool claim_exclusive;
    const void *taker; /* the output object that TakeOwnership was called on */
    bool owned;
    struct monitor_owner owner;
    struct gamma_curve *gamma;
    bool identity; /* the curve changes nothing, so frames need no shader pass for it */
};

static SRWLOCK lock;
static struct output_state states[MAX_MONITORS];
static UINT gamma_serial;

static bool in_use(const struct output_state *state)
{
    return state->claim || state->owned;
}

static struct output_state *find(const WCHAR *name)
{
    for (size_t i = 0; i < MAX_MONITORS; i++) {
        if (in_use(&states[i]) && !wcscmp(states[i].name, name))
            return &states[i];
    }
    return NULL;
}

static struct output_state *find_or_add(const WCHAR *name)
{
    struct output_state *state = find(name);

    for (size_t i = 0; i < MAX_MONITORS && !state; i++) {
        if (!in_use(&states[i])) {
            state = &states[i];
            lstrcpynW(state->name, name, COUNT_OF(state->name));
        }
    }
    return state;
}

static bool own(struct output_state *state)
{
    state->owned = monitor_owner_take(&state->owner, state->name);
    return state->owned;
}

static void disown(struct output_state *state)
{
    monitor_owner_release(&state->owner);
    state->owned = false;
    state->taker = NULL;
}

static void unclaim(struct output_claim *claim)
{
    struct output_state *state = claim->state;

    if (state) {
        if (state->claim_exclusive)
            disown(state);
        free(state->gamma);
        state->gamma = NULL;
        state->claim = NULL;
    }
    claim->state = NULL;
    claim->lost = false;
}

HRESULT output_claim(struct output_claim *claim, const struct monitor *monitor, struct presenter *presenter,
                     bool exclusive)
{
    AcquireSRWLockExclusive(&lock);
    struct output_state *state = find_or_add(monitor->name);
    /* A swap chain that ReleaseOwnership has evicted may not have left fullscreen yet. It does not block
     * another. */
    const bool free_to_take = state && (!state->claim || state->claim == claim || state->claim->lost);
    const bool taken = free_to_take && (!exclusive || own(state));
    if (taken) {
        if (claim->state != state)
            unclaim(claim);
        if (state->claim && state->claim != claim) {
            state->claim->state = NULL;
            free(state->gamma);
            state->gamma = NULL;
        }
        state->claim = claim;
        state->claim_exclusive = exclusive;
        claim->state = state;
        claim->presenter = presenter;
        claim->lost = false;
    }
    ReleaseSRWLockExclusive(&lock);
    return taken ? S_OK
                 : refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "%ls already has an owner", monitor->name);
}

void output_unclaim(struct output_claim *claim)
{
    AcquireSRWLockExclusive(&lock);
    unclaim(claim);
    free(claim->gamma);
    claim->gamma = NULL;
    ReleaseSRWLockExclusive(&lock);
}

bool output_claim_lost(const struct output_claim *claim)
{
    AcquireSRWLockShared(&lock);
    const bool lost = claim->lost;
    ReleaseSRWLockShared(&lock);
    return lost;
}

const struct gamma_curve *output_claim_gamma(struct output_claim *claim)
{
    const struct gamma_curve *copy = NULL;

    AcquireSRWLockShared(&lock);
    const struct output_state *state = claim->state;
    if (state && state->gamma && !state->identity) {
        if (!claim->gamma)
            claim->gamma = calloc(1, sizeof(*claim->gamma));
        if (claim->gamma && claim->gamma->serial != state->gamma->serial)
            *claim->gamma = *state->gamma;
        copy = claim->gamma;
    }
    ReleaseSRWLockShared(&lock);
    return copy;
}

HRESULT output_state_take(const WCHAR *name, const void *taker, bool exclusive)
{
    AcquireSRWLockExclusive(&lock);
    struct output_state *state = find_or_add(name);
    const bool was_owned = state && state->owned;
    const bool taken = exclusive && state && own(state);
    if (taken)
        state->taker = taker;
    ReleaseSRWLockExclusive(&lock);

    if (taken)
        return S_OK;
    if (was_owned)
        return refuse(E_INVALIDARG, "%ls is owned exclusively, and cannot be shared", name);
    /* The desktop's compositor is always there, so Windows never grants shared ownership. */
    return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "%ls is in use by another owner", name);
}

void output_state_release(const WCHAR *name)
{
    AcquireSRWLockExclusive(&lock);
    struct output_state *state = find(name);
    if (state) {
        disown(state);
        if (state->claim && state->claim_exclusive)
            state->claim->lost = true;
    }
    ReleaseSRWLockExclusive(&lock);
}

void output_state_forget(const WCHAR *name, const void *taker)
{
    AcquireSRWLockExclusive(&lock);
    struct output_state *state = find(name);
    if (state && state->taker == taker) {
        state->taker = NULL;
        if (!state->claim || !state->claim_exclusive || state->claim->lost)
            disown(state);
    }
    ReleaseSRWLockExclusive(&lock);
}

bool output_state_owned(const WCHAR *name)
{
    AcquireSRWLockShared(&lock);
    const bool owned = find(name);
    ReleaseSRWLockShared(&lock);
    return owned;
}

/* Also turns NaN into zero. */
static float saturate(float value)
{
    return value > 0 ? MIN(value, 1) : 0;
}

/* Returns whether the curve is within a quarter of an 8-bit step of the identity. */
static bool copy_curve(struct gamma_curve *curve, const DXGI_RGB points[GAMMA_POINTS])
{
    bool identity = true;

    for (size_t i = 0; i < GAMMA_POINTS; i++) {
        const DXGI_RGB point = {saturate(points[i].Red), saturate(points[i].Green), saturate(points[i].Blue)};
        const float position = (float)i / (GAMMA_POINTS - 1);
        const float high = MAX(point.Red, MAX(point.Green, point.Blue));
        const float low = MIN(point.Red, MIN(point.Green, point.Blue));

        identity = identity && MAX(high - position, position - low) < 1.0F / 1020;
        curve->points[i] = point;
    }
    return identity;
}

HRESULT output_state_set_gamma(const WCHAR *name, const DXGI_RGB points[GAMMA_POINTS])
{
    struct gamma_curve *curve = malloc(sizeof(*curve));

    if (!curve)
        return refuse(E_OUTOFMEMORY, "no memory for the gamma curve");
    const bool identity = copy_curve(curve, points);

    AcquireSRWLockExclusive(&lock);
    struct output_state *state = find(name);
    const bool fullscreen = state && state->claim;
    struct gamma_curve *unused = fullscreen ? state->gamma : curve;
    if (fullscreen) {
        curve->serial = gamma_serial = gamma_serial % UINT32_MAX + 1;
        state->gamma = curve;
        state->identity = identity;
    }
    ReleaseSRWLockExclusive(&lock);
    free(unused);
    return fullscreen ? S_OK : refuse(DXGI_ERROR_INVALID_CALL, "no swap chain is fullscreen on %ls", name);
}

HRESULT output_state_get_gamma(const WCHAR *name, DXGI_RGB points[GAMMA_POINTS])
{
    AcquireSRWLockShared(&lock);
    const struct output_state *state = find(name);
    const bool set = state && state->gamma;
    if (set)
        memcpy(points, state->gamma->points, sizeof(state->gamma->points));
    ReleaseSRWLockShared(&lock);
    return set ? S_OK : refuse(DXGI_ERROR_INVALID_CALL, "no gamma curve has been set on %ls", name);
}

HRESULT output_state_statistics(const WCHAR *name, int64_t refresh_period, DXGI_FRAME_STATISTICS *statistics)
{
    AcquireSRWLockShared(&lock);
    const struct output_state *state = find(name);
    const bool fullscreen = state && state->claim;
    if (fullscreen)
        presenter_statistics(state->claim->presenter, refresh_period, statistics);
    ReleaseSRWLockShared(&lock);
    return fullscreen ? S_OK : refuse(DXGI_ERROR_INVALID_CALL, "no swap chain is fullscreen on %ls", name);
}
