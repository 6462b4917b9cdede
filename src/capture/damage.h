/* Finding what changed between two pictures of the desktop. No system calls. */
#pragma once

#include "capture/pixels.h"

#define DAMAGE_TILE 32
#define DAMAGE_MAX_WIDTH 16384 /* of a picture: that of the largest texture */

/* The most rectangles that damage_update gives for a picture of this size. */
size_t damage_capacity(const struct pixels *picture);

/* Makes `kept` an opaque copy of `now`, which is of its size, and lists what that changed: whole tiles, in
 * rectangles that do not overlap. So a `kept` of zeros changes everywhere. Gives their count. */
size_t damage_update(const struct pixels *kept, const uint32_t *now, RECT *rects);
