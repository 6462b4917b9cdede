/* Waiting on a condition variable to a fraction of a millisecond. */
#pragma once

#include <windows.h>

#include <stdint.h>

#define WAIT_FOR_EVER INT64_MAX

/* As SleepConditionVariableSRW for an exclusive lock, with a deadline on base/clock.h's clock. */
void wait_until(CONDITION_VARIABLE *condition, SRWLOCK *lock, int64_t deadline);
