#include "base/wait.h"

#include "base/clock.h"

/* The timeout counts in tenths of a microsecond, and is negative when it is relative. */
NTSYSAPI LONG NTAPI RtlSleepConditionVariableSRW(CONDITION_VARIABLE *condition, SRWLOCK *lock,
                                                 const LARGE_INTEGER *timeout, ULONG flags);

void wait_until(CONDITION_VARIABLE *condition, SRWLOCK *lock, int64_t deadline)
{
    const LARGE_INTEGER timeout = {.QuadPart = -((deadline - clock_now()) / 100) - 1};

    if (timeout.QuadPart < 0)
        RtlSleepConditionVariableSRW(condition, lock, deadline == WAIT_FOR_EVER ? NULL : &timeout, 0);
}
