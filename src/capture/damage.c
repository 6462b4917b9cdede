#include "capture/damage.h"

/* The X server leaves the alpha byte undefined. */
#define OPAQUE_ALPHA 0xff000000

static size_t tiles(LONG length)
{
    return ((size_t)length + DAMAGE_TILE - 1) / DAMAGE_TILE;
}

size_t damage_capacity(const struct pixels *picture)
{
    return (tiles(picture->width) + 1) / 2 * tiles(picture->height);
}

static bool update_span(uint32_t *restrict kept, const uint32_t *restrict now, LONG count)
{
    uint32_t difference = 0;

    for (LONG x = 0; x < count; x++) {
        difference |= kept[x] ^ (now[x] | OPAQUE_ALPHA);
        kept[x] = now[x] | OPAQUE_ALPHA;
    }
    return difference;
}

/* A row of changed tiles that lies exactly below an earlier rectangle extends that rectangle. */
static size_t add_run(RECT *rects, size_t count, RECT run)
{
    for (RECT *rect = rects; rect < rects + count; rect++) {
        if (rect->bottom == run.top && rect->left == run.left && rect->right == run.right) {
            rect->bottom = run.bottom;
            return count;
        }
    }
    rects[count] = run;
    return count + 1;
}

static size_t add_band(RECT *rects, size_t count, RECT band, const bool *changed)
{
    const size_t end = tiles(band.right);

    for (size_t tile = 0; tile < end; tile++) {
        const size_t first = tile;

        while (tile < end && changed[tile])
            tile++;
        if (tile > first)
            count = add_run(rects, count,
                            (RECT){(LONG)first * DAMAGE_TILE, band.top,
                                   MIN((LONG)tile * DAMAGE_TILE, band.right), band.bottom});
    }
    return count;
}

size_t damage_update(const struct pixels *kept, const uint32_t *now, RECT *rects)
{
    size_t count = 0;

    for (LONG top = 0; top < kept->height; top += DAMAGE_TILE) {
        const RECT band = {0, top, kept->width, MIN(top + DAMAGE_TILE, kept->height)};
        bool changed[DAMAGE_MAX_WIDTH / DAMAGE_TILE] = {0};

        /* Row by row, in memory order. */
        for (LONG y = band.top; y < band.bottom; y++) {
            const size_t row = (size_t)y * kept->width;

            for (LONG x = 0; x < kept->width; x += DAMAGE_TILE)
                changed[x / DAMAGE_TILE] |=
                    update_span(kept->data + row + x, now + row + x, MIN(DAMAGE_TILE, kept->width - x));
        }
        count = add_band(rects, count, band, changed);
    }
    return count;
}
