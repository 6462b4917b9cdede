#include "display/mode_match.h"

#include <math.h>
#include <stdlib.h>

static int order(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static int compare(const void *first, const void *second)
{
    const struct mode *a = first;
    const struct mode *b = second;
    const int keys[] = {order(a->width, b->width), order(a->height, b->height), order(a->hertz, b->hertz),
                        order(a->interlaced, b->interlaced)};

    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (keys[i])
            return keys[i];
    }
    return 0;
}

size_t mode_sort(struct mode *modes, size_t count)
{
    size_t kept = 0;

    if (count)
        qsort(modes, count, sizeof(*modes), compare);
    for (size_t i = 0; i < count; i++) {
        if (!kept || compare(&modes[kept - 1], &modes[i]))
            modes[kept++] = modes[i];
    }
    return kept;
}

size_t mode_keep_rate(struct mode *modes, size_t count, uint32_t hertz)
{
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        if (modes[i].hertz == hertz)
            modes[kept++] = modes[i];
    }
    return kept ? kept : count;
}

static double size_error(const struct mode *mode, const struct mode_request *request)
{
    return fabs((double)mode->width - request->width) + fabs((double)mode->height - request->height);
}

/* A tie goes to `mode`, which is the later: so to the larger size and the higher rate. */
static bool at_least_as_near(const struct mode *mode, const struct mode *best,
                             const struct mode_request *request)
{
    const double size = size_error(mode, request) - size_error(best, request);
    const double rate = fabs(mode->hertz - request->hertz) - fabs(best->hertz - request->hertz);
    const double first = request->rate_first ? rate : size;
    const double second = request->rate_first ? size : rate;

    if (mode->interlaced != best->interlaced)
        return mode->interlaced == request->interlaced;
    return first != 0 ? first < 0 : second <= 0;
}

const struct mode *mode_match(const struct mode *modes, size_t count, const struct mode_request *request)
{
    const struct mode *best = NULL;

    for (size_t i = 0; i < count; i++) {
        if (!best || at_least_as_near(&modes[i], best, request))
            best = &modes[i];
    }
    return best;
}
