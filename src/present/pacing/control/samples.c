#include "present/pacing/control/samples.h"

#define MOST_RANKS 8
#define PRECISION 10000 /* nanoseconds */

void samples_add(struct samples *samples, int64_t value, uint32_t window)
{
    samples->values[samples->next] = value;
    samples->next = (samples->next + 1) % window;
    samples->count = MIN(samples->count + 1, window);
}

int64_t samples_largest(const struct samples *samples, uint32_t rank)
{
    int64_t largest[MOST_RANKS];

    if (samples->count <= rank)
        return 0;
    for (uint32_t place = 0; place <= rank; place++)
        largest[place] = INT64_MIN;
    for (uint32_t i = 0; i < samples->count; i++) {
        int64_t value = samples->values[i];

        for (uint32_t place = 0; place <= rank; place++) {
            const int64_t smaller = MIN(value, largest[place]);

            largest[place] = MAX(value, largest[place]);
            value = smaller;
        }
    }
    return largest[rank];
}

int64_t samples_ceiling(const struct samples *samples, int64_t allowance, int64_t most)
{
    int64_t high = samples_largest(samples, 0);
    int64_t low = high;

    for (uint32_t i = 0; i < samples->count; i++)
        low = MIN(low, samples->values[i]);
    while (high - low > PRECISION) {
        const int64_t middle = low + (high - low) / 2;
        int64_t excess = 0;

        for (uint32_t i = 0; i < samples->count; i++)
            excess += CLAMP(samples->values[i] - middle, 0, most);
        if (excess > allowance * samples->count)
            low = middle;
        else
            high = middle;
    }
    return high;
}
