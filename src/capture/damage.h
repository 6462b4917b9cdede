/* Finding what changed between two pictures of the desktop. No system calls. */
#pragma once

#include "capture/pixels.h"

#define DAMAGE_TILE 32
#define DAMAGE_MAX_WIDTH 16384 /* the largest Direct3D 11 texture's */

/* The most rectangles that damage_update gives for a picture of this size. */
size_t damage_capacity(const struct pixels *picture);

/* Copies `now` to `kept`, which has the same size, with alpha made opaque. Lists the changed tiles as
 * rectangles that do not overlap, and returns their count. A `kept` of zeros therefore changes everywhere. */
size_t damage_update(const struct pixels *kept, const uint32_t *now, RECT *rects);
