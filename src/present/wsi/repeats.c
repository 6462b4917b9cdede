#include "present/wsi/repeats.h"

#include "base/clock.h"

/* A program that has presented within this time is taken to present again. */
#define IDLE_TIME (100 * NS_PER_MS)
/* For what cannot be seen from inside Wine, such as another X11 program's window moving away. */
#define PERIOD NS_PER_SECOND

/* The window manager, Wine and the program's own painting each follow a change in their own time. */
static const int64_t after_change[] = {0, 150 * NS_PER_MS, 400 * NS_PER_MS};
/* The first is longer than a frame of an animation. The second is for a slow GPU. */
static const int64_t after_lagging_frame[] = {40 * NS_PER_MS, 150 * NS_PER_MS};

void repeats_note_frame(struct repeats *repeats, bool kept, int64_t now)
{
    if (!repeats->frame_at) /* a new window, or a new surface on it, is yet to be exposed */
        repeats->changed_at = now;
    repeats->kept = kept;
    repeats->frame_at = repeats->shown_at = now;
}

void repeats_note_change(struct repeats *repeats, int64_t now)
{
    if (repeats->kept) /* over any other frame, the program may have drawn with GDI since */
        repeats->changed_at = now;
}

bool repeats_is_idle(const struct repeats *repeats, int64_t now)
{
    return now - repeats->frame_at >= IDLE_TIME;
}

static int64_t first_unshown(const struct repeats *repeats, int64_t start, const int64_t *delays,
                             size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (start + delays[i] > repeats->shown_at)
            return start + delays[i];
    }
    return REPEAT_NEVER;
}

int64_t repeats_next(const struct repeats *repeats)
{
    if (!repeats->frame_at)
        return REPEAT_NEVER;

    int64_t next = first_unshown(repeats, repeats->changed_at, after_change, COUNT_OF(after_change));
    next = MAX(next, repeats->frame_at + IDLE_TIME);
    if (repeats->kept)
        next = MIN(next, repeats->shown_at + PERIOD);
    if (repeats->lagging) {
        const int64_t landed =
            first_unshown(repeats, repeats->frame_at, after_lagging_frame, COUNT_OF(after_lagging_frame));

        next = MIN(next, landed);
    }
    return next;
}
