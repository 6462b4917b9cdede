#include "window/pointer_map.h"

#include "base/util.h"

/* One axis of a pointer_side. */
struct span {
    int64_t client, start, length;
};

static struct span across(const struct pointer_side *side)
{
    return (struct span){side->client.cx, side->picture.left, side->picture.right - side->picture.left};
}

static struct span down(const struct pointer_side *side)
{
    return (struct span){side->client.cy, side->picture.top, side->picture.bottom - side->picture.top};
}

/* A picture that is not scaled may reach past the client area. */
static int64_t end_of(struct span span)
{
    return MAX(span.client, span.start + span.length);
}

static LONG past_the_end(struct span from, struct span to, LONG position)
{
    return (LONG)MIN(position - end_of(from) + end_of(to), INT32_MAX);
}

/* Pixels are matched by their centres, as the sampler does. */
static LONG map_pixel(struct span from, struct span to, LONG pixel)
{
    if (pixel < 0 || from.length <= 0 || to.length <= 0)
        return pixel;
    if (pixel >= end_of(from))
        return past_the_end(from, to, pixel);

    const int64_t inside = CLAMP(pixel - from.start, 0, from.length - 1);
    return (LONG)(to.start + (2 * inside + 1) * to.length / (2 * from.length));
}

/* The first pixel whose centre is not before the edge. */
static LONG map_edge(struct span from, struct span to, LONG edge)
{
    if (edge < 0 || from.length <= 0 || to.length <= 0)
        return edge;
    if (edge > end_of(from))
        return past_the_end(from, to, edge);

    const int64_t inside = CLAMP(edge - from.start, 0, from.length);
    return (LONG)(to.start + (2 * inside * to.length + from.length - 1) / (2 * from.length));
}

static POINT map_point(const struct pointer_side *from, const struct pointer_side *to, POINT point)
{
    return (POINT){map_pixel(across(from), across(to), point.x), map_pixel(down(from), down(to), point.y)};
}

POINT pointer_to_program(const struct pointer_map *map, POINT real)
{
    return map_point(&map->real, &map->program, real);
}

POINT pointer_to_real(const struct pointer_map *map, POINT program)
{
    return map_point(&map->program, &map->real, program);
}

static void map_range(struct span from, struct span to, LONG *low, LONG *high)
{
    const LONG first = map_edge(from, to, *low);
    const LONG end = map_edge(from, to, *high);
    const bool vanished = *low < *high && first == end; /* in a picture that is shrunk */

    *low = vanished ? map_pixel(from, to, *low) : first;
    *high = vanished && *low < INT32_MAX ? *low + 1 : end;
}

RECT pointer_rect_to_real(const struct pointer_map *map, RECT program)
{
    map_range(across(&map->program), across(&map->real), &program.left, &program.right);
    map_range(down(&map->program), down(&map->real), &program.top, &program.bottom);
    return program;
}
