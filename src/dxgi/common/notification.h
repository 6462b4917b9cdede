/* The events and window messages that programs register for, by cookie. One thread watches for all of them,
 * and runs only while something registered can change. */
#pragma once

#include "base/com.h"

struct notification_kind {
    const char *name;
    /* Updates `state`, and returns whether to notify the program. It is called at registration, with 0, and
     * then ten times a second, under a lock: it must not send a message or release the owner. NULL for a
     * notification that never fires. */
    bool (*poll)(struct object *owner, uint64_t *state);
    bool may_load_dlls; /* `poll` may need the loader's lock, so it runs without ours and must ignore `owner`
                         */
    bool fires_at_first;
    bool refuses_twins; /* one owner may not register the same event handle twice */
};

/* These check their arguments. A registration holds no reference to its owner. */
HRESULT notification_add_event(struct object *owner, const struct notification_kind *kind, HANDLE event,
                               DWORD *cookie);
HRESULT notification_add_window(struct object *owner, const struct notification_kind *kind, HWND window,
                                UINT message, DWORD *cookie);
HRESULT notification_remove(struct object *owner, const struct notification_kind *kind, DWORD cookie);
/* Removes all the owner's registrations. Call it first when destroying the owner. */
void notification_forget(struct object *owner);
