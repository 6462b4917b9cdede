/* Ordering and choosing among display modes. No system calls. */
#pragma once

#include "base/util.h"

struct mode {
    uint32_t width, height;
    uint32_t hertz; /* whole, as Win32 has it */
    bool interlaced;
};

struct mode_request {
    uint32_t width, height;
    double hertz;
    bool interlaced;
    bool rate_first; /* the program named a rate and no size */
};

/* Sorts by ascending width, height and rate, progressive first, and drops duplicates. Gives the new count. */
size_t mode_sort(struct mode *modes, size_t count);

/* Keeps only the modes of that rate, or all of them if none has it. Gives the new count. */
size_t mode_keep_rate(struct mode *modes, size_t count, uint32_t hertz);

/* The nearest in scan order, then in size and in rate; NULL if there are none. */
const struct mode *mode_match(const struct mode *modes, size_t count, const struct mode_request *request);
