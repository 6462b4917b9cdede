#include "model.h"

static SRWLOCK lock = SRWLOCK_INIT;
static struct snapshot model;

void model_reset(const UINT values[FACT_COUNT])
{
    for (size_t i = 0; i < FACT_COUNT; i++)
        model.facts[i] = (struct fact_state){.value = values[i]};
}

struct snapshot model_snapshot(void)
{
    AcquireSRWLockShared(&lock);
    const struct snapshot now = model;
    ReleaseSRWLockShared(&lock);
    return now;
}

struct snapshot model_begin_change(enum fact first, enum fact last)
{
    AcquireSRWLockExclusive(&lock);
    for (size_t i = first; i <= last; i++)
        model.facts[i].generation++;
    const struct snapshot before = model; /* in which the caller is not yet a writer */
    for (size_t i = first; i <= last; i++)
        model.facts[i].writers++;
    ReleaseSRWLockExclusive(&lock);
    return before;
}

static bool undisturbed(const struct snapshot *before, enum fact fact)
{
    return !before->facts[fact].writers && before->facts[fact].generation == model.facts[fact].generation;
}

void model_end_change(const struct snapshot *before, enum fact first, enum fact last, const UINT *values)
{
    AcquireSRWLockExclusive(&lock);
    for (enum fact i = first; i <= last; i++) {
        if (values)
            model.facts[i].value = undisturbed(before, i) ? values[i - first] : FACT_UNKNOWN;
        model.facts[i].writers--;
        model.facts[i].generation++;
    }
    ReleaseSRWLockExclusive(&lock);
}

UINT model_since(const struct snapshot *before, enum fact fact)
{
    AcquireSRWLockShared(&lock);
    const bool certain = undisturbed(before, fact);
    ReleaseSRWLockShared(&lock);
    return certain ? before->facts[fact].value : FACT_UNKNOWN;
}

enum truth model_within(const struct snapshot *before, enum fact fact, UINT least, UINT most)
{
    const UINT value = model_since(before, fact);

    return value == FACT_UNKNOWN ? MAYBE : certainly(value >= least && value <= most);
}

bool result_is_right(HRESULT hr, const struct cause *causes, size_t count)
{
    bool must_fail = false;

    for (size_t i = 0; i < count; i++) {
        if (causes[i].holds != NO && causes[i].result == hr)
            return true;
        must_fail |= causes[i].holds == YES;
    }
    return hr == S_OK && !must_fail;
}
