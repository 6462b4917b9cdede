/* The fullscreen state machine: what each event does to a swap chain in each state. No system calls. */
#pragma once

enum fullscreen_state {
    STATE_CREATING, /* the program has no pointer to the swap chain yet */
    STATE_WINDOWED,
    STATE_ENTERING, /* a thread is entering fullscreen, or changing its mode or monitor */
    STATE_FULLSCREEN,
    STATE_LEAVING,
    STATE_ABANDONED, /* it still reports fullscreen, but the watchdog has restored the desktop's modes */
    STATE_COUNT
};

enum fullscreen_event {
    EVENT_SET_FULLSCREEN, /* SetFullscreenState(TRUE) with no output or the current one, or Alt+Enter */
    EVENT_SET_OUTPUT,     /* SetFullscreenState(TRUE) with another output */
    EVENT_SET_WINDOWED,   /* SetFullscreenState(FALSE), Alt+Enter, or the last Release */
    EVENT_RESIZE_TARGET,
    EVENT_LOST,            /* the focus, the monitor or its ownership has gone */
    EVENT_MONITOR_CHANGED, /* someone else moved the monitor or changed its mode */
    EVENT_STALLED,         /* the focus is lost and the program has stopped, or the window is destroyed */
    EVENT_DONE,            /* creation or a transition has ended */
    EVENT_FAILED,          /* a transition to fullscreen cannot be completed */
    EVENT_COUNT
};

enum fullscreen_action {
    ACTION_NONE, /* the swap chain is, or is about to be, as the caller wants it */
    ACTION_BUSY, /* DXGI_STATUS_MODE_CHANGE_IN_PROGRESS */
    ACTION_ENTER,
    ACTION_LEAVE,
    ACTION_SET_MODE,
    ACTION_FIT_WINDOW, /* to the monitor */
    ACTION_RESIZE_WINDOW,
    ACTION_RESTORE_DESKTOP
};

/* Moves `*state` on, and gives what the caller must do. Whoever moves it to STATE_ENTERING or STATE_LEAVING
 * must end with EVENT_DONE. */
enum fullscreen_action fullscreen_transition(enum fullscreen_state *state, enum fullscreen_event event);
