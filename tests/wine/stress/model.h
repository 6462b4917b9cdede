/* What the stress test knows of its swap chain's state, from the calls that it has made.
 *
 * Several threads call at once, so a call may have seen the state before or after another's change. A fact is
 * certain for a call only if no change of it overlapped that call; then the call has one right result. */
#pragma once

#include "rig/rig.h"

enum fact {
    FACT_WIDTH,
    FACT_HEIGHT,
    FACT_BUFFER_COUNT,
    FACT_FORMAT,
    FACT_ROTATION,
    FACT_LATENCY,
    FACT_FULLSCREEN, /* never known to be TRUE, since losing the focus ends fullscreen */
    FACT_BUFFER_HELD,
    FACT_COUNT
};

#define FACT_UNKNOWN UINT32_MAX

/* A copy of the model, from before a call. */
struct snapshot {
    struct fact_state {
        UINT value;
        UINT writers;    /* calls under way that may change it */
        UINT generation; /* grows as each of them begins and ends */
    } facts[FACT_COUNT];
};

enum truth { NO, MAYBE, YES };

/* A reason for a call to give something other than S_OK. */
struct cause {
    enum truth holds;
    HRESULT result;
};

void model_reset(const UINT values[FACT_COUNT]);
struct snapshot model_snapshot(void);

/* Call these around a call that may change the facts from `first` to `last`. `values` has one for each, or is
 * NULL if the call changed nothing. */
struct snapshot model_begin_change(enum fact first, enum fact last);
void model_end_change(const struct snapshot *before, enum fact first, enum fact last, const UINT *values);

/* The value that the fact has had all the time since the snapshot, or FACT_UNKNOWN. */
UINT model_since(const struct snapshot *before, enum fact fact);
/* Whether it has been in the range all that time. */
enum truth model_within(const struct snapshot *before, enum fact fact, UINT least, UINT most);

static inline enum truth certainly(bool condition)
{
    return condition ? YES : NO;
}

static inline enum truth possibly(bool condition)
{
    return condition ? MAYBE : NO;
}

/* S_OK is right unless some cause holds for certain; any other result needs a cause that may hold. */
bool result_is_right(HRESULT hr, const struct cause *causes, size_t count);
