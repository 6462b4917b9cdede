/* The games that are known to need a setting. */
#pragma once

#include "base/util.h"

struct game {
    const char *programs; /* section names, separated by | */
    const char *settings; /* lines of vkdxgi.conf, separated by ; */
    const char *reason;
    bool steam_deck_only;
};

extern const struct game game_table[];
extern const size_t game_count;

/* NULL for most programs. */
const struct game *game_find(const char *program, bool on_steam_deck);
