/* The most recent values of a measured time. All zeros is an empty set. */
#pragma once

#include "base/util.h"

#define MOST_SAMPLES 256

struct samples {
    int64_t values[MOST_SAMPLES];
    uint32_t count, next;
};

/* Keeps the last `window` values. A set must always be given the same window. */
void samples_add(struct samples *samples, int64_t value, uint32_t window);

/* The value that `rank` others exceed, for a rank below 8; 0 if there are not that many. */
int64_t samples_largest(const struct samples *samples, uint32_t rank);

/* The least x for which the values exceed x by `allowance` on average, where no value counts for more than
 * `most`; but not below all of them. 0 for an empty set. */
int64_t samples_ceiling(const struct samples *samples, int64_t allowance, int64_t most);
