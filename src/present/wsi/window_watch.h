/* Tells when a window needs its last frame again, though the program has not presented.
 *
 * Windows keeps the last frame of a flip or composition chain. X11 keeps nothing of a window that is hidden
 * or covered, and Wine may repaint it from its own copy without a message. So one thread looks at all such
 * windows in turn. While frames keep coming it asks for nothing. */
#pragma once

#include <windows.h>

#include "present/wsi/repeats.h"

struct window_watch {
    HWND window;
    /* These are called on that thread, under no lock. */
    void (*repeat)(struct window_watch *watch);
    void (*withdraw)(struct window_watch *watch); /* the window is minimised, but its surface still shows */

    /* Private */
    struct window_watch *next;
    struct repeats repeats;
    uint64_t place, cover; /* hashes of what was last seen of the window, and of those in front of it */
    int64_t look_at;
    bool started;
};

/* Fill in the first three fields, and leave the rest zero. If no thread can be started, it only logs. */
void window_watch_start(struct window_watch *watch);
/* Waits for a running callback. It accepts a watch that was never started. */
void window_watch_stop(struct window_watch *watch);
/* The window has been given a new frame. `kept` says that Windows would keep it. */
void window_watch_note_frame(struct window_watch *watch, bool kept);
/* Whether each frame there needs a repeat, since Wine shows it one present late. */
bool window_watch_is_lagging(struct window_watch *watch);
/* Whether the window was seen to change after its last frame. */
bool window_watch_has_changed(struct window_watch *watch);
