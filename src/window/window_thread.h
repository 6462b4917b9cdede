/* A swap chain's link to the thread that owns its window. Changes to the window are made on that thread, so
 * that no other thread blocks for ever on one that is not handling messages. The thread's messages are
 * watched through hooks. Thread-safe. Hold no lock across window_thread_apply or window_thread_destroy, which
 * may send messages. */
#pragma once

#include <windows.h>

#include "base/util.h"
#include "window/virtual_window.h"
#include "window/window.h"

enum window_thread_event {
    WINDOW_ALT_ENTER,
    WINDOW_WOKEN /* by window_thread_wake */
};

/* How the owner is told of events, on the window's thread. */
struct window_thread_listener {
    bool (*hold)(void *owner); /* takes a reference, under a lock; false if the owner is being destroyed */
    void (*handle)(void *owner, enum window_thread_event event); /* under no lock; releases that reference */
};

struct window_thread;

/* Sends no message. A window takes one `flip` link at a time, and the desktop none: E_ACCESSDENIED. */
HRESULT window_thread_create(HWND window, bool flip, const struct window_thread_listener *listener,
                             void *owner, struct window_thread **out);
/* Restores the window too. */
void window_thread_destroy(struct window_thread *link);

/* Notes where the window is, before a change of modes that may move it. */
void window_thread_note_place(struct window_thread *link);
/* Call it for each frame; see place_guard.h. It may send messages. */
void window_thread_guard_place(struct window_thread *link);

/* These record a request, and window_thread_apply carries it out. */
/* Unless `mode` is VIRTUAL_OFF, `rect` is only what the program is to see. */
void window_thread_request_fullscreen(struct window_thread *link, const RECT *rect, enum virtual_mode mode);
void window_thread_request_windowed(struct window_thread *link);
/* The mode for whenever fullscreen brings none. Gives whether the request differs from the last. */
bool window_thread_request_virtual(struct window_thread *link, enum virtual_mode mode);
void window_thread_request_client_size(struct window_thread *link, SIZE size);
void window_thread_request_revealed(struct window_thread *link);
/* On another thread than the window's, it waits only if asked, and for a limited time. */
void window_thread_apply(struct window_thread *link, bool wait);

void window_thread_wake(struct window_thread *link);

/* Removes the hooks of any links that are left when the DLL is unloaded. */
void window_thread_shut_down(void);
