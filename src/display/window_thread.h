/* A swap chain's window. Changes to it are made on its own thread, so that no other waits without end for one
 * that is not handling messages. Its messages are watched through a hook; its procedure is left alone.
 * Thread-safe. Hold no lock across window_thread_apply or window_thread_destroy, which may send messages. */
#pragma once

#include <windows.h>

#include "base/util.h"

enum window_thread_event {
    WINDOW_ALT_ENTER,
    WINDOW_WOKEN /* by window_thread_wake */
};

/* How the owner hears of events, on the window's thread. */
struct window_thread_listener {
    bool (*hold)(void *owner); /* under a lock; false if the owner is dying */
    void (*handle)(void *owner, enum window_thread_event event); /* under none; ends that hold */
};

struct window_thread;

/* Sends no message. Refuses a second `sole` target on one window with E_ACCESSDENIED. */
HRESULT window_thread_create(HWND window, bool sole, const struct window_thread_listener *listener,
                             void *owner, struct window_thread **out);
/* Restores the window too. */
void window_thread_destroy(struct window_thread *link);

/* Notes where the window is, before a change of modes that may move it. */
void window_thread_note_place(struct window_thread *link);

/* These say what is wanted, and window_thread_apply brings it about. */
void window_thread_request_fullscreen(struct window_thread *link, const RECT *monitor_or_null);
void window_thread_request_client_size(struct window_thread *link, SIZE size);
void window_thread_request_revealed(struct window_thread *link);
/* On another thread than the window's, it waits only if asked, and not for long. */
void window_thread_apply(struct window_thread *link, bool wait);

void window_thread_wake(struct window_thread *link);

/* Removes the hooks of any targets that are left when the DLL is unloaded. */
void window_thread_shut_down(void);
