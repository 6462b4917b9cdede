/* The HUD's settings as text: its list of items, DXVK's list, and the key that toggles it. */
#pragma once

#include "base/text.h"
#include "settings/settings.h"

/* Item names, separated by commas or spaces. False if one is unknown. */
bool hud_items_parse(struct span text, uint32_t *items);
void hud_items_format(uint32_t items, char text[SETTING_TEXT_SIZE]);

/* What a value of DXVK_HUD asks for. Like DXVK, it ignores names that DXVK does not have. */
struct dxvk_hud {
    uint32_t items;                  /* ours that show the same */
    char missing[SETTING_TEXT_SIZE]; /* the names of the others, separated by commas */
    struct span scale, opacity;      /* empty if not given */
};

void dxvk_hud_parse(struct span text, struct dxvk_hud *hud);

/* "Shift_R+F12", with X11's key names as MangoHud has them, or "none". */
bool key_chord_parse(struct span text, struct key_chord *chord);
void key_chord_format(struct key_chord chord, char text[SETTING_TEXT_SIZE]);
