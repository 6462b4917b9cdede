/* The key that hides and shows the HUD. It is taken out of the program's messages by the hook that already
 * watches each swap chain's window, and only while some window has a HUD. Thread-safe. */
#pragma once

#include <windows.h>

#include <stdbool.h>

/* Counts the windows that have a HUD, whether it is hidden or not. */
void hud_key_retain(void);
void hud_key_release(void);

/* Whether the player has hidden the HUD. */
bool hud_key_is_hiding(void);
/* Forgets that, so that a HUD that the settings turn on later is seen. */
void hud_key_reveal(void);

/* For a WH_GETMESSAGE hook: turns the key's messages into WM_NULL. `removed` is false for a mere peek. */
void hud_key_filter(MSG *message, bool removed);
