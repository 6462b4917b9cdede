/* Live settings: while any swap chain exists, a thread looks at our settings files and has them read again
 * when one is saved. */
#pragma once

/* Each begin needs one end. Any number may be open, and they share the thread. */
void settings_watch_begin(void);
void settings_watch_end(void);
