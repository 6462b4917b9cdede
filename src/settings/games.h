/* The games that are known to need a setting. */
#pragma once

#include "base/util.h"

struct game {
    const char *programs; /* section names, separated by | */
    const char *settings; /* lines of vkdxgi.conf, separated by ; */
    const char *reason;
};

extern const struct game game_table[];
extern const size_t game_count;

/* NULL for most programs. */
const struct game *game_find(const char *program);
/* Unreal Engine 4 on Direct3D 11 turns HDR on through a vendor's library, and crashes where that is missing.
 */
bool game_is_unreal(const char *program);
